//! Outputs pinned as text.

use std::fmt::Write;

use insta::assert_snapshot;

use crate::data_files::{count, lines, text, values};
use crate::support::{ARCHITECTURE, Scratch};

fn bits(row: &[f32]) -> String {
    lines(&[row.into()], "").trim_end().into()
}

fn words(row: &[f32]) -> String {
    row.iter().map(|word| format!("{word:4}")).collect()
}

/// A change here changes users' golden sets: the same design and seed must always give these.
#[test]
fn frames_of_each_stimulus() {
    let scratch = Scratch::new();
    for stimulus in ["awgn", "stress", "mixed"] {
        let mut report = String::new();
        for quant in ["6,4,0", "9,7,2"] {
            let flags = format!("-n 16 -k 6 --crc 0x7 --quant {quant} --stimulus {stimulus}");
            scratch.run(&format!("vectors {flags} --frames 6 --out set"));
            let set = values(&scratch, "set");
            writeln!(report, "{flags}\npayload {:64}  decoded crc_ok", "llr").unwrap();
            for (frame, llr) in set["llr"].iter().map(|row| words(row)).enumerate() {
                let [payload, decoded, crc_ok] =
                    ["payload", "decoded", "crc_ok"].map(|file| bits(&set[file][frame]));
                writeln!(report, "{payload}  {llr}  {decoded}  {crc_ok}").unwrap();
            }
            report.push('\n');
        }
        assert_snapshot!(format!("frames_{stimulus}"), report);
    }
}

/// Unquantised LLRs show a change in the noise that rounding would hide. This is as binding.
#[test]
fn float_frames_far_into_a_set() {
    let scratch = Scratch::new();
    let frames = "--seed 12345678901 --first-frame 5000000000 --frames 4";
    scratch.run(&format!("vectors -n 8 -k 4 --quant float {frames} --format csv --out set"));
    assert_snapshot!(scratch.read("set/llr.csv"));
}

#[test]
fn a_trace_by_step() {
    let scratch = Scratch::new();
    scratch.run("vectors -n 32 -k 12 --nodes fast-ssc+rate-c --frames 1 --trace --out set");
    let set = values(&scratch, "set");
    let mut report = format!("channel{}\n", words(&set["llr"][0]));
    let mut shown = 0;
    for step in scratch.manifest("set")["trace"].as_array().unwrap() {
        let (file, start) = (text(&step["file"]), count(&step["start"]));
        let row = &set[file][0][count(&step["offset"])..][..1 << count(&step["level"])];
        let output = if file == "trace_llr" { words(row) } else { format!("   {}", bits(row)) };
        let (name, end) = (text(&step["step"]), start + row.len());
        writeln!(report, "{name:7} {start:2}..{end:2} {output}").unwrap();
        shown += row.len();
    }
    assert_eq!(shown, set["trace_llr"][0].len() + set["trace_sums"][0].len());
    assert_snapshot!(report);
}

fn transcript(commands: &[&str]) -> String {
    let scratch = Scratch::new();
    scratch.write("mine.toml", ARCHITECTURE);
    commands.iter().map(|line| format!("$ polarforge {line}\n{}\n", scratch.run(line))).collect()
}

#[test]
fn a_code() {
    let report = transcript(&["construct -n 32 -k 10 --crc 6"]);
    assert_snapshot!(report);
}

#[test]
fn schedules() {
    let report = transcript(&[
        "schedule -n 128 -k 64 --pe unlimited",
        "schedule -n 64 -k 32 --nodes fast-ssc --format markdown",
        "schedule -n 64 -k 32 --cut cheapest --arch file:path=mine.toml --format csv",
        "schedule -n 32 -k 16 --steps",
    ]);
    assert_snapshot!(report);
}

#[test]
fn latency_tables() {
    let report = transcript(&[
        "latency -n 1024 -k 256,512,768 --arch srfsc,srfsc-merged",
        "latency -n 128 -k 64 --nodes fast-ssc,sr --arch srfsc --format markdown",
        "latency -n 128 -k 64 --pe 8,unlimited --arch file:path=mine.toml --format csv",
        "latency -n 32 -k 16 --arch srfsc-merged --steps",
    ]);
    assert_snapshot!(report);
}

#[test]
fn links_and_precoders() {
    let report = transcript(&[
        "construct --link uci -a 12 -e 48",
        "construct --link dci -a 12 -e 54",
        "construct -n 32 -k 8 --crc 6 --construction rm --precoder distributed-crc+pac",
        "latency --link uci -a 400 -e 1087,1088 --quant 6,4,0 --format csv",
        "vectors --link dci -a 20 -e 108 --quant 7,5,1 --frames 2 --out set",
    ]);
    assert_snapshot!(report);
}

/// As binding as the frames of a plain code.
#[test]
fn every_stage_of_a_link() {
    let scratch = Scratch::new();
    let mut report = String::new();
    for link in ["uci -a 12 -e 35", "dci -a 9 -e 54 --rnti 0x4601"] {
        scratch.run(&format!("vectors --link {link} --ebn0 5 --frames 1 --out set"));
        let set = values(&scratch, "set");
        writeln!(report, "--link {link}").unwrap();
        for stage in scratch.manifest("set")["stages"].as_array().unwrap() {
            let (file, row) = (text(&stage["file"]), &set[text(&stage["file"])][..1]);
            let separator = if file.starts_with("llr") { " " } else { "" };
            write!(report, "{file:21}{}", lines(row, separator)).unwrap();
        }
        report.push('\n');
    }
    assert_snapshot!(report);
}
