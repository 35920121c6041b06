//! Lint, synthesis and FuseSoC take a core as it is written.

use polarforge::Simulator;

use crate::support::{Outcome, Scratch};
use crate::{has, is_installed};

/// The corners of the parameters.
const DESIGNS: [&str; 4] = [
    "-n 2 -k 1 --pe 4 --quant 2,2,0",
    "-n 64 -k 32 --pe 4 --quant 16,16,0",
    "-n 256 -k 128 --pe 8 --arch native-interleaved --quant 5,3,0",
    "-n 1024 -k 512 --cut cheapest",
];

fn write_core(scratch: &Scratch, flags: &str) -> (Vec<String>, Vec<String>) {
    let report = scratch.json(&format!("rtl {flags} --frames 2 --out core"));
    let parameters = report["parameters"].as_object().unwrap().iter();
    let sources = scratch.tree("core/hdl").into_keys();
    (
        parameters.map(|(name, value)| format!("-G{name}={value}")).collect(),
        sources.map(|name| format!("core/hdl/{}", name.display())).collect(),
    )
}

fn assert_succeeds(command: &mut std::process::Command) -> String {
    let outcome = Outcome::of(command);
    assert_eq!(outcome.code, Some(0), "{}\n{}", outcome.stdout, outcome.stderr);
    outcome.stdout
}

#[test]
fn verilator_has_no_warning() {
    if !has(Simulator::Verilator) {
        return;
    }
    let scratch = Scratch::new();
    for flags in DESIGNS {
        let (parameters, sources) = write_core(&scratch, flags);
        let mut lint = scratch.program("verilator");
        lint.args(["--lint-only", "-Wall", "--top-module", "polar_decoder"]);
        assert_succeeds(lint.args(parameters).args(sources));
    }
}

#[test]
fn synthesis_finds_no_latch_and_no_loop() {
    let source = concat!(env!("CARGO_MANIFEST_DIR"), "/../rtl/hdl/polar_fence.sv");
    let probe = ["yosys", "-q", "-f", "slang", source];
    if !is_installed("the RTL synthesis test", "Yosys with read_slang", &probe) {
        return;
    }
    let scratch = Scratch::new();
    for flags in DESIGNS {
        let (parameters, sources) = write_core(&scratch, flags);
        let read =
            format!("read_slang --top polar_decoder {}", [parameters, sources].concat().join(" "));
        let script =
            format!("{read}; proc; opt -fast; check -assert; select -assert-none t:$*latch*");
        assert_succeeds(scratch.program("yosys").args(["-q", "-p", &script]));
    }
}

#[test]
fn fusesoc_lints_and_simulates_the_core() {
    let suite = "the FuseSoC test";
    if !(is_installed(suite, "fusesoc", &["fusesoc", "--version"])
        && has(Simulator::Icarus)
        && has(Simulator::Verilator))
    {
        return;
    }
    let scratch = Scratch::new();
    write_core(&scratch, "-n 32,64 -k 16 --pe 8");
    let run = |target: &str| {
        let mut fusesoc = scratch.program("fusesoc");
        fusesoc.env("HOME", scratch.path("")).env_remove("XDG_CACHE_HOME");
        assert_succeeds(fusesoc.args([
            "--cores-root",
            "core",
            "run",
            "--target",
            target,
            "polar_decoder",
        ]))
    };
    run("lint");
    assert!(run("sim").contains("RESULT 4 frames, 0 mismatches"));
}
