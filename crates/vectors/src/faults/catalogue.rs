//! The faults. Directed frames are searched against this list, so adding one changes them.

use polarforge_arithmetic::{
    Conventions, ListConventions, MetricOverflow, NodeSum, Normalisation, Overflow, PathTie,
    SequenceMetric, SequenceTie, SurvivorOrder, WagnerTie,
};
use polarforge_design::{Design, Error};
use polarforge_schedule::{Node, Step};

use super::faulty::{Lane, fixed_widths};
use super::{Effect, Fault, Scope};

type Entry = (&'static str, &'static str, Effect);

/// Faults of adders, planted at each level in turn.
const ADDER_BY_LEVEL: &[Entry] = &[
    ("wraps-high", "A sum above the range wraps around", Effect::Adder(overflows_high)),
    ("wraps-low", "A sum below the range wraps around", Effect::Adder(overflows_low)),
    ("clamp-missing", "A sum keeps its carry instead of saturating", Effect::Adder(Lane::exact)),
    (
        "word-one-bit-short",
        "A sum saturates at half the range",
        Effect::Adder(|lane| lane.result.clamp(-lane.max / 2, lane.max / 2)),
    ),
];

const CHANNEL: &[Entry] = &[
    (
        "channel-not-sign-extended",
        "Channel words are zero-extended",
        Effect::Channel(|lane| lane.result & (2 * lane.max + 1)),
    ),
    (
        "channel-clipped-early",
        "Channel words clip one step too low",
        Effect::Channel(|lane| lane.result.clamp(1 - lane.max, lane.max - 1)),
    ),
    (
        "first-word-lost",
        "The first channel word reads as 0",
        Effect::Channel(|lane| if lane.index == 0 { 0 } else { lane.result }),
    ),
    (
        "last-word-lost",
        "The last channel word reads as 0",
        Effect::Channel(|lane| if lane.index + 1 == lane.count { 0 } else { lane.result }),
    ),
];

const ADDERS: &[Entry] = &[
    (
        "clamp-one-step-low",
        "Sums saturate one step inside the range",
        Effect::Adder(|lane| lane.result.clamp(1 - lane.max, lane.max - 1)),
    ),
    (
        "carry-in-missing",
        "Subtraction inverts without adding one",
        Effect::Adder(
            |lane| if lane.partial_sum { lane.clamp(lane.exact() - 1) } else { lane.result },
        ),
    ),
];

const BRANCHES: &[Entry] = &[
    (
        "g-operands-swapped",
        "g subtracts b from a",
        Effect::G(|lane| if lane.partial_sum { -lane.result } else { lane.result }),
    ),
    (
        "f-magnitude-inverted",
        "f takes a magnitude by inverting, without adding one",
        Effect::F(|lane| {
            let magnitude = |value: i32| if value < 0 { !value } else { value };
            lane.result.signum() * magnitude(lane.a).min(magnitude(lane.b))
        }),
    ),
    (
        "f-negation-inverted",
        "f negates by inverting, without adding one",
        Effect::F(|lane| lane.clamp(lane.result - i32::from(lane.result < 0))),
    ),
    (
        "f-ignores-low-bit",
        "f's comparator ignores the lowest bit",
        Effect::F(|lane| smaller_by(lane, !1)),
    ),
    (
        "f-ignores-top-bit",
        "f's comparator ignores the top magnitude bit",
        Effect::F(|lane| smaller_by(lane, lane.max / 2)),
    ),
    (
        "lane-stuck-at-zero",
        "The last processing element gives 0",
        Effect::Element(|lane| if in_last_element(lane) { 0 } else { lane.result }),
    ),
    (
        "lane-sign-stuck",
        "The first processing element's sign is stuck at plus",
        Effect::Element(|lane| {
            if lane.index % lane.elements == 0 { lane.result.abs() } else { lane.result }
        }),
    ),
    (
        "lane-low-bit-stuck",
        "The last processing element's lowest bit is stuck at 1",
        Effect::Element(|lane| lane.result | i32::from(in_last_element(lane))),
    ),
    (
        "lane-partial-sum-stuck",
        "The last processing element's partial sum is stuck at 0",
        Effect::G(|lane| {
            if in_last_element(lane) && lane.partial_sum {
                lane.clamp(lane.b + lane.a)
            } else {
                lane.result
            }
        }),
    ),
];

