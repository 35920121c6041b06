//! The hardware view of list decoders: traces, diagnosis, cycles and memory.

use serde_json::{Value, json};

use crate::support::Scratch;

const CODE: &str = "-n 32 -k 12 --crc 6 --threads 1";
const TRACES: [&str; 4] = ["trace_llr", "trace_sums", "trace_survivors", "trace_metrics"];

/// The arguments of `check` for a device that wrote the set `device` with all its traces.
fn traced(extension: &str) -> String {
    let flags = ["--trace", "--trace-sums", "--trace-survivors", "--trace-metrics"];
    let files =
        flags.iter().zip(TRACES).map(|(flag, name)| format!(" {flag} device/{name}.{extension}"));
    format!("golden --output device/decoded.{extension}{}", files.collect::<String>())
}

fn explanations(report: &Value) -> Vec<&str> {
    let all = report["explanations"].as_array().unwrap();
    all.iter().map(|each| each["flags"].as_str().unwrap()).collect()
}

/// The worked example of `docs/list-decoding.md`.
#[test]
fn the_trace_holds_every_slot_of_every_step() {
    let scratch = Scratch::new();
    scratch.write("llr.txt", "3 -1 2 4\n");
    scratch.run(
        "vectors --construction mask:bits=0111 --decoder scl:list=2 --input llr.txt --trace \
         --format csv --out set",
    );
    let values = |name: &str| scratch.read(&format!("set/{name}.csv"));
    assert_eq!(values("trace_metrics"), "0,0,0,1,0,1,0,1\n");
    assert_eq!(values("trace_survivors"), "0,0,0,0,0,1,0,1\n");
    assert_eq!(values("decoded"), "0,0,0\n");
    let manifest = scratch.manifest("set");
    assert_eq!(manifest["files"]["trace_metrics"]["encoding"], "unsigned");
    assert_eq!(manifest["files"]["trace_metrics"]["value_bits"], 8);
    let record = json!({
        "step": "node", "start": 1, "level": 0, "file": "trace_metrics", "offset": 2, "list": 2,
        "paths": 2
    });
    assert!(manifest["trace"].as_array().unwrap().contains(&record));
}

#[test]
fn traces_of_every_list_decoder_read_back_in_every_format() {
    let designs = [
        ("hex", "--link uci -a 361 -e 1100 --decoder fast-scl:list=2 --threads 1".to_owned()),
        ("hex", "--link dci -a 20 -e 108 --ebn0=-3 --threads 1".to_owned()),
        ("bin", format!("{CODE} --decoder scl:list=3 --precoder pac:poly=133")),
        ("coe", format!("{CODE} --decoder adaptive-scl:list=4 --number-format sign-magnitude")),
        ("mif", format!("{CODE} --decoder fast-scl:list=1 --nodes sr+rate-c")),
        ("csv", format!("{CODE} --decoder fast-scl --quant float")),
        (
            "npy",
            format!(
                "{CODE} --decoder fast-scl --quant 16,16,0 --metric-bits 24 --metric-norm none"
            ),
        ),
    ];
    for (format, design) in designs {
        let scratch = Scratch::new();
        for set in ["golden", "device"] {
            scratch
                .run(&format!("vectors {design} --frames 6 --trace --format {format} --out {set}"));
        }
        let report = scratch.check(&traced(format));
        assert_eq!((&report["passed"], &report["traced_frames"]), (&json!(true), &json!(6)));
    }
}

#[test]
fn check_finds_each_list_option_from_a_trace() {
    let scratch = Scratch::new();
    let set = format!("vectors {CODE} --frames 30 --trace");
    scratch.run(&format!("{set} --decoder fast-scl:list=4 --out golden"));
    for flags in [
        "--decoder fast-scl:list=4 --metric-bits 4",
        "--decoder fast-scl:list=4 --metric-norm none",
        "--decoder fast-scl:list=4 --path-tie slot-bit --survivor-order in-place",
        "--decoder fast-scl:list=4,forks=1",
        "--decoder fast-scl:list=2",
    ] {
        scratch.run(&format!("{set} {flags} --out device"));
        let report = scratch.check(&format!("{} --threads 1", traced("hex")));
        let wanted = flags.trim_start_matches("--decoder fast-scl:list=4 ");
        assert!(explanations(&report).contains(&wanted), "{flags}: {report:#}");
    }
}

