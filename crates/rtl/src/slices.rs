//! The table that tells the unloader where the payload is.

/// Bits in a slice, and in a beat of the output.
pub(crate) const SLICE_LENGTH: usize = 16;

/// Sixteen positions of a block, some of which hold payload.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Slice {
    pub block: usize,
    /// Its number within the block.
    pub number: usize,
    pub mask: u16,
    pub ends_block: bool,
}

impl Slice {
    pub fn word(self) -> u64 {
        u64::from(self.ends_block) << 32 | (self.number as u64) << 16 | u64::from(self.mask)
    }
}

/// The slices of ascending payload `positions`, in a code of `length`.
pub(crate) fn slices(positions: &[u32], length: usize, lanes: usize) -> Vec<Slice> {
    // A short code is the right end of its block.
    let padding = lanes.saturating_sub(length);
    let mut slices: Vec<Slice> = Vec::new();
    for position in positions.iter().map(|&position| position as usize + padding) {
        let (block, number) = (position / lanes, position % lanes / SLICE_LENGTH);
        let same = slices.pop_if(|last| (last.block, last.number) == (block, number));
        let mask = same.map_or(0, |slice| slice.mask) | 1 << (position % lanes % SLICE_LENGTH);
        slices.push(Slice { block, number, mask, ends_block: true });
    }
    // One slice gives one beat at most, so bits that spill over from the last need another.
    if let Some(&last) = slices.last()
        && last.mask.count_ones() as usize > (positions.len() - 1) % SLICE_LENGTH + 1
    {
        slices.push(Slice { mask: 0, ..last });
    }
    // The walker needs two entries. An empty one after a full beat would be a beat of its own.
    if let [only] = slices[..] {
        slices.insert(0, Slice { mask: 0, ..only });
    }
    for next in 1..slices.len() {
        slices[next - 1].ends_block = slices[next - 1].block != slices[next].block;
    }
    slices
}
