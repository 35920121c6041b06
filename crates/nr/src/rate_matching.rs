//! The three permutations and selections of clause 5.4.1, as tables with `out[i] = in[table[i]]`.

use polarforge_kernel::named_enum;

use crate::parameters::Parameters;

named_enum! {
    /// How N coded bits become E (clause 5.4.1.2).
    pub enum RateMatching {
        /// E ≥ N: the buffer is read round and round.
        Repetition = "repetition",
        /// The first N − E bits are not sent.
        Puncturing = "puncturing",
        /// The last N − E bits are 0, and are not sent.
        Shortening = "shortening",
    }
}

/// Table 5.4.1.1-1.
const SUB_BLOCKS: [usize; 32] = [
    0, 1, 2, 4, 3, 5, 6, 7, 8, 16, 9, 17, 10, 18, 11, 19, 12, 20, 13, 21, 14, 22, 15, 23, 24, 25,
    26, 28, 27, 29, 30, 31,
];

#[derive(Debug, Clone)]
pub(crate) struct RateMatcher {
    pub mode: RateMatching,
    /// J, from the codeword d to y.
    pub sub_block: Vec<usize>,
    /// From y to e.
    pub selection: Vec<usize>,
    /// From e to f; the identity on the downlink.
    pub channel: Vec<usize>,
}

impl RateMatcher {
    pub fn new(parameters: &Parameters) -> Self {
        let (n, k, e) = (parameters.length(), parameters.block, parameters.segment_sent());
        let (mode, first) = match () {
            _ if e >= n => (RateMatching::Repetition, 0),
            _ if 16 * k <= 7 * e => (RateMatching::Puncturing, n - e),
            _ => (RateMatching::Shortening, 0),
        };
        let size = n / SUB_BLOCKS.len();
        Self {
            mode,
            sub_block: (0..n).map(|index| SUB_BLOCKS[index / size] * size + index % size).collect(),
            selection: (first..first + e).map(|index| index % n).collect(),
            channel: if parameters.is_uplink() { triangle(e) } else { (0..e).collect() },
        }
    }

    /// The indices of y that are never sent.
    pub fn unsent(&self) -> std::ops::Range<usize> {
        let (n, e) = (self.sub_block.len(), self.selection.len());
        match self.mode {
            RateMatching::Repetition => 0..0,
            RateMatching::Puncturing => 0..n - e,
            RateMatching::Shortening => e..n,
        }
    }
}

/// Clause 5.4.1.3: written by rows of T, T − 1, … bits, and read by columns.
fn triangle(length: usize) -> Vec<usize> {
    let side = (0..=length).find(|side| side * (side + 1) / 2 >= length).unwrap_or(length);
    let row_start = |row: usize| row * (2 * side + 1 - row) / 2;
    let column = |column: usize| (0..side - column).map(move |row| row_start(row) + column);
    (0..side).flat_map(column).filter(|&index| index < length).collect()
}
