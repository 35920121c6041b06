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
