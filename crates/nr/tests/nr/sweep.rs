//! Every legal A, with E on both sides of each rule's boundary.

use std::collections::BTreeSet;

use polarforge_arithmetic::Conventions;
use polarforge_nr::{NrChain, NrLink, Transmitted};
use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};

use crate::model;
use crate::support::{decode, fixed, float};

/// The values of one segment's E at which a rule changes, for K bits.
fn boundaries(k: usize) -> Vec<usize> {
    let by_length = (5..=10).flat_map(|level| [3 << level >> 2, 1 << level, 9 << level >> 3]);
    by_length.chain([k, k + 3, 16 * k / 9, 16 * k / 7, k + 189, 8192]).collect()
}

/// The E of whole frames. With two segments, that includes odd ones.
fn lengths(link: NrLink, a: usize) -> BTreeSet<usize> {
    let k = match (link, a) {
        (NrLink::Uci, ..20) => a + 6,
        (NrLink::Uci, _) => a + 11,
        _ => a.max(12) + 24,
    };
    let around = |e: usize| e - 1..=e + 1;
    let mut lengths: BTreeSet<usize> = boundaries(k).into_iter().flat_map(around).collect();
    if a >= 360 {
        lengths.retain(|&e| e < 1088 && a < 1013);
        let halves = boundaries(a.div_ceil(2) + 11).into_iter().flat_map(around);
        lengths.extend(halves.map(|e| 2 * e + (a / 2 + e) % 2).chain(around(1088)));
    }
    lengths
}

fn is_legal(link: NrLink, a: usize, e: usize) -> bool {
    match (link, a) {
        (NrLink::Uci, ..20) => (a + 9..=8192).contains(&e),
        (NrLink::Uci, 360..) if a >= 1013 || e >= 1088 => {
            (a.div_ceil(2) + 11..=8192).contains(&(e / 2))
        }
        (NrLink::Uci, _) => (a + 11..=8192).contains(&e),
        _ => (a.max(12) + 24..=8192).contains(&e),
    }
}

fn sweep(link: NrLink, payloads: impl Iterator<Item = usize>) -> usize {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    let (profiles, mut frame) = ([float(), fixed(Conventions::default())], Transmitted::default());
    let mut cases = 0;
    for a in payloads {
        for e in lengths(link, a) {
            let rnti = (link == NrLink::Dci).then(|| rng.random());
            let chain = NrChain::new(link, a, e, rnti);
            assert_eq!(chain.is_ok(), is_legal(link, a, e), "{a} in {e}");
            let Ok(chain) = chain else { continue };
            let payload: Vec<u8> = (0..a).map(|_| rng.random_range(0..2)).collect();
            chain.encode(&payload, &mut frame);
            let expected = model::transmit(link, &payload, e, rnti.unwrap_or(0));
            for (stage, length) in chain.tx_stages() {
                assert_eq!(frame.stage(stage), expected[stage as usize], "{stage}: {a} in {e}");
                assert_eq!(frame.stage(stage).len(), length);
            }
            let decoded = decode(&chain, &profiles[cases % 2], frame.output());
            assert_eq!(decoded, (payload, true), "{a} in {e}");
            cases += 1;
        }
    }
    cases
}

#[test]
fn every_dci_payload() {
    assert_eq!(sweep(NrLink::Dci, 1..=140), 7025);
}

#[test]
fn every_uci_payload() {
    assert_eq!(sweep(NrLink::Uci, 12..=1706), 64_590);
}