const WAGNER: &[Entry] = &[
    (
        "wagner-skips-first",
        "The search for the weakest bit leaves out the first",
        Effect::WagnerInput(|lane| if lane.index == 0 { i32::MAX } else { lane.result }),
    ),
    (
        "wagner-skips-last",
        "The search for the weakest bit leaves out the last",
        Effect::WagnerInput(
            |lane| if lane.index + 1 == lane.count { i32::MAX } else { lane.result },
        ),
    ),
    (
        "wagner-ignores-low-bit",
        "That search ignores the lowest bit",
        Effect::WagnerInput(|lane| lane.result & !1),
    ),
    (
        "wagner-ignores-top-bit",
        "That search ignores the top magnitude bit",
        Effect::WagnerInput(|lane| lane.result & (lane.max / 2)),
    ),
    ("wagner-index-off-by-one", "The bit after the weakest is flipped", Effect::WagnerMisses),
];

const REP_PARITY: &[Entry] = &[
    (
        "parity-always-even",
        "A REP parity is taken to be even",
        Effect::SharedParity(|_, _, _| false),
    ),
    (
        "parity-comparison",
        "A REP parity's sign test has <= for <",
        Effect::SharedParity(|sum, _, right| right != (sum == 0)),
    ),
    (
        "parity-sum-wraps",
        "A REP parity's sum is only Qi bits wide",
        Effect::SharedParity(
            |sum, max, right| if sum.abs() <= max { right } else { sum & (max + 1) != 0 },
        ),
    ),
];

/// A sum that overflows upwards is handled the other way: it wraps if it should clamp, and back.
pub(crate) fn overflows_high(lane: &Lane) -> i32 {
    if lane.exact() > lane.result { misfit(lane) } else { lane.result }
}

pub(crate) fn overflows_low(lane: &Lane) -> i32 {
    if lane.exact() < lane.result { misfit(lane) } else { lane.result }
}

fn misfit(lane: &Lane) -> i32 {
    let wrapped = (lane.exact() + lane.max + 1).rem_euclid(2 * (lane.max + 1)) - (lane.max + 1);
    if wrapped == lane.result { lane.clamp(lane.exact()) } else { wrapped }
}

/// f from a comparator that sees only the bits of `mask`.
fn smaller_by(lane: &Lane, mask: i32) -> i32 {
    let (a, b) = (lane.a.abs(), lane.b.abs());
    let chosen = if a & mask <= b & mask { a } else { b };
    let sign = if lane.result == 0 {
        if (lane.a ^ lane.b) < 0 { -1 } else { 1 }
    } else {
        lane.result.signum()
    };
    if chosen == a.min(b) { lane.result } else { lane.clamp(sign * chosen) }
}

fn in_last_element(lane: &Lane) -> bool {
    let busy = lane.elements.min(lane.count);
    lane.index % lane.elements == busy - 1
}

fn changed(design: &Design, change: impl FnOnce(&mut Conventions)) -> Effect {
    let mut conventions = *design.profile().conventions();
    change(&mut conventions);
    Effect::Conventions(conventions)
}

/// `first`, or `second` if `current` is `first` already.
fn other<T: PartialEq>(current: T, first: T, second: T) -> T {
    if current == first { second } else { first }
}

pub(crate) fn other_wagner_tie(design: &Design) -> Effect {
    changed(design, |c| c.wagner_tie = other(c.wagner_tie, WagnerTie::Highest, WagnerTie::Lowest))
}

pub(crate) fn other_sequence_tie(design: &Design) -> Effect {
    changed(design, |c| {
        c.sequence_tie = other(c.sequence_tie, SequenceTie::Highest, SequenceTie::Lowest)
    })
}

pub(crate) fn other_zero_decision(design: &Design) -> Effect {
    changed(design, |c| c.zero_decides = !c.zero_decides)
}

/// The levels that an adder writes, the top one first; with `in_nodes` also those inside nodes.
pub(crate) fn written_levels(design: &Design, in_nodes: bool) -> Vec<u32> {
    let levels =
        design.program().steps().iter().fold(0_u32, |levels, step| match (step, step.node()) {
            (Step::G(_), _) => levels | 1 << step.output().level,
            (_, Some(node)) if in_nodes => {
                levels | ((1 << node.site().level) - (1 << node.source_site().level))
            }
            _ => levels,
        });
    (0..u32::BITS).rev().filter(|level| levels >> level & 1 == 1).collect()
}

