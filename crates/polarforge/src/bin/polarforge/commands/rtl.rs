use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::Result;
use polarforge::{Cosimulation, Description, Rtl, Simulator, TableFormat};
use serde_json::{Value, json};

use crate::design_flags::{DesignFlags, WITH_SET};
use crate::output::{self, named};

#[derive(clap::Args)]
#[command(after_help = "\
-n and -k take comma lists: the core gets a program for each combination.

Examples:
  polarforge rtl -n 1024 -k 512 --cut cheapest --out core
  polarforge rtl -n 128 -k 64 --pe 16 --frames 20 --out core --run icarus
  polarforge rtl -n 256,512 -k 64,128 --arch native-interleaved --out core
  polarforge rtl --design design.toml --also short.toml --out core --run verilator --stall")]
pub struct Args {
    /// The folder to write: new, empty, or an earlier core
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// Add the codes of another design file as further programs; flags override it too
    #[arg(long, value_name = "FILE")]
    also: Vec<PathBuf>,
    /// Simulate the core, and compare its output, trace and cycles with the model
    #[arg(long, value_name = "SIMULATOR", value_parser = named::<Simulator>())]
    run: Option<Simulator>,
    /// Pause both streams at random in that simulation
    #[arg(long, requires = "run")]
    stall: bool,
    /// Print one JSON document and nothing else
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    design: DesignFlags<WITH_SET>,
}

pub fn run(args: &Args) -> Result<ExitCode> {
    let mut descriptions = vec![args.design.description()?];
    // The flags that name the first code must not rename the others.
    let mut common = args.design.clone();
    for key in ["n", "k", "e", "crc", "construction", "schedule"] {
        common.take(key);
    }
    for file in &args.also {
        descriptions.push(common.over(Description::from_file(file)?)?);
    }
    let rtl = Rtl::described(&descriptions)?;
    args.run.map(Simulator::check_installed).transpose()?;
    let record = rtl.write(&args.out)?;
    let run = args.run.map(|simulator| rtl.simulate(&args.out, simulator, args.stall));
    let run = run.transpose()?;
    if args.json {
        output::print_json(&report(record, run.as_ref()))?;
    } else {
        let title = format!("Wrote a core to {}", args.out.display());
        output::print(&rtl.summary(&title, TableFormat::default()))?;
        run.as_ref().map(|run| output::print(&verdict(run, &args.out))).transpose()?;
    }
    Ok(ExitCode::from(u8::from(run.is_some_and(|run| run.mismatches > 0))))
}

/// The record of the core, and what a run found. The cycles at the top are those of program 0.
fn report(mut record: Value, run: Option<&Cosimulation>) -> Value {
    let codes = record["codes"].as_array_mut().expect("a record lists its codes");
    for (program, code) in codes.iter_mut().enumerate() {
        code["cycles_measured"] = json!(run.map(|run| run.cycles[program].measured));
    }
    let frames: u64 = codes.iter().filter_map(|code| code["frames"].as_u64()).sum();
    for key in ["cycles_estimated", "cycles_measured", "interval_estimated"] {
        record[key] = record["codes"][0][key].clone();
    }
    record["interval_measured"] = json!(run.and_then(|run| run.interval_measured));
    record["frames"] = frames.into();
    record["mismatches"] = json!(run.map(|run| run.mismatches));
    record["trace_values"] = json!(run.map(|run| run.trace_values));
    record["findings"] = json!(run.map_or(&[][..], |run| &run.findings));
    record
}

fn verdict(run: &Cosimulation, out: &Path) -> String {
    let Cosimulation { frames, mismatches, trace_values, .. } = run;
    let mut text = format!(
        "\nSimulated {frames} frames and compared {trace_values} trace values: {mismatches} \
         mismatches\n"
    );
    for (program, cycles) in run.cycles.iter().enumerate() {
        let (measured, estimated) = (cycles.measured, cycles.estimated);
        text += &format!("Program {program}: {measured} cycles measured, {estimated} estimated\n");
    }
    if let Some(interval) = run.interval_measured {
        text += &format!("At full rate a frame takes {interval:.1} cycles\n");
    }
    text.extend(run.findings.iter().map(|finding| format!("Mismatch: {finding}\n")));
    if *mismatches > 0 {
        let out = polarforge_report::terminal_text(&out.display().to_string()).to_string();
        text += &format!("`polarforge check golden --output output.hex` in {out} may say why\n");
    }
    text
}
