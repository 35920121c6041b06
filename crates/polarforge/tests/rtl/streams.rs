//! The ports under cocotb and cocotbext-axi; the scenarios are in `streams.py`.

use polarforge::Simulator;

use crate::support::{Outcome, Scratch};
use crate::{has, is_installed};

#[test]
fn the_ports_survive_stalls_resets_bad_frames_and_new_microcode() {
    let probe = ["python3", "-c", "import cocotb_tools.runner, cocotbext.axi"];
    if !(is_installed("the RTL stream test", "cocotb 2 and cocotbext-axi", &probe)
        && has(Simulator::Icarus))
    {
        return;
    }
    for flags in ["--pe 16 --arch native", "--pe 4 --arch native-interleaved"] {
        let scratch = Scratch::new();
        let common = format!("{flags} --cut cheapest --frames 6 --trace=false");
        scratch.run(&format!("rtl -n 64,16 -k 11 {common} --out core"));
        scratch.run(&format!("rtl -n 32 -k 20 {common} --seed 2 --out other"));
        scratch.write("streams.py", include_str!("streams.py"));
        let outcome = Outcome::of(scratch.program("python3").arg("streams.py"));
        let has_passed = outcome.stdout.contains("TESTS=6 PASS=6");
        assert!(outcome.code == Some(0) && has_passed, "{}\n{}", outcome.stdout, outcome.stderr);
    }
}
