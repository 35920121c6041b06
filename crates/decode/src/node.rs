//! Decoding one SR node: Algorithm 6 of Zheng's thesis, in natural order.

use num_traits::Zero;
use polarforge_arithmetic::{Arithmetic, NodeStage, SequenceMetric};
use polarforge_schedule::{Node, Program, Source};

use crate::Error;
use crate::memory::{Memory, halves_and_child, level};

/// Working memory for the nodes of one decoder.
pub(crate) struct NodeUnit<A: Arithmetic> {
    terms: Vec<A::Sum>,
    weakest: Vec<(usize, bool)>,
}

impl<A: Arithmetic> NodeUnit<A> {
    pub fn new<'a>(nodes: impl Iterator<Item = &'a Node>) -> Self {
        let (mut terms, mut groups) = (0, 0);
        for node in nodes {
            terms = terms.max(node.source_site().length());
            groups = groups.max(node.groups() as usize);
        }
        Self { terms: Vec::with_capacity(terms), weakest: Vec::with_capacity(groups) }
    }

    /// Leaves the node's codeword in the partial sums.
    pub fn decode(&mut self, memory: &mut Memory<A>, node: &Node) {
        let sequence = self.select(memory, node);
        self.decode_source(memory, node);
        expand(memory, node, sequence);
    }

    /// The winning repetition sequence, whose source LLRs are left in memory.
    pub fn select(&mut self, memory: &mut Memory<A>, node: &Node) -> u32 {
        descend(memory, node, 0, None);
        let last = node.sequences() - 1;
        if last == 0 {
            return 0;
        }
        let mut best = (0, self.score(memory, node, 0));
        for sequence in 1..=last {
            descend(memory, node, sequence, Some(sequence - 1));
            let score = self.score(memory, node, sequence);
            if memory.arithmetic.displaces(node.site(), score, best.1) {
                best = (sequence, score);
            }
        }
        descend(memory, node, best.0, Some(last));
        best.0
    }

    fn score(&mut self, memory: &mut Memory<A>, node: &Node, sequence: u32) -> A::Sum {
        // A Rate-C source is decoded only after the choice, so there is nothing to correlate with.
        let correlate = memory.arithmetic.conventions().sequence_metric
            == SequenceMetric::Correlation
            && node.source() != Source::RateC;
        if correlate {
            self.decode_source(memory, node);
        }
        let (arithmetic, source) = (&memory.arithmetic, node.source_site());
        let decoded = level(&memory.llrs, source).iter().zip(&memory.sums[source.range()]);
        self.terms.clear();
        self.terms.extend(decoded.map(|(&llr, &bit)| {
            let disagrees = correlate && arithmetic.decide(node.site(), llr) != (bit == 1);
            if disagrees { -arithmetic.magnitude(llr) } else { arithmetic.magnitude(llr) }
        }));
        arithmetic.sequence_score(node.site(), sequence, sum_by_halves(&mut self.terms))
    }

    fn decode_source(&mut self, memory: &mut Memory<A>, node: &Node) {
        let (arithmetic, source) = (&memory.arithmetic, node.source_site());
        let (llrs, bits) = (level(&memory.llrs, source), &mut memory.sums[source.range()]);
        if node.source() == Source::Rate0 {
            return bits.fill(0);
        }
        for (bit, &llr) in bits.iter_mut().zip(llrs) {
            *bit = arithmetic.decide(node.site(), llr).into();
        }
        let groups = node.groups() as usize;
        self.weakest.clear();
        self.weakest.extend((0..groups).map(|group| {
            let parity = bits[group..].iter().step_by(groups).fold(0, |parity, bit| parity ^ bit);
            (arithmetic.weakest(node.site(), llrs, group, groups), parity == 1)
        }));
        let wanted_odd = node.has_rep_parity() && {
            self.terms.clear();
            self.terms.extend(self.weakest.iter().map(|&(index, odd)| {
                let magnitude = arithmetic.magnitude(llrs[index]);
                if odd { -magnitude } else { magnitude }
            }));
            arithmetic.shared_parity(node.site(), sum_by_halves(&mut self.terms))
        };
        for &(index, odd) in &self.weakest {
            bits[index] ^= u8::from(odd != wanted_odd);
        }
    }
}

/// Computes the source LLRs of `sequence`, keeping the levels that it shares with `previous`.
fn descend<A: Arithmetic>(
    memory: &mut Memory<A>,
    node: &Node,
    sequence: u32,
    previous: Option<u32>,
) {
    let is_shared = |&depth: &u32| {
        previous.is_some_and(|previous| !node.repeated_bit(previous ^ sequence, depth))
    };
    for depth in (0..node.depth()).skip_while(is_shared) {
        let stage = node_stage(node, depth);
        let parent = node.right_edge(depth);
        let (halves, child) = halves_and_child(&mut memory.llrs, parent);
        memory.arithmetic.node_g(parent, halves, node.repeated_bit(sequence, depth), stage, child);
    }
}

/// Where the sum at `depth` of `node` ends up.
pub fn node_stage(node: &Node, depth: u32) -> NodeStage {
    match node.source() {
        _ if depth + 1 < node.depth() => NodeStage::Inner,
        Source::RateC => NodeStage::Stored,
        _ => NodeStage::Source,
    }
}

/// Refuses a program with a node whose unsaturated sums `arithmetic` cannot hold.
pub fn check_headroom(program: &Program, arithmetic: &impl Arithmetic) -> Result<(), Error> {
    let headroom = arithmetic.headroom();
    program.nodes().find(|node| node.depth() > headroom).map_or(Ok(()), |node| {
        Err(Error::Headroom { start: node.site().start, depth: node.depth(), headroom })
    })
}

/// Builds the node's codeword from its source's.
pub(crate) fn expand<A: Arithmetic>(memory: &mut Memory<A>, node: &Node, sequence: u32) {
    for depth in (0..node.depth()).rev() {
        let parent = node.right_edge(depth);
        let repeated = u8::from(node.repeated_bit(sequence, depth));
        let (left, right) = memory.sums[parent.range()].split_at_mut(parent.length() / 2);
        left.iter_mut().zip(right).for_each(|(left, right)| *left = *right ^ repeated);
    }
}

/// Adds the upper half onto the lower until one term is left. The order matters in float.
pub fn sum_by_halves<S: Zero + Copy>(mut terms: &mut [S]) -> S {
    while terms.len() > 1 {
        let (lower, upper) = terms.split_at_mut(terms.len() / 2);
        lower.iter_mut().zip(upper).for_each(|(lower, upper)| *lower = *lower + *upper);
        terms = lower;
    }
    terms[0]
}
