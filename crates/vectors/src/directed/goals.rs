//! Coverage goals. A corner counts as reached only if getting it wrong changes the output, so each
//! goal is stated as the fault that gets it wrong.

use polarforge_design::Design;
use polarforge_schedule::{Node, Source};

use crate::faults::{
    Effect, Fault, Scope, other_sequence_tie, other_wagner_tie, other_zero_decision,
    overflows_high, overflows_low, written_levels,
};

/// Of a node with more sequences than this, an evenly spread choice of this many are goals.
const MOST_SEQUENCES: u32 = 64;

pub(crate) fn goals(design: &Design) -> Vec<Fault> {
    let mut goals = Vec::new();
    for level in written_levels(design, true) {
        let scope = Scope::Level(level);
        let goal =
            |kind, summary, change| Fault { kind, summary, scope, effect: Effect::Adder(change) };
        goals.push(goal("saturates-high", "A sum passes the upper rail", overflows_high));
        goals.push(goal("saturates-low", "A sum passes the lower rail", overflows_low));
    }
    design.program().nodes().for_each(|node| add_node_goals(design, node, &mut goals));
    goals
}

fn add_node_goals(design: &Design, node: &Node, goals: &mut Vec<Fault>) {
    let mut add = |kind, summary, effect| {
        goals.push(Fault { kind, summary, scope: Scope::Node(node.site()), effect })
    };
    if matches!(node.source(), Source::Rate1 | Source::EgPc) {
        add("zero-decision", "An LLR of 0 is decided", other_zero_decision(design));
    }
    if node.groups() > 0 {
        add("wagner-flip", "A weakest bit is flipped", Effect::WagnerMisses);
        add("wagner-tie", "Bits tie for the weakest", other_wagner_tie(design));
    }
    // A list settles parities and sequences by its path metrics.
    if !design.passes().contains(&None) {
        return;
    }
    if node.has_rep_parity() {
        add("odd-parity", "The REP parity is odd", Effect::SharedParity(|_, _, _| false));
        add(
            "parity-tie",
            "The REP parity's sum is 0",
            Effect::SharedParity(|sum, _, right| right != (sum == 0)),
        );
    }
    if node.sequences() > 1 {
        add("sequence-tie", "Sequences tie for the best", other_sequence_tie(design));
        let (count, last) =
            (u64::from(node.sequences().min(MOST_SEQUENCES)), u64::from(node.sequences() - 1));
        for sequence in (0..count).map(|choice| (choice * last / (count - 1)) as u32) {
            add("sequence-wins", "The sequence wins", Effect::SequenceLost(Some(sequence)));
        }
    }
}
