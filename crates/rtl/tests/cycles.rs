//! The microcode's length against the architecture file's formulas, which share no code.

use polarforge_design::Description;
use polarforge_rtl::Core;
use rand::rngs::ChaCha8Rng;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};

/// Runs of frozen and information bits with the lengths that make nodes.
fn mask(length: usize, random: &mut ChaCha8Rng) -> String {
    if length == 1 || random.random_ratio(1, 4) {
        let frozen = (1 << random.random_range(0..=length.ilog2())) - random.random_range(0..=1);
        return "0".repeat(frozen) + &"1".repeat(length - frozen);
    }
    mask(length / 2, random) + &mask(length / 2, random)
}

#[test]
fn every_program_has_one_instruction_for_each_estimated_cycle() {
    let mut random = ChaCha8Rng::seed_from_u64(5);
    for _ in 0..600 {
        let mut mask = mask(1 << random.random_range(2..=8), &mut random);
        mask.replace_range(mask.len() - 1.., "1");
        let mut description =
            Description::new().with("construction", format!("mask:bits={mask}")).unwrap();
        for (key, values) in [
            ("quant", &["6,4,0"][..]),
            ("pe", &["4", "8", "16", "64", "unlimited"]),
            ("nodes", &["sr", "sr", "sr+rate-c", "generalised", "fast-ssc", "none"]),
            ("cut", &["first", "cheapest"]),
        ] {
            description = description.with(key, values.choose(&mut random).unwrap()).unwrap();
        }
        let mut design = description.resolve().unwrap();
        if random.random_ratio(1, 3) {
            // The same nodes on fewer lanes, so that some are longer than 2P.
            let nodes = serde_json::json!(Vec::from_iter(design.nodes()));
            let mut record = design.to_json();
            (record["schedule"], record["pe"]) = (nodes, 4.into());
            record.as_object_mut().unwrap().retain(|key, _| key != "cut" && key != "nodes");
            design = Description::from_json("design".as_ref(), &record).unwrap().resolve().unwrap();
        }
        let core = Core::new(std::slice::from_ref(&design)).unwrap();
        let instructions = core.microcode().lines().filter(|line| line.starts_with('1')).count();
        assert_eq!(instructions as u64, design.cycles().unwrap().cycles, "{}", design.to_json());
    }
}