#[test]
fn check_finds_a_narrow_metric_from_the_output_alone() {
    let scratch = Scratch::new();
    let set = format!("vectors {CODE} --frames 200 --decoder scl:list=4");
    scratch.run(&format!("{set} --out golden"));
    scratch.run(&format!("{set} --metric-bits 3 --out device"));
    let report = scratch.check("golden --output device/decoded.hex --threads 1");
    assert!(explanations(&report).contains(&"--metric-bits 3"), "{report:#}");
}

#[test]
fn check_finds_a_very_narrow_metric_that_wraps() {
    let scratch = Scratch::new();
    let set = "vectors -n 64 -k 24 --crc 6 --precoder distributed-crc --decoder fast-scl:list=4 \
               --frames 60 --trace --threads 1";
    scratch.run(&format!("{set} --out golden"));
    scratch.run(&format!("{set} --metric-bits 4 --metric-overflow wrap --out device"));
    let report = scratch.check(&format!("{} --threads 1", traced("hex")));
    let wanted = "--metric-overflow wrap --metric-bits 4";
    assert!(explanations(&report).contains(&wanted), "{report:#}");
}

#[test]
fn a_list_on_the_architecture_of_an_sc_decoder_is_a_model() {
    let scratch = Scratch::new();
    let report = scratch.json(&format!("latency {CODE} --decoder fast-sc,fast-scl --arch srfsc"));
    let rows = &report["rows"];
    assert!(rows[0]["calibration"].is_string() && rows[1]["calibration"].is_null(), "{rows:#}");
    for arch in ["srfsc", "native", "native-interleaved"] {
        let design = format!("{CODE} --decoder fast-scl --arch {arch}");
        let note = format!("`{arch}` has no list decoder; the cycles are a model");
        assert!(scratch.run(&format!("latency {design}")).contains(&note), "{arch}");
        scratch.run(&format!("vectors {design} --frames 1 --out set"));
        let manifest = scratch.manifest("set");
        assert!(manifest["calibration"].is_null() && manifest["notes"].to_string().contains(&note));
    }
}

#[test]
fn a_wrong_metric_is_named_by_node_and_slot() {
    let scratch = Scratch::new();
    scratch
        .run(&format!("vectors {CODE} --decoder fast-scl:list=4 --frames 2 --trace --out golden"));
    let mut metrics: Vec<String> =
        scratch.read("golden/trace_metrics.hex").lines().map(Into::into).collect();
    metrics[4 + 3] = "fe".into();
    scratch.write("metrics.hex", metrics.join("\n"));
    let report = scratch.check("golden --output golden/decoded.hex --trace-metrics metrics.hex");
    let first = &report["first_trace_mismatch"];
    let found = ["file", "frame", "node", "list", "slot", "actual"].map(|key| first[key].clone());
    assert_eq!(Value::from(found.to_vec()), json!(["trace_metrics", 0, 1, 4, 3, "254"]));
}

#[test]
fn directed_frames_expose_the_faults_of_a_sorter() {
    let scratch = Scratch::new();
    scratch.run(
        "vectors -n 16 -k 8 --crc 0xb --decoder fast-scl:list=2 --stimulus directed --out set",
    );
    let score = &scratch.manifest("set")["score"];
    for name in ["sorter-comparison", "sorter-input-order", "survivor-slots"] {
        let finding = score["items"].as_array().unwrap().iter().find(|item| item["name"] == name);
        assert!(finding.is_some_and(|finding| finding["frame"].is_u64()), "{name}: {score:#}");
    }
}

