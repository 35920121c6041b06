use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Result, bail};
use polarforge::{Description, Design, GoldenSet, Input};
use polarforge_design::{Group, KEYS};
use polarforge_formats::frames::{InputFormat, VcdSignals};
use polarforge_report::terminal_text;
use polarforge_vectors::{Check, DeviceFiles, Feed, Report, SetWriter, Stated, StoredSet};

use super::frame_io::input_format;
use crate::design_flags::{DesignFlags, WITH_FILES};
use crate::output::{self, Progress, named};

#[derive(clap::Args)]
#[command(after_help = "\
The design is the set's. Design flags state differences that you know of, and the search starts
from there; --bit-lanes and --lane-order describe the device's file. Exit status 1 means a mismatch.

Examples:
  polarforge check golden --output device.hex
  polarforge check golden --output device.hex --trace device_llr.hex --distinguish rivals
  polarforge check golden --output device.hex --trace-metrics device_metrics.hex
  polarforge check golden --stage codeword --output encoder.hex
  polarforge check golden --output run.vcd --signal dut.m_axis_tdata --valid dut.m_axis_tvalid")]
pub struct Args {
    /// The golden set's folder
    #[arg(value_name = "DIR")]
    set: PathBuf,
    /// The device's decoded bits: hex or binary words, 0/1 lines, CSV, .npy or a VCD
    #[arg(long, value_name = "FILE")]
    output: PathBuf,
    /// Compare --output with this file of the set, such as codeword or llr_decoder, to verify one
    /// block alone
    #[arg(long, value_name = "NAME", conflicts_with_all = ["trace", "trace_sums", "trace_survivors", "trace_metrics", "crc_ok", "input", "distinguish"])]
    stage: Option<String>,
    /// The output's format [default: by its name and first bytes]
    #[arg(long, value_name = "FORMAT", value_parser = input_format(), visible_alias = "input-format")]
    output_format: Option<InputFormat>,
    /// The device's LLRs of each step, laid out like trace_llr; whole frames from the first
    #[arg(long, value_name = "FILE")]
    trace: Option<PathBuf>,
    /// The device's partial sums of each step, laid out like trace_sums
    #[arg(long, value_name = "FILE")]
    trace_sums: Option<PathBuf>,
    /// For a list, the slot that each survivor came from, laid out like trace_survivors
    #[arg(long, value_name = "FILE")]
    trace_survivors: Option<PathBuf>,
    /// For a list, the path metrics after each node, laid out like trace_metrics
    #[arg(long, value_name = "FILE")]
    trace_metrics: Option<PathBuf>,
    /// The device's CRC verdicts, one a frame
    #[arg(long, value_name = "FILE")]
    crc_ok: Option<PathBuf>,
    /// The real LLRs that the set was made from, so that quantiser options can be searched
    #[arg(long, value_name = "FILE")]
    input: Option<PathBuf>,
    /// How the set's frames reach the device
    #[arg(long, value_name = "FEED", value_parser = named::<Feed>(), default_value = "stored")]
    feed: Feed,
    /// If several explanations fit, write frames that tell them apart as a set in this folder
    #[arg(long, value_name = "DIR")]
    distinguish: Option<PathBuf>,
    /// Print one JSON document and nothing else
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    waveform: Waveform,
    #[command(flatten)]
    design: DesignFlags<WITH_FILES>,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Waveform")]
struct Waveform {
    /// The output word in a VCD: a dotted path, or a unique end of one
    #[arg(long, value_name = "NAME", requires = "valid")]
    signal: Option<String>,
    /// Its valid strobe
    #[arg(long, value_name = "NAME", requires = "signal")]
    valid: Option<String>,
    /// A ready signal that must be 1 as well
    #[arg(long, value_name = "NAME", requires = "signal")]
    ready: Option<String>,
    /// The clock [default: the nearest signal named like one]
    #[arg(long, value_name = "NAME", requires = "signal")]
    clock: Option<String>,
}

impl Args {
    fn device_files(&self) -> DeviceFiles {
        let Waveform { signal, valid, ready, clock } = &self.waveform;
        let mut files = DeviceFiles::new(&self.output);
        files.format = self.output_format;
        files.signals = (signal.clone().zip(valid.clone())).map(|(data, valid)| VcdSignals {
            data,
            valid,
            clock: clock.clone(),
            ready: ready.clone(),
        });
        (files.trace, files.trace_sums, files.crc_ok) =
            (self.trace.clone(), self.trace_sums.clone(), self.crc_ok.clone());
        (files.trace_survivors, files.trace_metrics) =
            (self.trace_survivors.clone(), self.trace_metrics.clone());
        files
    }
}

/// A design file says how the device decodes. Where it is silent on files, the set speaks.
fn stated_design(file: Description, set: &StoredSet) -> Result<Design> {
    let file_keys = KEYS.iter().filter(|key| key.group == Group::Files);
    let mut settings = file_keys.filter_map(|key| Some((key.name, set.design().value(key.name)?)));
    let file = settings.try_fold(file, |file, (key, value)| file.with_default(key, value))?;
    Ok(file.with_default("quant", GoldenSet::DEFAULT_QUANT)?.resolve()?)
}

pub fn run(args: &Args) -> Result<ExitCode> {
    let set = StoredSet::open(&args.set)?;
    if let Some(folder) = &args.distinguish {
        SetWriter::check_folder(folder)?;
        if folder.canonicalize().ok() == set.folder().canonicalize().ok() {
            bail!("`--distinguish` would overwrite the set being checked; give another folder");
        }
    }
    let mut stated = Stated::default();
    stated.design = args.design.file()?.map(|file| stated_design(file, &set)).transpose()?;
    (stated.keys, stated.feed, stated.input) =
        (args.design.given(), args.feed, args.input.as_ref().map(Input::new));
    let check = Check::new(&set, args.device_files(), stated)?;
    let report = if let Some(stage) = &args.stage {
        check.run_stage(stage)?
    } else {
        let progress = Progress::new();
        check.run(&|done, total| progress.show("designs tried", done, total))?
    };
    if let (Some(folder), Some(frames)) = (&args.distinguish, report.distinguishing_set()) {
        GoldenSet::new(check.design())
            .with_testbenches_of(set.folder())
            .write_frames(&frames, folder)?;
    }
    if args.json {
        output::print_report(check.design(), &report)?;
    } else {
        output::print(
            &lines(args, check.design(), &report)
                .iter()
                .map(|line| terminal_text(line) + "\n")
                .collect::<String>(),
        )?;
    }
    Ok(ExitCode::from(u8::from(!report.passed)))
}

fn lines(args: &Args, design: &Design, report: &Report) -> Vec<String> {
    let mut lines = vec![format!("Check against {}", design.title()), String::new()];
    if report.passed {
        let traced = if report.traced_frames > 0 {
            format!(", {} with their trace", report.traced_frames)
        } else {
            String::new()
        };
        lines.push(format!("PASS: all {} frames match{traced}.", report.frames));
        lines.extend(report.remarks.iter().cloned());
        return lines;
    }
    lines.extend(differences(report, args.stage.is_some()));
    if args.stage.is_none() {
        lines.push(String::new());
        lines.extend(diagnosis(args, report));
    }
    lines
}

/// A stage's values need not be bits.
fn differences(report: &Report, of_stage: bool) -> Vec<String> {
    let (values, place) = if of_stage { ("values", "index") } else { ("bits", "bit") };
    let mut lines = vec![format!(
        "FAIL: {} of {} frames differ, in {} output {values}.",
        report.mismatches,
        report.frames.max(report.device_frames),
        report.bit_mismatches
    )];
    if report.device_frames != report.frames {
        lines.push(format!(
            "The device gave {} frames, and the set has {}.",
            report.device_frames, report.frames
        ));
    }
    lines.extend(report.constant_output.map(|bit| format!("The device gave no bit but {bit}.")));
    if report.unknown_bits > 0 {
        lines.push(format!("{} {values} are x or z.", report.unknown_bits));
    }
    lines.extend(report.first_mismatch.as_ref().map(|first| {
        let kind = first.frame_kind.as_ref().map(|kind| format!(" ({kind})")).unwrap_or_default();
        format!(
            "First in {}: frame {}{kind}, {place} {}: expected {}, got {}.",
            first.file, first.frame, first.bit, first.expected, first.actual
        )
    }));
    lines.extend(report.first_trace_mismatch.as_ref().map(|first| {
        let segment = first.segment.map(|number| format!(", segment {number}")).unwrap_or_default();
        let slot = first.slot.zip(first.list).map(|(slot, list)| format!(", slot {slot} of {list}"));
        format!(
            "First in {}: frame {}{segment}, step {} ({}), node {}, level {}{}, index {}: expected {}, got {}.",
            first.file, first.frame, first.step, first.operation, first.node, first.level, slot.unwrap_or_default(), first.index, first.expected, first.actual
        )
    }));
    lines.extend(report.remarks.iter().cloned());
    lines
}

fn diagnosis(args: &Args, report: &Report) -> Vec<String> {
    if report.explanations.is_empty() {
        let advice = if report.first_trace_mismatch.is_some() {
            ""
        } else {
            " A --trace finds the first wrong step."
        };
        return vec![format!(
            "No explanation fits: no option, pair of options, cut or output slip gives this output.{advice}"
        )];
    }
    let mut lines = vec![match report.explanations.len() {
        1 => "The model matches the device with:".into(),
        count => format!("The model matches the device with any of these {count}:"),
    }];
    lines.extend(
        report
            .explanations
            .iter()
            .enumerate()
            .map(|(number, each)| format!("  [{number}] {}", each.summary)),
    );
    match (report.distinguishing_frames.len(), &args.distinguish) {
        (0, _) => {}
        (count, None) => lines.push(format!("{count} frame(s) tell them apart. Add --distinguish DIR to write them as a set.")),
        (count, Some(folder)) => lines.push(format!("Wrote {count} frame(s) that tell them apart to {}. Run the device on them and check again.", folder.display())),
    }
    lines.extend(
        report
            .indistinguishable
            .iter()
            .map(|group| format!("No channel words were found that tell {group:?} apart.")),
    );
    lines
}
