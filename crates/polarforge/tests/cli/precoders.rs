//! Precoders through the commands: a set of each is self-contained, and `check` follows it.

use serde_json::json;

use crate::data_files::{lines, values};
use crate::support::Scratch;

const PRECODERS: [&str; 6] = [
    "--construction rm --precoder pac:poly=133",
    "--construction rm-polar --precoder pac-feedback",
    "--crc 6 --precoder segmented-crc",
    "--crc 11 --precoder distributed-crc+masked-crc:mask=0x5a",
    "--crc 6 --precoder parity-check:bits=4",
    "--precoder dynamic:path=equations.txt",
];

#[test]
fn a_set_of_each_precoder_replays_from_its_manifest_alone() {
    for flags in PRECODERS {
        let scratch = Scratch::new();
        scratch.write("equations.txt", "u32 = u31 + 1\nu48 = u31 + u47\n");
        let frames = "--decoder fast-scl:list=4 --stimulus awgn --ebn0 7 --frames 8";
        scratch.run(&format!("vectors -n 64 -k 22 {flags} {frames} --out set"));
        std::fs::remove_file(scratch.path("equations.txt")).unwrap();
        let set = values(&scratch, "set");
        assert_eq!(set["decoded"], set["payload"], "{flags}");
        let codewords = scratch.run("encode --design set --input set/payload.hex");
        assert_eq!(codewords, lines(&set["codeword"], ""), "{flags}");
        scratch.run("decode --design set --input set/llr.hex --engine reference --out device.txt");
        assert_eq!(scratch.check("set --output device.txt")["passed"], true, "{flags}");
    }
}

#[test]
fn each_precoder_has_the_same_error_counts_on_both_engines() {
    let scratch = Scratch::new();
    scratch.write("equations.txt", "u32 = u31 + 1\nu48 = u31 + u47\n");
    for flags in PRECODERS {
        let sim =
            format!("sim -n 64 -k 22 {flags} --decoder fast-sc,scl:list=2 --ebn0 2 --errors 20");
        let points = |engine| scratch.json(&format!("{sim} --engine {engine}"))["points"].take();
        let counted = points("auto");
        assert_eq!(counted, points("reference"), "{flags}");
        assert!(counted[1]["fer"].as_f64().unwrap() < 0.6, "{flags}: {counted}");
    }
}

#[test]
fn construct_names_dynamic_and_crc_positions() {
    let scratch = Scratch::new();
    let pac = scratch.json("construct -n 8 -k 4 --construction rm --precoder pac:poly=7");
    assert_eq!([&pac["info_set"], &pac["dynamic_set"]], [&json!([3, 5, 6, 7]), &json!([4])]);
    let segmented = scratch.json("construct -n 8 -k 4 --crc 0x3 --precoder segmented-crc");
    assert_eq!(segmented["info_set"], json!([2, 3, 4, 5, 6, 7]));
    assert_eq!([&segmented["crc_set"], &segmented["crc_bits"]], [&json!([4, 7]), &json!(2)]);
}
