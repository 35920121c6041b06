//! `bench` names the engine that ran, and compares its bits with the reference decoder's.

use crate::support::Scratch;

#[test]
fn every_decoder_is_timed_on_the_engine_that_can_run_it() {
    for (flags, engine) in [
        ("--decoder fast-sc", "simd"),
        ("--decoder scl:list=2", "simd"),
        ("--decoder fast-scl:list=32 --quant 8,6,1", "simd"),
        ("--decoder fast-scl:list=4 --precoder pac:poly=133", "simd"),
        ("--decoder adaptive-scl:list=8 --quant 6,4,0 --ebn0 1", "simd"),
        ("--decoder fast-scl:list=33", "reference"),
        ("--decoder fast-scl:list=4 --path-tie highest", "reference"),
    ] {
        let line = format!("bench -n 32 -k 12 --crc 6 --seconds 0.01 {flags}");
        let report = Scratch::new().json(&line);
        assert_eq!(report["engine"], engine, "{flags}");
        assert_eq!(report["matches_reference"], true, "{flags}");
    }
}

#[test]
fn a_list_that_the_engine_lacks_is_refused_when_it_is_demanded() {
    let line = "bench -n 32 -k 12 --decoder fast-scl:list=64 --engine simd";
    Scratch::new().assert_refused(line, &["more than 32 paths"]);
}
