//! `cargo xtask cosim`: the SystemVerilog decoder against the model, design after design.

mod matrix;

use std::path::PathBuf;

use anyhow::{Result, anyhow};
use polarforge::{Cosimulation, Description, Rtl, Simulator};
use polarforge_kernel::Named;

#[derive(clap::Args)]
pub struct Args {
    /// Run this design file, and not the matrix
    #[arg(long, value_name = "FILE")]
    design: Option<PathBuf>,
    /// Run only the designs of the matrix whose flags contain this
    #[arg(long, value_name = "TEXT", conflicts_with = "design", allow_hyphen_values = true)]
    only: Option<String>,
    /// Mixed frames for each code; directed frames come on top
    #[arg(long, default_value_t = 40)]
    frames: u64,
    /// verilator or icarus [default: Icarus for the small designs of the matrix]
    #[arg(long, value_parser = |name: &str| Simulator::from_name(name).ok_or("not verilator or icarus"))]
    simulator: Option<Simulator>,
}

/// False if any design mismatches.
pub fn run(args: &Args) -> Result<bool> {
    let cases = match &args.design {
        Some(file) => {
            vec![(file.display().to_string(), Description::from_file(file)?, Simulator::Verilator)]
        }
        None => matrix::cases()?,
    };
    let is_chosen = |label: &str| args.only.as_ref().is_none_or(|only| label.contains(only));
    let (mut designs, mut failed) = (0, 0);
    for (label, description, simulator) in cases.into_iter().filter(|case| is_chosen(&case.0)) {
        let simulator = args.simulator.unwrap_or(simulator);
        // Every other design also has to survive pauses on both streams.
        let stalls = designs % 2 == 1;
        let run = simulate(description, args.frames, simulator, stalls)
            .map_err(|fault| anyhow!("{label}: {fault}"))?;
        let Cosimulation { frames, mismatches, trace_values, cycles, findings, .. } = &run;
        let (measured, estimated) = (cycles[0].measured, cycles[0].estimated);
        println!(
            "{} {label}: {frames} frames, {trace_values} trace values, {mismatches} mismatches, \
             {measured} cycles for {estimated} estimated, in {simulator}{}",
            if *mismatches == 0 { "ok  " } else { "FAIL" },
            if stalls { " with stalls" } else { "" },
        );
        findings.iter().for_each(|finding| println!("     {finding}"));
        (designs, failed) = (designs + 1, failed + usize::from(*mismatches > 0));
    }
    anyhow::ensure!(designs > 0, "no design of the matrix matches --only");
    println!("{failed} of {designs} designs failed");
    Ok(failed == 0)
}

/// Runs the mixed and the directed frames as programs of one core, so that it compiles once.
fn simulate(
    description: Description,
    frames: u64,
    simulator: Simulator,
    stalls: bool,
) -> Result<Cosimulation> {
    let mixed = description.clone().with("stimulus", "mixed")?.with("frames", frames)?;
    let directed = description.with("stimulus", "directed")?.without("frames");
    let rtl = Rtl::described(&[mixed, directed])?;
    simulator.check_installed()?;
    let folder = tempfile::tempdir()?;
    rtl.write(folder.path())?;
    Ok(rtl.simulate(folder.path(), simulator, stalls)?)
}
