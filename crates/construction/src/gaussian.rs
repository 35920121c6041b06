//! Density evolution under the Gaussian approximation, with Chung's fit of φ as Oliveira's thesis
//! gives it.

use std::f64::consts::PI;

use polarforge_kernel::math::{exp, from_decibels, ln};

use crate::{Error, Order};

/// The order for BPSK over AWGN at `ebn0_db`, for a code of `rate` payload bits a bit sent.
pub fn gaussian_approximation(length: usize, rate: f64, ebn0_db: f64) -> Result<Order, Error> {
    if !(-30.0..=30.0).contains(&ebn0_db) {
        return Err(Error::DesignSnr(ebn0_db));
    }
    if !(rate > 0.0 && rate.is_finite()) {
        return Err(Error::Rate(rate));
    }
    // Logarithms of the mean LLRs: a poor channel's mean is squared at each level, and underflows.
    let mut means = vec![ln(4.0 * rate * from_decibels(ebn0_db))];
    while means.len() < length {
        means = means.iter().flat_map(|&mean| [worse(mean), mean + ln(2.0)]).collect();
    }
    Ok(Order::by_score(&means))
}

/// Chung's fit: ln φ(m) = `OFFSET` − `SCALE`·m^`POWER`, for m up to `LARGE`.
const SCALE: f64 = 0.4527;
const POWER: f64 = 0.86;
const OFFSET: f64 = 0.0218;
const LARGE: f64 = 10.0;

/// The fit has φ > 1 near 0, so that means would stop falling at 0.03. Below this mean, the check
/// node's output shrinks with the square of its input instead, as the true one does.
const SMALL: f64 = 0.5;

/// ln φ⁻¹(1 − (1 − φ(m))²) from ln m.
fn worse(ln_mean: f64) -> f64 {
    let mean = exp(ln_mean);
    if ln_mean < ln(SMALL) {
        return worse(ln(SMALL)) + 2.0 * (ln_mean - ln(SMALL));
    }
    let ln_phi = if mean < LARGE { OFFSET - SCALE * exp(POWER * ln_mean) } else { tail(mean) };
    let target = ln_phi + ln(2.0 - exp(ln_phi));
    let fitted = ln((OFFSET - target) / SCALE) / POWER;
    if fitted < ln(LARGE) {
        return fitted;
    }
    // The tail is −m/4 plus a slowly varying term, so this iteration contracts.
    ln((0..24).fold(mean, |guess, _| guess + 4.0 * (tail(guess) - target)))
}

/// ln φ(m) for large m.
fn tail(mean: f64) -> f64 {
    0.5 * ln(PI / mean) - mean / 4.0 + ln(1.0 - 10.0 / (7.0 * mean))
}