/// Every fault whose hardware `design` has.
pub(crate) fn catalogue(design: &Design) -> Result<Vec<Fault>, Error> {
    let internal = fixed_widths(design)?.internal();
    let has_node = |test: fn(&Node) -> bool| design.program().nodes().any(test);
    let (adder_levels, g_levels) = (written_levels(design, true), written_levels(design, false));
    let mut faults = Vec::new();
    let mut add = |entries: &[Entry], scopes: &[Scope]| {
        for &(kind, summary, effect) in entries {
            faults.extend(scopes.iter().map(|&scope| Fault { kind, summary, scope, effect }));
        }
    };
    let by_level =
        |levels: &[u32]| levels.iter().map(|&level| Scope::Level(level)).collect::<Vec<_>>();
    let when = |present: bool| if present { &[Scope::Everywhere][..] } else { &[] };

    add(CHANNEL, when(true));
    add(ADDER_BY_LEVEL, &by_level(&adder_levels));
    add(ADDERS, when(!adder_levels.is_empty()));
    let asymmetry = changed(design, |c| {
        c.overflow = other(c.overflow, Overflow::Asymmetric, Overflow::Symmetric)
    });
    let is_twos = !design.profile().conventions().is_sign_magnitude();
    add(
        &[("clamp-asymmetric", "The lower rail is one code off", asymmetry)],
        when(is_twos && !adder_levels.is_empty()),
    );
    add(BRANCHES, when(!g_levels.is_empty()));
    add(
        &[(
            "stale-partial-sum",
            "g reads its last partial sum one step late",
            Effect::StalePartialSum,
        )],
        &by_level(&g_levels),
    );
    add(
        &[("zero-decision", "The hard decision has <= for <", other_zero_decision(design))],
        when(true),
    );

    let reversed = changed(design, |c| {
        c.wagner_tie = other(c.wagner_tie, WagnerTie::LowestReversed, WagnerTie::Lowest)
    });
    let wagner_ties = [
        (
            "wagner-comparison",
            "The search for the weakest bit has <= for <",
            other_wagner_tie(design),
        ),
        ("wagner-tree-order", "That search breaks ties in bit-reversed order", reversed),
    ];
    add(&[WAGNER, &wagner_ties].concat(), when(has_node(|node| node.groups() > 0)));
    let has_one_path = design.passes().contains(&None);
    add(REP_PARITY, when(has_one_path && has_node(Node::has_rep_parity)));

    let node_sum =
        |first, second| changed(design, |c| c.node_sum = other(c.node_sum, first, second));
    let node_sums = [
        (
            "node-sum-clamped-late",
            "A node's adder tree saturates only at its end",
            node_sum(NodeSum::Final, NodeSum::PerLevel),
        ),
        (
            "node-sum-unclamped",
            "A node's adder tree never saturates",
            node_sum(NodeSum::Never, NodeSum::PerLevel),
        ),
    ];
    let fits_unsaturated = design.program().nodes().all(|node| node.depth() + internal <= 30);
    add(&node_sums, when(has_node(|node| node.depth() > 0) && fits_unsaturated));

    let searched = design.program().nodes().filter(|node| has_one_path && node.sequences() > 1);
    if let Some(level) = searched.map(|node| node.source_site().level).max() {
        let narrow =
            changed(design, |c| c.sequence_metric = SequenceMetric::Saturating(internal - 1));
        let sequences = [
            (
                "sequence-comparison",
                "The choice of sequence has >= for >",
                other_sequence_tie(design),
            ),
            (
                "last-sequence-skipped",
                "The last sequence is never tried",
                Effect::SequenceLost(None),
            ),
            (
                "metric-one-bit-short",
                "The sequence metric's accumulator is one bit short",
                Effect::MetricBits(internal + level - 2),
            ),
            ("metric-saturates", "The sequence metric saturates like an LLR", narrow),
        ];
        add(&sequences, when(true));
    }
    add(&list_faults(design, internal), when(design.list_size() > 1));
    Ok(faults)
}

/// Faults of the path metric and of the sorter.
fn list_faults(design: &Design, internal: u32) -> Vec<Entry> {
    let list = |change: &dyn Fn(&mut ListConventions)| changed(design, |c| change(&mut c.list));
    vec![
        (
            "path-metric-one-bit-short",
            "The path metric is one bit short",
            list(&|c| c.metric_bits = Some(c.metric_width(internal) - 1)),
        ),
        (
            "path-metric-wraps",
            "The path metric wraps around if it should saturate, and back",
            list(&|c| {
                c.metric_overflow =
                    other(c.metric_overflow, MetricOverflow::Wrap, MetricOverflow::Saturate);
            }),
        ),
        (
            "path-metric-not-normalised",
            "Path metrics are not normalised if they should be, and back",
            list(&|c| {
                c.normalisation =
                    other(c.normalisation, Normalisation::Never, Normalisation::Nodes);
            }),
        ),
        (
            "sorter-comparison",
            "The sorter has <= for <",
            list(&|c| c.path_tie = other(c.path_tie, PathTie::Highest, PathTie::BranchSlot)),
        ),
        (
            "sorter-input-order",
            "The sorter takes its candidates in another order",
            list(&|c| c.path_tie = other(c.path_tie, PathTie::SlotBranch, PathTie::BranchSlot)),
        ),
        (
            "survivor-slots",
            "Survivors take other slots",
            list(&|c| {
                c.survivor_order =
                    other(c.survivor_order, SurvivorOrder::InPlace, SurvivorOrder::Sorted);
            }),
        ),
    ]
}
