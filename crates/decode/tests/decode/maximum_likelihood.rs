//! Single nodes against a search of all their codewords. Metrics are compared, as ties are many.

use ndarray::Array2;
use polarforge_arithmetic::{Arithmetic, Conventions, FixedPoint, Float, SequenceMetric, Widths};
use polarforge_decode::Emit;
use polarforge_kernel::Bits;
use polarforge_schedule::{Node, Source, cut_given};

use crate::support::*;

const FRAMES: usize = 24;
/// At length 32, only nodes with this many information bits are searched.
const LONG_NODE_INFORMATION: usize = 10;

/// Every source of `length` with its frozen bits. Rate-C ones are not decoded in one piece.
fn sources(length: u32) -> Vec<(Source, u32)> {
    let has_groups = |frozen: &u32| {
        let groups = frozen.next_power_of_two();
        groups - frozen <= 1 && groups <= length / 2
    };
    let parity = (1..length).filter(has_groups).map(|frozen| (Source::EgPc, frozen));
    parity.chain([(Source::Rate0, length), (Source::Rate1, 0)]).collect()
}

fn mask_of(node: &Node) -> Bits {
    let mut mask = Bits::new();
    for (depth, is_rep) in node.v().enumerate() {
        let sibling = node.site().length() >> (depth + 1);
        mask.extend((0..sibling).map(|index| is_rep && index == sibling - 1));
    }
    mask.extend((0..node.source_site().length()).map(|index| index >= node.frozen() as usize));
    mask
}

/// Every reading up to length 16, and the low-rate ones of length 32.
fn readings() -> Vec<Node> {
    let mut nodes = Vec::new();
    for (level, depth) in (1..=5).flat_map(|level| (0..=level).map(move |depth| (level, depth))) {
        for pattern in 0..1 << depth {
            let v: Vec<bool> = (0..depth).map(|index| pattern >> index & 1 == 1).collect();
            let node = |(source, frozen)| Node::new(0, 1 << level, &v, source, frozen).unwrap();
            nodes.extend(sources(1 << (level - depth)).into_iter().map(node));
        }
    }
    nodes.retain(|node| match mask_of(node).count_ones() {
        0 => false,
        information => node.site().length() <= 16 || information <= LONG_NODE_INFORMATION,
    });
    nodes
}

/// The span of the information rows of F^⊗n, with position j in bit j.
fn codebook(mask: &Bits) -> Vec<u32> {
    let mut codewords = vec![0];
    for index in mask.iter_ones() {
        let row: u32 = (0..mask.len()).filter(|j| index & j == *j).map(|j| 1 << j).sum();
        codewords = codewords.iter().flat_map(|codeword| [*codeword, codeword ^ row]).collect();
    }
    codewords
}

/// How many frames decode to a codeword that another one beats.
fn beaten<A: Arithmetic>(node: &Node, arithmetic: &A, words: &Array2<f32>) -> usize {
    let mask = mask_of(node);
    let (code, codebook) = (code_of(&mask, None, false), codebook(&mask));
    let program = cut_given(code.roles(), &[*node]).unwrap();
    let decoder = &mut fast_sc(&code, &program, arithmetic.clone());
    let decoded = Frames::new(&code, words).decode(decoder, Emit::Codeword).bits;
    let mut llrs = vec![A::Llr::default(); mask.len()];
    let is_beaten = |frame: &usize| {
        arithmetic.load(&words.row(*frame).to_vec(), &mut llrs).unwrap();
        let penalty = |codeword: u32| {
            let wrong = llrs.iter().enumerate().filter(|&(index, &llr)| {
                arithmetic.decide(node.site(), llr) != (codeword >> index & 1 == 1)
            });
            wrong.fold(num_traits::zero(), |sum: A::Sum, (_, &llr)| sum + arithmetic.magnitude(llr))
        };
        let chosen = decoded.row(*frame).iter().rfold(0, |word, &bit| word << 1 | u32::from(bit));
        assert!(codebook.contains(&chosen), "{node} gave no codeword");
        let ours = penalty(chosen);
        codebook.iter().any(|&rival| penalty(rival) < ours)
    };
    (0..words.nrows()).filter(is_beaten).count()
}

fn correlation() -> Conventions {
    let mut conventions = Conventions::default();
    conventions.sequence_metric = SequenceMetric::Correlation;
    conventions
}

#[test]
fn every_node_is_ml_in_float() {
    let (rng, readings) = (&mut rng(1), readings());
    assert!(readings.len() > 200, "{}", readings.len());
    for node in readings {
        // Multiples of 2^−12, whose sums are exact in any order.
        let words = random_words(rng, (FRAMES, node.site().length()), 1 << 15) / 4096.0;
        assert_eq!(beaten(&node, &Float::new(correlation()), &words), 0, "{node}");
    }
}

#[test]
fn every_node_is_ml_in_fixed_point_that_never_saturates() {
    let arithmetic = FixedPoint::new(Widths::new(16, 8, 0).unwrap(), correlation());
    let rng = &mut rng(2);
    for node in readings() {
        // The narrow range is full of ties and zeros.
        for limit in [2, 127] {
            let words = random_words(rng, (FRAMES, node.site().length()), limit);
            assert_eq!(beaten(&node, &arithmetic, &words), 0, "{node}, words up to {limit}");
        }
    }
}

#[test]
fn the_magnitude_metric_is_ml_unless_sequences_meet_a_constrained_source() {
    let rng = &mut rng(3);
    for node in readings().into_iter().filter(|node| node.site().length() == 8) {
        let beaten = beaten(&node, &fixed(16, 8), &random_words(rng, (400, 8), 127));
        let is_ml = node.sequences() == 1 || node.source() == Source::Rate1;
        assert_eq!(beaten == 0, is_ml, "{node} lost {beaten} frames");
    }
}
