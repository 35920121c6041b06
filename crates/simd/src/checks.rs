//! A code's check bits as sums over the message, for the verdicts of an SC machine.

use polarforge_code::Code;

/// The checks of a precoder that does not convolve.
#[derive(Debug)]
pub struct Checks {
    /// Whether the positions are those of u.
    pub(crate) transformed: bool,
    pub(crate) sums: Vec<CheckSum>,
}

/// Positions whose bits must add up to `constant`.
#[derive(Debug)]
pub(crate) struct CheckSum {
    pub positions: Vec<u32>,
    /// The same positions, 64 a word.
    pub mask: Vec<u64>,
    pub constant: bool,
}

impl Checks {
    pub(crate) fn new(code: &Code) -> Self {
        let sums = code.precoder().check_equations().into_iter().map(|equation| {
            let (mut positions, mut mask) = (equation.terms, vec![0; code.length().div_ceil(64)]);
            positions.push(equation.position);
            for &position in &positions {
                mask[position as usize / 64] ^= 1 << (position % 64);
            }
            CheckSum { positions, mask, constant: equation.constant }
        });
        Self { transformed: !code.is_systematic(), sums: sums.collect() }
    }
}
