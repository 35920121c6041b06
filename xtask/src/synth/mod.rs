//! `cargo xtask synth`: a core's size and speed on an ECP5, and its size on a Xilinx 7-series.

mod tool;

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use polarforge::{Description, Rtl};
use polarforge_rtl::{SOURCES, TOP_MODULE};
use rayon::prelude::*;
use serde::Serialize;
use serde_json::Value;

use tool::Tool;

const SEEDS: [u32; 3] = [1, 2, 3];
/// The constraint is out of reach on purpose, so that the tools never stop trying.
const PLACE_AND_ROUTE: &str = "--85k --speed 8 --out-of-context --timing-allow-fail --freq 200";
/// By default the placer minds wire length most, and pulls the few critical gates apart.
const TIMING_FIRST: &str = "--placer-heap-timingweight 200 --placer-heap-critexp 10";
/// Fences have done their work once the logic is mapped.
const FLATTEN: &str = "setattr -mod -unset keep_hierarchy; flatten; opt_clean";

#[derive(clap::Args)]
pub struct Args {
    /// The design file, as for `polarforge rtl`
    #[arg(long, value_name = "FILE")]
    design: PathBuf,
    /// Keep the netlist, logs and timing reports in this new folder
    #[arg(long, value_name = "DIR")]
    keep: Option<PathBuf>,
    /// Print one JSON document and nothing else
    #[arg(long)]
    json: bool,
}

#[derive(Serialize)]
struct Report {
    design: Value,
    device: &'static str,
    tools: [String; 2],
    /// With carry logic and distributed RAM.
    luts: u64,
    registers: u64,
    block_rams: u64,
    /// The median over the seeds.
    fmax_mhz: f64,
    fmax_mhz_by_seed: Vec<f64>,
    /// To decode one frame.
    cycles: u64,
    /// From one frame to the next.
    interval_cycles: u64,
    coded_mbps: f64,
    /// Yosys's cells by type.
    xilinx7: BTreeMap<String, u64>,
}

pub fn run(args: &Args) -> Result<()> {
    let rtl = Rtl::described(&[Description::from_file(&args.design)?])?;
    let (yosys, nextpnr) = (Tool::yosys()?, Tool::nextpnr()?);
    let scratch = tempfile::tempdir()?;
    let folder = args.keep.as_deref().unwrap_or(scratch.path());
    if let Some(keep) = &args.keep {
        fs::create_dir(keep).with_context(|| format!("cannot make {}", keep.display()))?;
    }
    SOURCES.iter().try_for_each(|(name, text)| fs::write(folder.join(name), text))?;

    let read = read_command(&rtl);
    let ecp5 = format!("{read}; synth_ecp5 -nowidelut; {FLATTEN}; write_json ecp5.json");
    yosys.run(folder, &["-q", "-l", "ecp5.log", "-p", &ecp5])?;
    // One job more than the seeds, so that two cores have two each.
    let jobs: Vec<_> = SEEDS.map(Some).into_iter().chain([None]).collect();
    let finish = |job: &Option<u32>| match job {
        Some(seed) => place_and_route(&nextpnr, folder, *seed),
        None => xilinx_statistics(&yosys, folder, &read),
    };
    let mut routed = jobs.par_iter().map(finish).collect::<Result<Vec<_>>>()?;
    let xilinx = routed.pop().expect("the last job is Xilinx");

    let fmax = |report: &Value| report["fmax"].as_object()?.values().next()?["achieved"].as_f64();
    let by_seed = routed.iter().map(|report| Some((fmax(report)? * 100.0).round() / 100.0));
    let by_seed: Vec<_> = by_seed.collect::<Option<_>>().context("nextpnr reported no fmax")?;
    let mut sorted = by_seed.clone();
    sorted.sort_by(f64::total_cmp);
    let fmax_mhz = sorted[SEEDS.len() / 2];
    let used = |cell: &str| {
        let count = routed[0]["utilization"][cell]["used"].as_u64();
        count.with_context(|| format!("nextpnr reported no {cell}"))
    };
    let (design, estimate) =
        (rtl.designs().next().expect("a core has a code"), &rtl.estimates()[0]);
    let coded_mbps = design.code().length() as f64 * fmax_mhz / estimate.interval_cycles as f64;
    let mut xilinx7: BTreeMap<String, u64> =
        serde_json::from_value(xilinx["design"]["num_cells_by_type"].clone())?;
    xilinx7.remove("$scopeinfo");
    let report = Report {
        design: design.to_json(),
        device: "LFE5U-85F, speed grade 8, out of context",
        tools: [yosys.version, nextpnr.version],
        luts: used("TRELLIS_COMB")?,
        registers: used("TRELLIS_FF")?,
        block_rams: used("DP16KD")?,
        fmax_mhz,
        fmax_mhz_by_seed: by_seed,
        cycles: estimate.cycles,
        interval_cycles: estimate.interval_cycles,
        coded_mbps: (coded_mbps * 10.0).round() / 10.0,
        xilinx7,
    };
    if args.json {
        print!("{}", polarforge_formats::json::to_text(&report));
    } else {
        println!("{}", design.title());
        let fields = serde_json::to_value(&report)?;
        let fields = fields.as_object().into_iter().flatten().skip(1);
        fields.for_each(|(key, value)| println!("{key:17} {value}"));
    }
    Ok(())
}

/// Reads the core with its fences, and fails on a latch.
fn read_command(rtl: &Rtl) -> String {
    let parameters = rtl.parameters().map(|(name, value)| format!("-G{name}={value} "));
    let files = SOURCES.iter().map(|(name, _)| format!(" {name}"));
    format!(
        "read_slang --best-effort-hierarchy {}--top {TOP_MODULE}{}; select -assert-none t:$*latch*",
        String::from_iter(parameters),
        String::from_iter(files)
    )
}

fn place_and_route(nextpnr: &Tool, folder: &Path, seed: u32) -> Result<Value> {
    let files = format!("--json ecp5.json --report seed-{seed}.json --log seed-{seed}.log");
    let line = format!("{PLACE_AND_ROUTE} {TIMING_FIRST} --seed {seed} {files}");
    nextpnr.run(folder, &Vec::from_iter(line.split(' ')))?;
    read_json(&folder.join(format!("seed-{seed}.json")))
}

fn xilinx_statistics(yosys: &Tool, folder: &Path, read: &str) -> Result<Value> {
    let synthesis = "synth_xilinx -family xc7 -flatten -noiopad -noclkbuf";
    let script = format!("{read}; {synthesis}; {FLATTEN}; tee -q -o xilinx.json stat -json");
    yosys.run(folder, &["-q", "-l", "xilinx.log", "-p", &script])?;
    read_json(&folder.join("xilinx.json"))
}

fn read_json(path: &Path) -> Result<Value> {
    let text =
        fs::read_to_string(path).with_context(|| format!("cannot read {}", path.display()))?;
    Ok(serde_json::from_str(&text)?)
}
