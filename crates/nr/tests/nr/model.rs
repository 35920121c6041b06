//! A transmitter that follows the standard's clauses step by step, sharing only the reliability
//! sequence with the product.

use polarforge_nr::{NrLink, TxStage};

/// Table 5.3.1.1-1.
pub const INPUT_PATTERN: [usize; 164] = [
    0, 2, 4, 7, 9, 14, 19, 20, 24, 25, 26, 28, 31, 34, 42, 45, 49, 50, 51, 53, 54, 56, 58, 59, 61,
    62, 65, 66, 67, 69, 70, 71, 72, 76, 77, 81, 82, 83, 87, 88, 89, 91, 93, 95, 98, 101, 104, 106,
    108, 110, 111, 113, 115, 118, 119, 120, 122, 123, 126, 127, 129, 132, 134, 138, 139, 140, 1, 3,
    5, 8, 10, 15, 21, 27, 29, 32, 35, 43, 46, 52, 55, 57, 60, 63, 68, 73, 78, 84, 90, 92, 94, 96,
    99, 102, 105, 107, 109, 112, 114, 116, 121, 124, 128, 130, 133, 135, 141, 6, 11, 16, 22, 30,
    33, 36, 44, 47, 64, 74, 79, 85, 97, 100, 103, 117, 125, 131, 136, 142, 12, 17, 23, 37, 48, 75,
    80, 86, 137, 143, 13, 18, 38, 144, 39, 145, 40, 146, 41, 147, 148, 149, 150, 151, 152, 153,
    154, 155, 156, 157, 158, 159, 160, 161, 162, 163,
];

/// Table 5.4.1.1-1.
pub const SUB_BLOCK_PATTERN: [usize; 32] = [
    0, 1, 2, 4, 3, 5, 6, 7, 8, 16, 9, 17, 10, 18, 11, 19, 12, 20, 13, 21, 14, 22, 15, 23, 24, 25,
    26, 28, 27, 29, 30, 31,
];

/// The bits after each stage, in the order of [`TxStage`].
pub fn transmit(link: NrLink, payload: &[u8], g: usize, rnti: u16) -> [Vec<u8>; 9] {
    let (a, uplink) = (payload.len(), link == NrLink::Uci);
    let segments = if uplink && ((a >= 360 && g >= 1088) || a >= 1013) { 2 } else { 1 };
    let mut padded = [&vec![0; a.div_ceil(segments) * segments - a], payload].concat();
    padded.resize(padded.len().max(12), 0);
    let mut stages: [Vec<u8>; 9] = Default::default();
    for segment in padded.chunks(padded.len() / segments) {
        let c = attach_crc(link, segment, rnti);
        let (k, e) = (c.len(), g / segments);
        let pattern = INPUT_PATTERN.iter().filter_map(|index| (index + k).checked_sub(164));
        let interleaved = if uplink { c.clone() } else { pattern.map(|index| c[index]).collect() };
        let n = length(k, e, if uplink { 10 } else { 9 });
        let j: Vec<usize> =
            (0..n).map(|m| SUB_BLOCK_PATTERN[32 * m / n] * (n / 32) + m % (n / 32)).collect();
        let punctures = k as f64 / e as f64 <= 7.0 / 16.0;
        let parity_checks = if uplink && a <= 19 { 3 } else { 0 };
        let u = place(&interleaved, &available(&j, e, punctures), n, parity_checks, e);
        let d = polar(&u);
        let y: Vec<u8> = j.iter().map(|&index| d[index]).collect();
        let skipped = if e < n && punctures { n - e } else { 0 };
        let selected: Vec<u8> = y.iter().cycle().skip(skipped).take(e).copied().collect();
        let f = if uplink { triangle(&selected) } else { selected.clone() };
        let bits = [segment, &c, &interleaved, &u, &d, &y, &selected, &f, &f];
        stages.iter_mut().zip(bits).for_each(|(stage, bits)| stage.extend(bits));
    }
    stages[TxStage::Output as usize].resize(g, 0);
    stages
}

