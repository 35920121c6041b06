//! The SystemVerilog decoder, through the command line and in real simulators.

mod faults;
mod folders;
mod refusals;
mod simulation;
mod streams;
#[allow(dead_code)]
#[path = "../cli/support.rs"]
mod support;
mod tools;

use std::process::Command;

use polarforge::Simulator;

/// A mask with two REP siblings, a REP parity, and Rate-1 and SPC nodes of several blocks.
const WIDE_NODES: &str =
    "mask:bits=0000000100010111000111111111111101111111111111111111111111111111";

/// Whether `probe`, a command and its arguments, succeeds. If not, says that a suite is skipped.
fn is_installed(suite: &str, tool: &str, probe: &[&str]) -> bool {
    let output = Command::new(probe[0]).args(&probe[1..]).output();
    let works = output.is_ok_and(|output| output.status.success());
    if !works {
        eprintln!("skipped: {suite} needs {tool}");
    }
    works
}

fn has(simulator: Simulator) -> bool {
    let works = simulator.check_installed().is_ok();
    if !works {
        eprintln!("skipped: the RTL suite needs {simulator}");
    }
    works
}
