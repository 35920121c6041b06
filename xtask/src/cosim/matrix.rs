//! The designs that `cosim` runs.

use anyhow::Result;
use polarforge::{Description, Simulator};
use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};

/// Keys and values. `mask=coins` draws every position by itself, and `mask=nodes` builds the mask
/// from nodes of every shape. Lists of `n` and `k` put several codes on one core.
const MATRIX: [&str; 41] = [
    "n=32 k=16 pe=4",
    "n=32 k=8 pe=8 quant=4,3,0",
    "n=32 k=24 pe=64",
    "n=32 k=16 pe=unlimited quant=5,5,1",
    "n=32 mask=coins pe=4 quant=2,2,0",
    "n=64 k=32 pe=8 cut=cheapest",
    "n=64 k=21 crc=11 pe=16 quant=8,6,2",
    "n=64 k=40 pe=4 decoder=sc",
    "n=64 mask=coins pe=8 quant=3,2,0",
    "n=64 mask=nodes pe=4 quant=5,4,0 arch=native-interleaved",
    "n=64 mask=nodes pe=32 quant=3,3,0",
    "n=128 k=64 pe=16",
    "n=128 k=100 pe=8 nodes=fast-ssc quant=16,12,4",
    "n=128 k=32 pe=128 cut=cheapest",
    "n=128 mask=coins pe=16 cut=cheapest quant=5,3,0",
    "n=128 mask=nodes pe=8 nodes=sr+rate-c",
    "n=128 mask=nodes pe=unlimited quant=4,4,0",
    "n=256 k=128 pe=32 quant=7,5,1 arch=native-interleaved",
    "n=256 k=200 pe=4 nodes=type-i-v",
    "n=256 k=64 pe=16 nodes=generalised construction=pw",
    "n=256 mask=nodes pe=16 quant=4,3,0",
    "n=256 mask=coins pe=64 quant=5,4,0",
    "n=512 k=256 pe=64",
    "n=512 k=140 crc=24c pe=32 cut=cheapest quant=6,5,1",
    "n=512 k=480 pe=8 quant=5,4,0",
    "n=512 mask=nodes pe=32 cut=cheapest arch=native-interleaved",
    "n=512 mask=nodes pe=16 nodes=sr+rate-c quant=6,6,0",
    "n=1024 k=512 pe=64",
    "n=1024 k=512 pe=64 cut=cheapest",
    "n=1024 k=512 pe=64 cut=cheapest arch=native-interleaved",
    "n=1024 k=256 pe=128 quant=7,5,1",
    "n=1024 k=768 pe=128 cut=cheapest quant=5,4,0",
    "n=1024 k=512 pe=4",
    "n=1024 k=1000 crc=16 pe=16 nodes=ssc",
    "n=1024 mask=nodes pe=32 quant=8,5,0",
    "n=1024 mask=coins pe=8 cut=cheapest",
    "n=4096 k=2048 pe=32 quant=7,5,0",
    "n=2,4,8,16 k=1,2 pe=16",
    "n=16,32 k=15,16 pe=16",
    "n=32,128,512 k=12,31 pe=16 arch=native-interleaved",
    "n=64,256 k=17,48,64 pe=8 cut=cheapest",
];

/// Above this N, or this P, Verilator's compile time pays off.
const ICARUS_LIMITS: (usize, usize) = (64, 16);

/// Each design with its label and its simulator.
pub fn cases() -> Result<Vec<(String, Description, Simulator)>> {
    let mut cases = Vec::new();
    for (seed, label) in (0..).zip(MATRIX) {
        let pairs = || label.split(' ').filter_map(|pair| pair.split_once('='));
        let largest = |key: &str| {
            let values = pairs().filter(|pair| pair.0 == key).flat_map(|pair| pair.1.split(','));
            values.map(|value| value.parse().unwrap_or(usize::MAX)).max().unwrap_or_default()
        };
        let (length, mut random) = (largest("n"), ChaCha8Rng::seed_from_u64(seed));
        let mut description = Description::new();
        for (key, value) in pairs() {
            description = match (key, value) {
                ("mask", "coins") => with_mask(description, coins(length, &mut random)),
                ("mask", _) => with_mask(description, nodes(length, &mut random)),
                _ => description.with(key, value),
            }?;
        }
        let is_small = length <= ICARUS_LIMITS.0 && largest("pe") <= ICARUS_LIMITS.1;
        let simulator = if is_small { Simulator::Icarus } else { Simulator::Verilator };
        cases.push((label.into(), description, simulator));
    }
    Ok(cases)
}

fn with_mask(description: Description, mask: String) -> Result<Description, polarforge::Error> {
    description.with("construction", format!("mask:bits={mask}"))
}

fn coins(length: usize, random: &mut ChaCha8Rng) -> String {
    (0..length).map(|_| if random.random() { '1' } else { '0' }).collect()
}

fn nodes(length: usize, random: &mut ChaCha8Rng) -> String {
    let leading_zeros =
        |zeros: usize, length: usize| "0".repeat(zeros) + &"1".repeat(length - zeros);
    let half = length / 2;
    if half == 0 {
        return coins(1, random);
    }
    // The longer a subtree, the likelier it is to split.
    match random.random_range(0..4 + length / 8) {
        0 => leading_zeros(random.random_range(0..=1) * length, length),
        1 => leading_zeros(
            (1 << random.random_range(0..=half.ilog2())) - random.random_range(0..=1),
            length,
        ),
        2 => leading_zeros(half, half) + &nodes(half, random),
        3 => leading_zeros(half - 1, half) + &nodes(half, random),
        _ => nodes(half, random) + &nodes(half, random),
    }
}
