use polarforge_code::{Code, transform_sliced};
use polarforge_simd::fearless_simd::{Level, dispatch};

use crate::BLOCK_FRAMES;

/// Counts each frame's wrong payload bits from bit-sliced codewords.
pub(super) struct ErrorCounter {
    errors: Vec<u64>,
    /// The payload's positions, ascending.
    positions: Vec<u32>,
}

impl ErrorCounter {
    pub fn new(code: &Code) -> Self {
        let mut positions = code.precoder().payload_positions().to_vec();
        positions.sort_unstable();
        Self { errors: vec![0; code.length()], positions }
    }

    pub fn count(
        &mut self,
        level: Level,
        code: &Code,
        sent: &[u64],
        estimate: &[u64],
        counts: &mut [u32; BLOCK_FRAMES],
    ) {
        dispatch!(level, _simd => count(code, &self.positions, sent, estimate, &mut self.errors, counts));
    }
}

#[inline(always)]
fn count(
    code: &Code,
    positions: &[u32],
    sent: &[u64],
    estimate: &[u64],
    errors: &mut [u64],
    counts: &mut [u32; BLOCK_FRAMES],
) {
    counts.fill(0);
    let mut failed = 0;
    for (error, (sent, estimate)) in errors.iter_mut().zip(sent.iter().zip(estimate)) {
        *error = sent ^ estimate;
        failed |= *error;
    }
    if failed == 0 {
        return;
    }
    if !code.is_systematic() {
        transform_sliced(errors);
    }
    // The positions ascend, so the payload's errors can be gathered in place.
    for (index, &position) in positions.iter().enumerate() {
        errors[index] = errors[position as usize];
    }
    while failed != 0 {
        let frame = failed.trailing_zeros();
        let wrong: u64 = errors[..positions.len()].iter().map(|word| word >> frame & 1).sum();
        counts[frame as usize] = wrong as u32;
        failed &= failed - 1;
    }
}
