use polarforge_arithmetic::Conventions;
use polarforge_kernel::Named;
use polarforge_nr::{NrChain, NrLink};

use crate::model;
use crate::support::{decode, encode, fixed, float, reference_file};

#[derive(serde::Deserialize)]
struct Case {
    link: String,
    a: usize,
    e: usize,
    rnti: Option<u16>,
    payload: String,
    n: usize,
    mode: String,
    segments: usize,
    info_set: Vec<u32>,
    pc_set: Vec<u32>,
    output: String,
}

fn bits(digits: &str) -> Vec<u8> {
    digits.bytes().map(|digit| digit - b'0').collect()
}

#[test]
fn all_cases_encode_bit_for_bit_and_decode_back() {
    let Some(text) = reference_file("vectors.jsonl") else { return };
    assert_eq!(text.lines().count(), 300);
    for line in text.lines() {
        let case: Case = serde_json::from_str(line).unwrap();
        let name = format!("{} A = {}, E = {}", case.link, case.a, case.e);
        let link = NrLink::from_name(&case.link).unwrap();
        let chain = NrChain::new(link, case.a, case.e, case.rnti).unwrap();
        assert_eq!(
            (chain.code().length(), chain.mode().name(), chain.segments()),
            (case.n, &*case.mode, case.segments),
            "{name}"
        );
        assert_eq!((chain.info_set(), chain.pc_set()), (&*case.info_set, &*case.pc_set), "{name}");
        let (payload, output) = (bits(&case.payload), bits(&case.output));
        assert_eq!(encode(&chain, &payload).output(), output, "{name}");
        for profile in [float(), fixed(Conventions::default())] {
            assert_eq!(decode(&chain, &profile, &output), (payload.clone(), true), "{name}");
        }
    }
}

#[test]
fn a_distributed_crc24c_is_the_input_interleaver() {
    let pattern = NrChain::new(NrLink::Dci, 140, 432, None).unwrap().interleaver();
    assert_eq!(pattern, model::INPUT_PATTERN.map(|index| index as u32));
}

#[test]
fn the_models_tables_are_the_published_ones() {
    let Some(text) = reference_file("tables.json") else { return };
    let tables: serde_json::Value = serde_json::from_str(&text).unwrap();
    assert_eq!(tables["input_interleaver"], serde_json::json!(model::INPUT_PATTERN[..]));
    assert_eq!(tables["subblock_interleaver"], serde_json::json!(model::SUB_BLOCK_PATTERN));
}
