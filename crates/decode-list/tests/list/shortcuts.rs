//! Nodes against bit-by-bit decoding.

use std::sync::Arc;

use polarforge_arithmetic::{Conventions, Float};
use polarforge_code::{Code, Crc, Precoding};
use polarforge_construction::nr;
use polarforge_decode_list::{ForkLimit, ListOptions};
use rand::RngExt;

use crate::support::*;

/// Words with so many digits that metrics hardly tie, yet few enough for every sum to be exact.
fn fine(rng: &mut Rng, code: &Arc<Code>) -> Vec<f32> {
    let level = (1 << 22) / code.length() as i32;
    noisy(rng, code, level, level)
}

fn spc(length: usize) -> Arc<Code> {
    plain(&(0..length).map(|index| index > 0).collect())
}

/// Of `frames` frames, those on which the final list is not that of `scl`.
fn differing(
    rng: &mut Rng,
    code: &Arc<Code>,
    nodes: &str,
    options: ListOptions,
    frames: usize,
) -> usize {
    let mut fast = Bench::fast(code, nodes, Float::default(), options);
    let mut scl = Bench::scl(code, Float::default(), options);
    let differs = |_: &usize| {
        let words = fine(rng, code);
        let (fast, scl) = (fast.run(&words), scl.run(&words));
        let (ours, theirs) = (fast.list(options.size), scl.list(options.size));
        // Which of two paths with the last metric survives is a matter of tie order.
        let last = ours[options.size - 1].0;
        let mut pairs = ours.iter().zip(&theirs);
        !pairs.all(|(a, b)| a == b || (a.0, b.0) == (last, last)) || fast.codeword != scl.codeword
    };
    (0..frames).filter(differs).count()
}

#[test]
fn nodes_labelled_exact_leave_the_list_unchanged() {
    let rng = &mut rng(1);
    let mut compared = 0;
    for nodes in NODE_SETS[1..].repeat(25) {
        let (length, options) = (pick(rng, &[16, 32, 64]), exact(pick(rng, &[1, 2, 3, 8, 32])));
        let count = rng.random_range(6..length);
        let mask = random_mask(rng, length, count);
        for code in every_precoder(rng, &mask) {
            let is_exact = cut(&code, nodes).nodes().all(|node| options.is_exact_at(node));
            assert!(is_exact || nodes != "fast-ssc");
            if is_exact {
                assert_eq!(
                    differing(rng, &code, nodes, options, 2),
                    0,
                    "{nodes} {options:?} {mask}"
                );
                compared += 1;
            }
        }
    }
    assert!(compared > 500, "{compared}");
}

/// Too few forks in a large parity-check node lose paths that a list of 32 would keep.
#[test]
fn large_spc_nodes_are_exact_with_32_paths_unless_their_forks_are_limited() {
    let rng = &mut rng(2);
    let mut limited = exact(32);
    limited.forks.spc = ForkLimit::AtMost(3);
    for code in [8, 16, 64, 256].map(spc) {
        assert_eq!(cut(&code, "fast-ssc").steps().len(), 1);
        assert_eq!(differing(rng, &code, "fast-ssc", exact(32), 40), 0);
        assert!(!cut(&code, "fast-ssc").nodes().any(|node| limited.is_exact_at(node)));
        assert!(differing(rng, &code, "fast-ssc", limited, 10) > 0);
    }
}

#[test]
fn exact_nodes_decode_a_long_code_as_scl_does() {
    let rng = &mut rng(3);
    let crc = Crc::new(0xe21).unwrap();
    let code = build(Precoding::on(&nr(1024).unwrap().most_reliable(700)).crc(crc), false);
    let mut scl = Bench::scl(&code, Float::default(), exact(32));
    let mut fast = Bench::fast(&code, "fast-ssc+eg-pc+g-rep", Float::default(), exact(32));
    let mut failures = 0;
    for _ in 0..40 {
        // These sums round, as real ones do.
        let words: Vec<_> =
            noisy(rng, &code, 100_000, 69_000).iter().map(|x| x / 33_333.0).collect();
        let (fast, scl) = (fast.run(&words), scl.run(&words));
        assert_eq!((fast.codeword, fast.status), (scl.codeword, scl.status));
        failures += usize::from(scl.status.crc_ok == Some(false));
    }
    assert!((1..39).contains(&failures), "{failures}");
}

#[test]
fn without_nodes_the_program_gives_every_step_of_scl() {
    let rng = &mut rng(4);
    for _ in 0..30 {
        let mut options = ListOptions::new(pick(rng, &[1, 2, 5, 8]));
        (options.early_stop, options.drop_failed) = (rng.random(), rng.random());
        let mut conventions = Conventions::default();
        conventions.list = crate::model::random_conventions(rng);
        let count = rng.random_range(6..30);
        let mask = random_mask(rng, 32, count);
        for code in every_precoder(rng, &mask) {
            let (words, fixed) = (coarse(rng, &code), fixed(5, 4, conventions));
            let run = Bench::fast(&code, "none", fixed.clone(), options).run(&words);
            assert_eq!(run, Bench::scl(&code, fixed, options).run(&words));
        }
    }
}
