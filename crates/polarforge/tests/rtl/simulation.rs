use polarforge::Simulator;

use crate::support::Scratch;
use crate::{WIDE_NODES, has};

fn assert_matches(scratch: &Scratch, flags: &str) -> serde_json::Value {
    let report = scratch.json(&format!("rtl --out core {flags}"));
    assert_eq!(report["mismatches"], 0, "{flags}");
    assert!(report["trace_values"].as_u64().unwrap() > 0);
    for code in report["codes"].as_array().unwrap() {
        assert_eq!(code["cycles_measured"], code["cycles_estimated"], "{flags}");
    }
    report
}

#[test]
fn small_designs_match_in_icarus() {
    if !has(Simulator::Icarus) {
        return;
    }
    let scratch = Scratch::new();
    for flags in [
        "-n 32 -k 16 --pe 4 --quant 3,2,0 --frames 20",
        "-n 64 -k 32 --pe 16 --cut cheapest --stimulus directed",
        "-n 64 -k 30 --crc 6 --pe 8 --decoder sc --quant 8,6,2 --frames 8 --stall",
        "-n 16 -k 15,16 --pe 16 --frames 3",
        "-n 2,8,32 -k 1,2 --pe 16 --arch native-interleaved --frames 6 --stall",
        &format!("--construction {WIDE_NODES} --pe 16 --frames 20"),
        &format!("--construction {WIDE_NODES} --pe 4 --nodes sr+rate-c --frames 20"),
    ] {
        assert_matches(&scratch, &format!("{flags} --run icarus"));
    }
}

#[test]
fn nodes_beyond_the_lanes_match() {
    if !has(Simulator::Icarus) {
        return;
    }
    let scratch = Scratch::new();
    let code = format!("--construction {WIDE_NODES} --quant 5,4,0");
    scratch.write("nodes.json", scratch.run(&format!("schedule {code} --pe unlimited --json")));
    assert_matches(
        &scratch,
        &format!("{code} --schedule nodes.json --pe 4 --frames 20 --run icarus"),
    );
}

#[test]
fn the_named_designs_match_at_their_pace_in_verilator() {
    if !has(Simulator::Verilator) {
        return;
    }
    let scratch = Scratch::new();
    for name in ["low-latency", "high-throughput"] {
        let file = format!("{}/../../testvectors/{name}/design.toml", env!("CARGO_MANIFEST_DIR"));
        scratch.write("design.toml", std::fs::read(file).unwrap());
        let report = assert_matches(&scratch, "--design design.toml --frames 200 --run verilator");
        assert_eq!(report["frames"], 200);
        assert_eq!(report["parameters"]["NODE_LENGTH"], 0);
        let measured = report["interval_measured"].as_f64().unwrap();
        assert_eq!(measured.ceil(), report["interval_estimated"].as_f64().unwrap());
        // What the testbench wrote is a device's output like any other.
        assert_eq!(scratch.check("core/golden --output core/output.hex")["mismatches"], 0);
    }
}

#[test]
fn the_node_unit_matches_under_stalls_in_verilator() {
    if has(Simulator::Verilator) {
        let flags = "-n 64,256 -k 20,60 --pe 16 --arch native-interleaved --frames 50 --stall";
        assert_matches(&Scratch::new(), &format!("{flags} --run verilator"));
    }
}
