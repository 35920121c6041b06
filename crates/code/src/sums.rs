//! Running sums of earlier bits, kept in the cells of a path's state.
//!
//! A sum holds a cell from its first term until it is read, so a convolution with memory m needs
//! m cells, and the parity checks of 5G need three.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::{Equation, PathState};

const HISTORY_CELLS: u32 = u128::BITS;

/// Where one sum is kept.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Cell(u32);

impl Cell {
    #[inline]
    pub fn read(self, state: &PathState) -> bool {
        match self.0.checked_sub(HISTORY_CELLS) {
            None => state.history >> self.0 & 1 == 1,
            Some(cell) => {
                let word = state.overflow.get(cell as usize / 64);
                word.is_some_and(|word| word >> (cell % 64) & 1 == 1)
            }
        }
    }

    /// Reads the sum, and leaves the cell at 0 for the next one.
    #[inline]
    pub fn release(self, state: &mut PathState) -> bool {
        match self.0.checked_sub(HISTORY_CELLS) {
            None => {
                let sum = self.read(state);
                state.history &= !(1 << self.0);
                sum
            }
            Some(cell) => {
                let sum = self.read(state);
                if sum {
                    state.overflow[cell as usize / 64] ^= 1 << (cell % 64);
                }
                sum
            }
        }
    }
}

/// The cells that one position's bit is added to.
#[derive(Debug, Clone, Default)]
pub(crate) struct Fanout {
    history: u128,
    overflow: Vec<u64>,
}

impl Fanout {
    fn toggle(&mut self, Cell(cell): Cell) {
        let Some(cell) = cell.checked_sub(HISTORY_CELLS) else {
            self.history ^= 1 << cell;
            return;
        };
        let word = cell as usize / 64;
        self.overflow.resize(self.overflow.len().max(word + 1), 0);
        self.overflow[word] ^= 1 << (cell % 64);
    }

    #[inline]
    pub fn add(&self, state: &mut PathState, bit: bool) {
        state.history ^= self.history & u128::from(bit).wrapping_neg();
        if self.overflow.is_empty() {
            return;
        }
        // Growing whatever the bit is means that only the first frame allocates.
        state.overflow.resize(state.overflow.len().max(self.overflow.len()), 0);
        for (word, cells) in state.overflow.iter_mut().zip(&self.overflow) {
            *word ^= cells & u64::from(bit).wrapping_neg();
        }
    }
}

/// A cell for each of `sums`, which must all have a term, and the fanout of each position.
pub(crate) fn allocate(length: usize, sums: &[&Equation]) -> (Vec<Cell>, Vec<Fanout>) {
    let start = |sum: usize| sums[sum].terms.iter().min().copied();
    let mut by_start: Vec<usize> = (0..sums.len()).collect();
    by_start.sort_by_cached_key(|&sum| start(sum));
    let mut cells = vec![Cell(0); sums.len()];
    let mut fanouts = vec![Fanout::default(); length];
    // Each cell with the position at which it is free again: reading comes before adding.
    let mut in_use: BinaryHeap<Reverse<(u32, u32)>> = BinaryHeap::new();
    for sum in by_start {
        let cell = match in_use.peek().copied() {
            Some(Reverse((free_at, cell))) if Some(free_at) <= start(sum) => {
                in_use.pop();
                cell
            }
            _ => in_use.len() as u32,
        };
        in_use.push(Reverse((sums[sum].position, cell)));
        cells[sum] = Cell(cell);
        sums[sum].terms.iter().for_each(|&term| fanouts[term as usize].toggle(Cell(cell)));
    }
    (cells, fanouts)
}
