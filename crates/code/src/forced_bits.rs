//! A linear precoder's forced bits (CRC, parity checks, dynamic bits) as sums of payload bits.

use crate::{Code, PathState, Precoder};

/// The GF(2) map from the payload to the bits that the precoder forces.
#[derive(Debug, Clone)]
pub(crate) struct ForcedBits(Vec<Octet>);

/// Up to eight forced bits.
#[derive(Debug, Clone)]
struct Octet {
    positions: Vec<u32>,
    /// For each payload bit, which of them it flips.
    columns: Vec<u8>,
}

impl ForcedBits {
    /// Probes the precoder as if it were linear, which the caller must check.
    pub fn new(code: &Code) -> Self {
        let payload: Vec<u32> = code.payload_by_position().map(|(position, _)| position).collect();
        let mut forced = code.live_positions().to_vec();
        forced.retain(|position| payload.binary_search(position).is_err());
        let used = if forced.is_empty() { Vec::new() } else { used_state_bits(code) };
        let mut octets = Vec::new();
        for group in forced.chunks(64) {
            let columns = columns(code, &used, group);
            octets.extend(group.chunks(8).enumerate().map(|(byte, positions)| Octet {
                positions: positions.to_vec(),
                columns: columns.iter().map(|column| column.to_le_bytes()[byte]).collect(),
            }));
        }
        Self(octets)
    }

    /// Writes the forced positions of `message`, for 64 frames in the bits of each word.
    #[inline(always)]
    pub fn write(&self, payload: &[u64], message: &mut [u64]) {
        for octet in &self.0 {
            // Summing by column first costs one XOR a payload bit for all eight outputs.
            let mut sums = [0; 256];
            for (&column, word) in octet.columns.iter().zip(payload) {
                sums[usize::from(column)] ^= word;
            }
            for (bit, &position) in octet.positions.iter().enumerate().rev() {
                let (without, with) = sums[..2 << bit].split_at_mut(1 << bit);
                message[position as usize] = with.iter().fold(0, |sum, word| sum ^ word);
                without.iter_mut().zip(with).for_each(|(without, with)| *without ^= *with);
            }
        }
    }
}

const STATE_BITS: usize = 192;

fn unit_state(bit: usize) -> PathState {
    match bit.checked_sub(64) {
        None => PathState { check: 1 << bit, ..PathState::default() },
        Some(bit) => PathState { history: 1 << bit, ..PathState::default() },
    }
}

/// The bits of a state that are set, numbered as in [`unit_state`].
fn ones(state: &PathState) -> impl Iterator<Item = usize> + use<> {
    let mut words = [state.check, state.history as u64, (state.history >> 64) as u64];
    std::iter::from_fn(move || {
        let (index, word) = words.iter_mut().enumerate().find(|(_, word)| **word != 0)?;
        let bit = 64 * index + word.trailing_zeros() as usize;
        *word &= *word - 1;
        Some(bit)
    })
}

fn after(precoder: &dyn Precoder, mut state: PathState, position: u32, bit: bool) -> PathState {
    precoder.take(&mut state, position as usize, bit);
    state
}

/// The state bits that any frame can set. Probing the others would be wasted.
fn used_state_bits(code: &Code) -> Vec<usize> {
    let mut used = PathState::default();
    for &position in code.live_positions() {
        let causes = ones(&used).map(|bit| (unit_state(bit), false));
        for (state, bit) in causes.chain([(PathState::default(), true)]) {
            let reached = after(code.precoder(), state, position, bit);
            used.check |= reached.check;
            used.history |= reached.history;
        }
    }
    ones(&used).collect()
}

/// For each payload bit up to the last that matters, the members of `group` that it flips.
///
/// Walking backwards finds them all in one pass, where encoding each unit payload would take K.
fn columns(code: &Code, used: &[usize], group: &[u32]) -> Vec<u64> {
    let precoder = code.precoder();
    let live = code.live_positions();
    let mut columns = Vec::new();
    let mut payload =
        code.payload_by_position().rev().skip_while(|(at, _)| Some(at) > group.last()).peekable();
    // The members that each state bit flips, after the current position.
    let mut flips = [0_u64; STATE_BITS];
    for &position in live.iter().rev().skip_while(|&position| Some(position) > group.last()) {
        let later = flips;
        let effect = |state, bit| {
            ones(&after(precoder, state, position, bit)).fold(0, |sum, one| sum ^ later[one])
        };
        let itself = group.binary_search(&position).map_or(0, |member| 1 << member);
        let of_bit = itself ^ effect(PathState::default(), true);
        let index = payload.next_if(|&(at, _)| at == position).map(|(_, index)| index);
        let is_payload = index.is_some();
        if let Some(index) = index {
            columns.resize(columns.len().max(index + 1), 0);
            columns[index] = of_bit;
        }
        for &bit in used {
            let state = unit_state(bit);
            let forces = !is_payload && precoder.forced(&state, position as usize, &[]);
            flips[bit] = effect(state, false) ^ if forces { of_bit } else { 0 };
        }
    }
    columns
}
