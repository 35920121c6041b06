//! Which positions of u carry information and parity checks (clauses 5.4.1.1 and 5.3.1.2).

use polarforge_kernel::Bits;

use crate::RateMatching;
use crate::parameters::Parameters;
use crate::rate_matching::RateMatcher;

/// Q_I and Q_PC, both ascending. The first includes the second.
pub(crate) fn choose(parameters: &Parameters, matcher: &RateMatcher) -> (Vec<u32>, Vec<u32>) {
    let excluded = excluded(parameters, matcher);
    let order = polarforge_construction::nr(excluded.len()).expect("N is at most 1024");
    let best_first = order.indices().iter().rev().filter(|&&index| !excluded[index as usize]);
    let mut chosen: Vec<u32> =
        best_first.take(parameters.block + parameters.parity_checks).copied().collect();

    let light = parameters.light_parity_checks();
    let mut parity_checks = chosen[parameters.block + light..].to_vec();
    if light > 0 {
        // Of equal weights `min_by_key` takes the first, which is the most reliable.
        parity_checks.extend(chosen[..parameters.block].iter().min_by_key(|row| row.count_ones()));
    }
    chosen.sort_unstable();
    parity_checks.sort_unstable();
    (chosen, parity_checks)
}

/// The positions that rate matching freezes.
fn excluded(parameters: &Parameters, matcher: &RateMatcher) -> Bits {
    let (n, e) = (parameters.length(), parameters.segment_sent());
    let mut excluded = Bits::repeat(false, n);
    matcher.sub_block[matcher.unsent()].iter().for_each(|&index| excluded.set(index, true));
    if matcher.mode == RateMatching::Puncturing {
        let lowest =
            if 4 * e >= 3 * n { (3 * n - 2 * e).div_ceil(4) } else { (9 * n - 4 * e).div_ceil(16) };
        excluded[..lowest].fill(true);
    }
    excluded
}
