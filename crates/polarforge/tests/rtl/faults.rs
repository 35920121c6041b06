//! Faults planted in the sources, one at a time. The golden sets' outputs alone must show each.

use polarforge::{Description, Rtl, Simulator};

use crate::support::Scratch;
use crate::{WIDE_NODES, has};

/// What is wrong, in which module, and the text before and after.
const FAULTS: [(&str, &str, &str, &str); 12] = [
    ("g wraps", "lane", "total[BITS] ? {BITS{1'b1}} : total[BITS-1:0]", "total[BITS-1:0]"),
    ("f takes the larger", "lane", "a_larger ? b : a", "a_larger ? a : b"),
    ("a negative zero decides 1", "decide", " & |llrs[i*LLR_BITS+:LLR_BITS-1]", ""),
    ("f keeps the sign of a zero", "narrow_branch", "opposed && a_nonzero && b_nonzero", "opposed"),
    ("Wagner ties go high", "wagner", "(i ^ d) < i ?", "(i ^ d) > i ?"),
    ("REP sums do not saturate", "repetition", "at_limit = room[LLR_BITS+1]", "at_limit = 1'b0"),
    ("sequence ties go high", "node_unit", "total > best", "total >= best"),
    ("the shared parity is even", "node_unit", "wanted_odd = negative", "wanted_odd = 1'b0"),
    ("a stale word is read", "array", "half == 1 && bypass_3", "1'b0"),
    ("a partial sum is lost", "partial_sums", "keep_at_q[r-1]", "keep_at_q[r-1] && r > 1"),
    ("the input loses a bit", "loader", "negative ? negated : low", "negative ? ~low : low"),
    ("a run is packed too far", "packer", "<< low_count", "<< (low_count | 1'b1)"),
];

#[test]
fn golden_sets_catch_every_planted_fault() {
    if !has(Simulator::Icarus) {
        return;
    }
    let design = |keys: &[(&str, &str)]| {
        let keys = keys.iter().chain(&[("pe", "16"), ("quant", "4,4,0"), ("trace", "false")]);
        keys.fold(Description::new(), |design, (key, value)| design.with(key, value).unwrap())
    };
    // The cheapest cut works the leaf, and the first cut the node unit.
    let directed =
        design(&[("n", "128"), ("k", "64"), ("cut", "cheapest"), ("stimulus", "directed")]);
    let mixed = design(&[("construction", WIDE_NODES), ("stimulus", "mixed"), ("frames", "40")]);
    let (rtl, scratch) = (Rtl::described(&[directed, mixed]).unwrap(), Scratch::new());
    let folder = scratch.path("core");
    rtl.write(&folder).unwrap();
    let mismatches = || rtl.simulate(&folder, Simulator::Icarus, false).unwrap().mismatches;
    assert_eq!(mismatches(), 0);

    let is_missed = |(fault, module, right, wrong): &&(&str, &str, &str, &str)| {
        let file = format!("core/hdl/polar_{module}.sv");
        let source = scratch.read(&file);
        assert!(source.contains(right), "{fault}: `{right}` is gone");
        scratch.write(&file, source.replacen(right, wrong, 1));
        let is_missed = mismatches() == 0;
        scratch.write(&file, source);
        is_missed
    };
    let missed: Vec<_> = FAULTS.iter().filter(is_missed).map(|fault| fault.0).collect();
    assert!(missed.is_empty(), "{missed:?}");
}

#[test]
fn the_testbench_sees_a_wrong_trace_and_wrong_cycles() {
    if !has(Simulator::Icarus) {
        return;
    }
    let design = [("n", 32), ("k", 16), ("pe", 4), ("frames", 3)]
        .iter()
        .fold(Description::new(), |design, (key, value)| design.with(key, value).unwrap());
    let (rtl, scratch) = (Rtl::described(&[design]).unwrap(), Scratch::new());
    let cycles = rtl.estimates()[0].cycles;
    let one_more =
        |line: &str| line.replacen(&format!(" 3 {cycles} "), &format!(" 3 {} ", cycles + 1), 1);
    let first_changed = |text: &str| format!("1f{}", &text[2..]);
    let silenced = |source: &str| source.replace("executing = issued[3]", "executing = 1'b0");
    type Change<'a> = &'a dyn Fn(&str) -> String;
    let changes: [(&str, Change, u64, &str); 3] = [
        ("core/hdl/polar_sequencer.sv", &silenced, 3, "seen to finish"),
        ("core/plan.txt", &one_more, 3, "cycles, not"),
        ("core/golden/trace_llr.hex", &first_changed, 1, "value 0 of trace_llr"),
    ];
    rtl.write(scratch.path("core")).unwrap();
    for (file, change, mismatches, finding) in changes {
        let original = scratch.read(file);
        scratch.write(file, change(&original));
        let run = rtl.simulate(scratch.path("core"), Simulator::Icarus, false).unwrap();
        assert_eq!(run.mismatches, mismatches);
        assert!(run.findings[0].contains(finding), "{run:?}");
        scratch.write(file, original);
    }
}