#[test]
fn cycles_add_the_sorter_and_memory_follows_zheng() {
    let rows = Scratch::new().json(
        "latency -n 1024 -k 512 --crc 16 --quant 6,4,0 --decoder sc,scl:list=32 --arch list \
         --sorter radix,bitonic:stages=4",
    )["rows"]
        .take();
    let number = |row: usize, key: &str| rows[row][key].as_u64().unwrap();
    // Semi-parallel SC takes 2N + (N/P)·log2(N/4P) cycles, and a list sorts once for each free bit.
    assert_eq!([0, 2, 3].map(|row| number(row, "cycles")), [2080, 2080 + 528, 2080 + 6 * 528]);
    assert_eq!(number(3, "time_steps"), 2046 + 528);
    assert_eq!((number(3, "sort_cycles"), number(3, "comparators")), (6 * 528, 21 * 32));
    assert_eq!(number(2, "memory_bits"), 268_064);
    assert_eq!(number(2, "sized_memory_bits"), 268_064 - 2 * 1024 + 32 * 8);
    assert!(rows[0].get("memory_bits").is_none());
}

#[test]
fn the_default_metric_is_wide_enough_for_long_nodes() {
    let scratch = Scratch::new();
    let design = "-n 4096 -k 1024 --crc 11 --decoder fast-scl:list=4 --quant 5,4,0 --pe unlimited";
    assert_eq!(scratch.json(&format!("latency {design}"))["rows"][0]["metric_bits"], 10);
    let [auto, narrow, widest] = ["auto", "7", "24"].map(|bits| {
        let run = format!("sim {design} --metric-bits {bits} --ebn0 1 --frames 256 --threads 1");
        scratch.json(&run)["points"][0]["frame_errors"].as_u64().unwrap()
    });
    assert!(auto == widest && narrow > 2 * auto, "{auto} {narrow} {widest}");
}

#[test]
fn an_adaptive_decoder_takes_the_cycles_of_all_its_passes_at_most() {
    let decoders = "fast-sc,fast-scl:list=2,fast-scl:list=4,adaptive-scl:list=4";
    let rows = Scratch::new()
        .json(&format!("latency -n 256 -k 100 --crc 11 --arch list --decoder {decoders}"))["rows"]
        .take();
    let cycles = [0, 1, 2, 3].map(|row| rows[row]["cycles"].as_u64().unwrap());
    assert_eq!(cycles[3], cycles[..3].iter().sum::<u64>());
    assert_eq!(rows[3]["first_pass_cycles"], cycles[0]);
}

#[test]
fn nodes_are_labelled_and_only_list_designs_record_list_keys() {
    let scratch = Scratch::new();
    let labels = |decoder: &str| {
        let report = scratch.json(&format!("schedule -n 128 -k 64 --decoder {decoder}"));
        assert_eq!(report["design"]["arch"], "list");
        report["nodes"].as_array().unwrap().iter().all(|node| node["exact"] == true)
    };
    assert!(labels("scl") && labels("fast-scl:forks=exact --nodes fast-ssc"));
    assert!(!labels("fast-scl:forks=exact") && !labels("fast-scl --nodes fast-ssc"));
    let report = scratch.json("schedule -n 128 -k 64 --path-tie highest");
    assert!(
        report["design"].get("path-tie").is_none() && report["nodes"][0].get("exact").is_none()
    );
}

#[test]
fn bad_list_settings_are_refused_by_name() {
    let scratch = Scratch::new();
    for (flags, part) in [
        ("--decoder scl:list=0", "from 1 to 1024"),
        ("--decoder scl:list=1025", "from 1 to 1024"),
        ("--decoder scl:forks=2", "forks"),
        ("--decoder fast-scl:spc-forks=many", "`spc-forks`"),
        ("--decoder fast-scl:early-stop=1", "`early-stop`"),
        ("--decoder adaptive-scl", "needs `crc`"),
        ("--decoder scl --metric-bits 25", "from 2 to 24"),
        ("--decoder scl --sorter bitonic:stages=0", "from 1 to"),
        ("--decoder scl:list=1024 -n 65536", "512 paths at most"),
    ] {
        let length = if flags.contains("-n ") { "" } else { "-n 64" };
        scratch.assert_refused(&format!("latency {length} -k 32 {flags}"), &[part]);
    }
    scratch.run("vectors -n 16 -k 8 --frames 1 --out set");
    scratch.assert_refused(
        "check set --output set/decoded.hex --trace-metrics set/decoded.hex",
        &["no list"],
    );
}
