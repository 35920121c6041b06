use crate::support::Scratch;

#[test]
fn a_core_replaces_only_an_earlier_core() {
    let scratch = Scratch::new();
    scratch.write("mine/notes.txt", "keep");
    scratch.assert_refused("rtl -n 32 -k 16 --out mine", &["notes.txt", "not overwritten"]);

    scratch.run("rtl -n 32,64 -k 16 --pe 8 --frames 2 --out core");
    scratch.write("core/wrapper.sv", "keep");
    scratch.run("rtl -n 32 -k 8 --pe 8 --frames 2 --out core");
    assert_eq!(scratch.read("core/wrapper.sv"), "keep");
    assert!(!scratch.path("core/golden-1").exists());
    assert_eq!(scratch.manifest("core/golden")["design"]["k"], 8);

    for added in ["hdl/mine.sv", "golden/mine.txt"] {
        scratch.write(&format!("core/{added}"), "keep");
        scratch.assert_refused("rtl -n 32 -k 8 --out core", &[added, "would be lost"]);
        std::fs::remove_file(scratch.path(&format!("core/{added}"))).unwrap();
    }

    let ram = scratch.read("core/hdl/polar_ram.sv");
    scratch.write("core/hdl/polar_ram.sv", ram.clone() + "// my macro\n");
    scratch.assert_refused("rtl -n 32 -k 8 --out core", &["hdl/polar_ram.sv", "was edited"]);
    scratch.write("core/hdl/polar_ram.sv", ram.replace('\n', "\r\n"));
    scratch.run("rtl -n 32 -k 8 --frames 2 --out core");
}

#[test]
fn further_design_files_become_further_programs() {
    let scratch = Scratch::new();
    scratch.write("short.toml", "n = 32\nk = 10\ncrc = \"6\"\n");
    let report = scratch.json("rtl -n 64,128 -k 40 --pe 8 --frames 2 --also short.toml --out core");
    let codes = report["codes"].as_array().unwrap();
    let lengths: Vec<_> = codes.iter().map(|code| code["design"]["n"].as_u64().unwrap()).collect();
    assert_eq!(lengths, [64, 128, 32]);
    assert_eq!(report["parameters"]["LENGTH"], 128);
    assert_eq!(report["frames"], 6);
    assert!(report["mismatches"].is_null() && report["cycles_measured"].is_null());
}

#[test]
fn the_listing_and_data_sheet_are_stable() {
    let scratch = Scratch::new();
    scratch.run("rtl -n 32 -k 16 --pe 8 --frames 1 --out core");
    insta::assert_snapshot!("listing", scratch.read("core/microcode.lst"));
    insta::assert_snapshot!("data_sheet", scratch.read("core/README.md"));
}
