//! Error rates of 5G links.

use crate::support::Scratch;

const DCI: &str = "sim --link dci -a 2 -e 108 --decoder fast-scl:list=2 --esn0 -5";

/// Robert Maunder's polar-3gpp-matlab gives 0.2498 from 1000 block errors, with L = 8.
#[test]
fn bch_matches_the_published_curve() {
    let point = &Scratch::new().points("sim --link bch --esn0 -9.5 --errors 400")[0];
    let [fer, ebn0] = ["fer", "ebn0"].map(|key| point[key].as_f64().unwrap());
    let deviation = 0.2498 * (0.75_f64 * (1.0 / 400.0 + 1.0 / 1000.0)).sqrt();
    assert!((fer - 0.2498).abs() < 3.0 * deviation, "{fer}");
    assert!((ebn0 - (-9.5 + 10.0 * (432.0_f64 / 32.0).log10())).abs() < 1e-9);
}

#[test]
fn a_frame_that_fails_its_crc_is_lost_even_with_the_right_payload() {
    let scratch = Scratch::new();
    scratch.run(&format!("{DCI} --errors 60 --keep-failures lost.hex"));
    let index: serde_json::Value = serde_json::from_str(&scratch.read("lost.hex.json")).unwrap();
    let lost = index["frames"].as_array().unwrap();
    assert!(lost.iter().any(|frame| frame["bit_errors"] == 0));
    let replayed = scratch.json("nr decode --design lost.hex.json --input lost.hex");
    assert_eq!(replayed["crc_ok"], serde_json::json!(vec![false; 60]));
}

#[test]
fn undetected_errors_are_wrong_payloads_that_pass_in_shards_too() {
    let scratch = Scratch::new();
    let uci = "sim --link uci -a 12 -e 48 --quant 6,5,1 --esn0 -4 --errors 200";
    let whole = scratch.points(&format!("{uci} --keep-failures lost.hex --max-failures 200"));
    let replayed = scratch.json("nr decode --design lost.hex.json --input lost.hex");
    let passing = replayed["crc_ok"].as_array().unwrap().iter().filter(|ok| **ok == true).count();
    assert!(passing > 0 && whole[0]["undetected_errors"] == passing, "{whole:?}");

    for shard in 1..=2 {
        scratch.run(&format!("{uci} --shard {shard}/2 --out {shard}.json"));
    }
    assert_eq!(scratch.points("merge 1.json 2.json"), whole);
    assert_eq!(scratch.points(&format!("{uci} --engine reference --threads 3")), whole);
    let plain = scratch.points("sim -n 32 -k 10 --crc 6 --ebn0 0");
    assert!(plain[0].get("undetected_errors").is_none());
}

#[test]
fn a_link_resumes_from_its_checkpoint_and_is_plotted_from_csv() {
    let scratch = Scratch::new();
    scratch.run(&format!("{DCI} --errors 10 --checkpoint run.ckpt"));
    let resumed = scratch.points("sim --resume run.ckpt --errors 30 --out run.csv");
    assert_eq!(resumed, scratch.points(&format!("{DCI} --errors 30")));
    scratch.run("plot run.csv --axis esn0 --out run.svg");
    assert!(scratch.read("run.svg").contains("link dci"));
}

#[test]
fn each_aggregation_level_is_a_curve() {
    let report = Scratch::new().json("sim --link dci -a 40 -e 108,216 --esn0 -2 --errors 20");
    assert_eq!([0, 1].map(|curve| &report["curves"][curve]["label"]), ["E = 108", "E = 216"]);
    let [short, long] = [0, 1].map(|at| report["points"][at]["fer"].as_f64().unwrap());
    assert!(short > 2.0 * long, "{short} against {long}");
}

#[test]
fn clips_are_counted_for_every_word_sent() {
    let line = "sim --link uci -a 360 -e 1101 --decoder fast-sc --quant 5,4,0 --esn0 5 --frames 64";
    let report = Scratch::new().json(&format!("{line} --saturation=10"));
    let values = report["saturation"][0]["values"].as_array().unwrap();
    assert_eq!(values.last().unwrap(), 11_010);
}
