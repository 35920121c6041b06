//! Which bits of a decoded frame are wanted, prepared for the kernels that read them out.

use polarforge_code::Code;
use polarforge_decode::Emit;

/// The bytes of packed bits that one shuffle reaches, and the bits that it gives.
pub(crate) const WINDOW: usize = 16;

/// The neighbouring positions that are copied at once.
pub(crate) const RUN: usize = 8;

/// The wanted positions of the codeword or of u.
pub struct Selection {
    pub(crate) emit: Emit,
    /// Whether they are positions of u.
    pub(crate) transformed: bool,
    pub(crate) count: usize,
    /// The first position and first output of each run of up to [`RUN`] wanted neighbours.
    pub(crate) runs: Vec<(u32, u32)>,
    pub(crate) picks: Vec<Pick>,
}

/// Up to [`WINDOW`] wanted bits that lie within [`WINDOW`] bytes of one packed frame.
pub(crate) struct Pick {
    pub first_byte: u32,
    pub first_output: u32,
    /// For each bit, its byte within the window and its mask within that byte.
    pub bytes: [u8; WINDOW],
    pub masks: [u8; WINDOW],
}

impl Selection {
    /// `None` for an `emit` that the engine does not know.
    pub(crate) fn new(code: &Code, emit: Emit) -> Option<Self> {
        let all = || (0..code.length() as u32).collect();
        let (transformed, positions) = match emit {
            Emit::Payload => (!code.is_systematic(), code.precoder().payload_positions().to_vec()),
            Emit::Info => (!code.is_systematic(), code.information_positions().to_vec()),
            Emit::U => (true, all()),
            Emit::Codeword => (false, all()),
            _ => return None,
        };
        let (runs, picks) = (runs(&positions), picks(&positions, code.length()));
        Some(Self { emit, transformed, count: positions.len(), runs, picks })
    }
}

fn runs(positions: &[u32]) -> Vec<(u32, u32)> {
    let neighbours = positions.chunk_by(|a, b| a + 1 == *b).flat_map(|all| all.chunks(RUN));
    let place = |output: &mut u32, run: &[u32]| {
        Some((run[0], std::mem::replace(output, *output + run.len() as u32)))
    };
    neighbours.scan(0, place).collect()
}

fn picks(positions: &[u32], length: usize) -> Vec<Pick> {
    let last_window = (length / 8).saturating_sub(WINDOW) as u32;
    let (mut picks, mut done) = (Vec::new(), 0);
    while let Some(first) = positions.get(done) {
        let first_byte = last_window.min(first / 8);
        let mut pick =
            Pick { first_byte, first_output: done as u32, bytes: [0; WINDOW], masks: [0; WINDOW] };
        let in_window = |position: &&u32| (**position / 8).wrapping_sub(first_byte) < WINDOW as u32;
        for (slot, position) in
            positions[done..].iter().take(WINDOW).take_while(in_window).enumerate()
        {
            pick.bytes[slot] = (position / 8 - first_byte) as u8;
            pick.masks[slot] = 1 << (position % 8);
            done += 1;
        }
        picks.push(pick);
    }
    picks
}
