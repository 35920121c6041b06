//! Running every test. A test that cannot run prints a line with `skipped: ` and the reason.

use std::collections::BTreeSet;
use std::io::{BufRead, BufReader};
use std::process::Command;

use anyhow::Result;

const SKIP_MARK: &str = "skipped: ";
/// Reference data is not a tool: it cannot be installed, so its absence is never a failure.
pub const DATA_VARIABLE: &str = "POLARFORGE_REFERENCE_DATA";

/// False if a test fails, or if `require_tools` and one lacks a tool.
pub fn run(require_tools: bool) -> Result<bool> {
    let (output, writer) = std::io::pipe()?;
    let mut cargo = Command::new(std::env::var_os("CARGO").unwrap_or("cargo".into()))
        .args(["test", "--workspace", "--locked", "--no-fail-fast", "--", "--nocapture"])
        .current_dir(crate::root())
        .stdout(writer.try_clone()?)
        .stderr(writer)
        .spawn()?;
    let mut skips = BTreeSet::new();
    for line in BufReader::new(output).split(b'\n') {
        let line = String::from_utf8_lossy(&line?).into_owned();
        println!("{line}");
        skips.extend(line.split_once(SKIP_MARK).map(|(_, reason)| reason.to_owned()));
    }
    let passed = cargo.wait()?.success();
    println!("{}", if passed { "All tests that ran passed." } else { "Some tests FAILED." });
    skips.iter().for_each(|reason| println!("Skipped: {reason}"));
    let lacks_tool = skips.iter().any(|reason| !reason.contains(DATA_VARIABLE));
    if require_tools && lacks_tool {
        println!("--require-tools allows no skip for a missing tool.");
    }
    Ok(passed && !(require_tools && lacks_tool))
}