fn attach_crc(link: NrLink, bits: &[u8], rnti: u16) -> Vec<u8> {
    let powers: &[usize] = match (link, bits.len()) {
        (NrLink::Uci, ..=19) => &[6, 5, 0],
        (NrLink::Uci, _) => &[11, 10, 9, 5, 0],
        _ => &[24, 23, 21, 20, 17, 15, 13, 12, 8, 4, 2, 1, 0],
    };
    let (degree, ones) = (powers[0], if link == NrLink::Dci { 24 } else { 0 });
    let mut rest = [&vec![1; ones], bits, &vec![0; degree]].concat();
    for index in 0..ones + bits.len() {
        if rest[index] == 1 {
            powers.iter().for_each(|power| rest[index + degree - power] ^= 1);
        }
    }
    rest.iter_mut().rev().zip(0..16).for_each(|(bit, shift)| *bit ^= (rnti >> shift) as u8 & 1);
    [bits, &rest[ones + bits.len()..]].concat()
}

fn length(k: usize, e: usize, n_max: u32) -> usize {
    let (k, e) = (k as f64, e as f64);
    let ceiling = e.log2().ceil();
    let smaller = e <= 9.0 / 8.0 * (ceiling - 1.0).exp2() && k / e < 9.0 / 16.0;
    let n1 = if smaller { ceiling - 1.0 } else { ceiling };
    1 << (n1.min((8.0 * k).log2().ceil()) as u32).min(n_max).max(5)
}

/// The positions that rate matching leaves, least reliable first.
fn available(j: &[usize], e: usize, punctures: bool) -> Vec<usize> {
    let n = j.len();
    let mut frozen = vec![false; n];
    if e < n && punctures {
        j[..n - e].iter().for_each(|&index| frozen[index] = true);
        let (n, e) = (n as f64, e as f64);
        let count = if e >= 0.75 * n { 0.75 * n - e / 2.0 } else { 9.0 * n / 16.0 - e / 4.0 };
        frozen[..count.ceil() as usize].fill(true);
    } else if e < n {
        j[e..].iter().for_each(|&index| frozen[index] = true);
    }
    let order = polarforge_construction::nr(n).unwrap();
    order.indices().iter().map(|&index| index as usize).filter(|&index| !frozen[index]).collect()
}

fn place(bits: &[u8], available: &[usize], n: usize, parity_checks: usize, e: usize) -> Vec<u8> {
    let chosen = &available[available.len() - bits.len() - parity_checks..];
    let mut checks = chosen[..parity_checks].to_vec();
    if parity_checks > 0 && e - bits.len() + 3 > 192 {
        let weight = chosen[3..].iter().map(|row| row.count_ones()).min().unwrap();
        checks[2] = *chosen.iter().rfind(|row| row.count_ones() == weight).unwrap();
    }
    let (mut u, mut register, mut bits) = (vec![0; n], [0; 5], bits.iter());
    chosen.iter().for_each(|&position| u[position] = 1);
    for (position, bit) in u.iter_mut().enumerate() {
        register.rotate_left(1);
        if checks.contains(&position) {
            *bit = register[0];
        } else if *bit == 1 {
            *bit = *bits.next().unwrap();
            register[0] ^= *bit;
        }
    }
    u
}

fn polar(u: &[u8]) -> Vec<u8> {
    let mut x = u.to_vec();
    for span in (0..u.len().ilog2()).map(|level| 1 << level) {
        (0..u.len())
            .filter(|index| index & span == 0)
            .for_each(|index| x[index] ^= x[index + span]);
    }
    x
}

fn triangle(bits: &[u8]) -> Vec<u8> {
    let side = (((8 * bits.len() + 1) as f64).sqrt() / 2.0 - 0.5).ceil() as usize;
    let mut bits = bits.iter().copied();
    let rows: Vec<Vec<u8>> = (0..side).map(|i| bits.by_ref().take(side - i).collect()).collect();
    (0..side).flat_map(|j| rows.iter().filter_map(move |row| row.get(j).copied())).collect()
}
