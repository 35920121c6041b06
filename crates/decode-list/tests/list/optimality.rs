//! The two ends of the list size: one path is `sc`, and all paths are maximum likelihood.

use std::sync::Arc;

use polarforge_arithmetic::{
    CheckNode, Conventions, Float, LlrSign, NumberFormat, Overflow, ZeroSum,
};
use polarforge_code::Code;
use polarforge_decode::Sc;
use polarforge_decode_list::ListOptions;
use polarforge_kernel::Named;
use rand::RngExt;

use crate::support::*;

fn codebook(code: &Arc<Code>) -> Vec<Vec<u8>> {
    let bits = code.payload_length();
    let payload = |number: u32| (0..bits).map(|bit| (number >> bit & 1) as u8).collect::<Vec<_>>();
    (0..1 << bits).map(|number| encode(code, &payload(number))).collect()
}

/// Σ|word| where `codeword` disagrees with the sign.
fn distance(codeword: &[u8], words: &[f32]) -> f32 {
    let wrong = words.iter().zip(codeword).filter(|&(&word, &bit)| (word < 0.0) != (bit == 1));
    wrong.map(|(word, _)| word.abs()).sum()
}

#[test]
fn a_list_of_all_messages_is_maximum_likelihood() {
    let rng = &mut rng(1);
    let mut wide = Conventions::default();
    wide.list.metric_bits = Some(24);
    let mut exact_f = Conventions::default();
    exact_f.check_node = CheckNode::Exact;
    for _ in 0..12 {
        let (length, bits) = (pick(rng, &[8, 16, 32]), rng.random_range(6..=7));
        let mask = random_mask(rng, length, bits);
        for code in every_precoder(rng, &mask) {
            let (codebook, options) = (codebook(&code), exact(1 << bits));
            let nodes = pick(rng, &NODE_SETS[1..]);
            let mut decoders = [
                Bench::scl(&code, Float::default(), options),
                Bench::scl(&code, fixed(16, 10, wide), options),
                Bench::scl(&code, Float::new(exact_f), options),
                Bench::fast(&code, nodes, Float::default(), options),
                Bench::fast(&code, nodes, fixed(16, 10, wide), options),
                Bench::fast(&code, nodes, Float::new(exact_f), options),
            ];
            for _ in 0..4 {
                let words = noisy(rng, &code, 2, 4);
                let distances = codebook.iter().map(|codeword| distance(codeword, &words));
                let least = distances.fold(f32::INFINITY, f32::min);
                for (number, decoder) in decoders.iter_mut().enumerate() {
                    let run = decoder.run(&words);
                    assert!(codebook.contains(&run.codeword), "{number} {nodes} {code:?}");
                    assert_eq!(distance(&run.codeword, &words), least, "{number} {nodes} {code:?}");
                    assert_ne!(run.status.crc_ok, Some(false));
                }
            }
        }
    }
}

#[test]
fn with_the_exact_f_metrics_are_log_likelihoods() {
    let rng = &mut rng(2);
    let mut conventions = Conventions::default();
    conventions.check_node = CheckNode::Exact;
    conventions.list.normalisation = polarforge_arithmetic::Normalisation::Never;
    for nodes in NODE_SETS.repeat(10) {
        let code = plain(&random_mask(rng, 32, 14));
        let words: Vec<f32> = noisy(rng, &code, 100, 100).iter().map(|word| word / 64.0).collect();
        let run = Bench::fast(&code, nodes, Float::new(conventions), exact(8)).run(&words);
        for (metric, codeword) in run.list(8) {
            let term =
                |(word, bit): (&f32, u8)| (word * (2.0 * f32::from(bit) - 1.0)).exp().ln_1p();
            let wanted: f32 = words.iter().zip(codeword).map(term).sum();
            assert!((metric - wanted).abs() < 1e-3, "{nodes}: {metric} for {wanted}");
        }
    }
}

#[test]
fn one_path_is_sc_in_every_step() {
    let rng = &mut rng(3);
    for _ in 0..40 {
        let mut conventions = Conventions::default();
        conventions.zero_decides = rng.random();
        conventions.llr_sign = pick(rng, LlrSign::CHOICES).1;
        conventions.check_node = pick(rng, CheckNode::CHOICES).1;
        conventions.overflow = pick(rng, Overflow::CHOICES).1;
        if conventions.overflow != Overflow::Asymmetric && rng.random() {
            conventions.number_format = NumberFormat::SignMagnitude(pick(rng, ZeroSum::CHOICES).1);
        }
        let (count, one) = (rng.random_range(6..60), ListOptions::new(1));
        let mask = random_mask(rng, 64, count);
        for code in every_precoder(rng, &mask) {
            let words = coarse(rng, &code);
            let (float, fixed) = (Float::new(conventions), fixed(5, 4, conventions));
            let pairs = [
                (
                    Bench::scl(&code, float.clone(), one),
                    Bench::of(&code, Sc::new(code.clone(), float)),
                ),
                (
                    Bench::scl(&code, fixed.clone(), one),
                    Bench::of(&code, Sc::new(code.clone(), fixed)),
                ),
            ];
            for (mut scl, mut sc) in pairs {
                assert_eq!(Run { survivors: Vec::new(), ..scl.run(&words) }, sc.run(&words));
            }
        }
    }
}

#[test]
fn a_code_of_one_node_leaves_its_likeliest_codewords() {
    let rng = &mut rng(4);
    let mut nodes_seen = 0;
    for mask in (1..1_u32 << 16).filter(|mask| (3..=13).contains(&mask.count_ones())) {
        let code = plain(&(0..16).map(|bit| mask >> bit & 1 == 1).collect());
        if cut(&code, "sr").steps().len() > 1 {
            continue;
        }
        nodes_seen += 1;
        let codebook = codebook(&code);
        for size in [2, 3, 8] {
            let words = noisy(rng, &code, 10, 20);
            let mut distances: Vec<f32> =
                codebook.iter().map(|each| distance(each, &words)).collect();
            distances.sort_by(f32::total_cmp);
            let list =
                Bench::fast(&code, "sr", Float::default(), exact(size)).run(&words).list(size);
            for ((metric, codeword), wanted) in list.iter().zip(&distances) {
                assert!(codebook.contains(codeword), "{mask:016b}");
                assert_eq!((distance(codeword, &words), metric + distances[0]), (*wanted, *wanted));
            }
        }
    }
    assert_eq!(nodes_seen, 28);
}
