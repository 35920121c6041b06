//! Frames as the rows of a NumPy array, byte for byte as `numpy.save` writes them.

use super::{Encoding, Layout};

const MAGIC_AND_VERSION: &[u8] = b"\x93NUMPY\x01\x00";
/// NumPy pads to a multiple of 64, and two 20-digit lengths fit in this.
const HEADER_BYTES: usize = 128;

pub(super) fn header(layout: &Layout, frames: u64) -> Vec<u8> {
    let dtype = match layout.encoding {
        Encoding::Bit => "|u1",
        Encoding::Float32 => "<f4",
        Encoding::Unsigned(_) => "<u4",
        encoding if encoding.bits() <= 8 => "|i1",
        _ => "<i2",
    };
    let shape = (frames, layout.values_per_frame);
    let mut header = MAGIC_AND_VERSION.to_vec();
    header.extend(((HEADER_BYTES - MAGIC_AND_VERSION.len() - 2) as u16).to_le_bytes());
    header.extend(
        format!("{{'descr': '{dtype}', 'fortran_order': False, 'shape': {shape:?}, }}").bytes(),
    );
    header.resize(HEADER_BYTES - 1, b' ');
    header.push(b'\n');
    header
}

pub(super) fn append_frame(encoding: Encoding, values: &[f32], out: &mut Vec<u8>) {
    // Integers have no negative zero, so it takes the one code that sign-magnitude leaves free.
    let negative_zero = match encoding {
        Encoding::SignMagnitude(width) => i16::MIN >> (16 - width),
        _ => 0,
    };
    let integer = |value: &f32| {
        if value.to_bits() == (-0.0f32).to_bits() { negative_zero } else { *value as i16 }
    };
    match encoding.bits() {
        _ if matches!(encoding, Encoding::Unsigned(_)) => {
            out.extend(values.iter().flat_map(|&value| (value as u32).to_le_bytes()));
        }
        ..=8 => out.extend(values.iter().map(|value| integer(value) as u8)),
        9..=16 => out.extend(values.iter().flat_map(|value| integer(value).to_le_bytes())),
        _ => out.extend(values.iter().flat_map(|value| value.to_le_bytes())),
    }
}
