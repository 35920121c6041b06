//! Inputs that expose mistakes reported against other polar-code tools.

use std::collections::{BTreeMap, BTreeSet};

use serde_json::json;

use crate::data_files::{lines, values};
use crate::nr::{decoded, encoded, noiseless, payload};
use crate::support::Scratch;

fn output(input: &str, line: &str) -> String {
    Scratch::new().pipe(input, &format!("{line} --input -")).trim().into()
}

#[test]
fn too_few_integer_bits_make_g_overflow() {
    let decode = "decode --construction mask:bits=01 --decoder sc --quant 7,7,0";
    assert_eq!(output("40 40", decode), "0");
    assert_eq!(output("40 40", &format!("{decode} --overflow wrap")), "1");
}

#[test]
fn the_wrong_llr_sign_spoils_only_the_last_bit() {
    let llrs = "-5 5 -5 5 5 -5 5 -5";
    assert_eq!(output(llrs, "decode -n 8 -k 4"), "1011");
    assert_eq!(output(llrs, "decode -n 8 -k 4 --llr-sign positive-one"), "1010");
}

#[test]
fn a_reliability_file_without_its_length_line_gets_a_remedy() {
    let scratch = Scratch::new();
    scratch.write("n8.pc", "awgn\n0.5\n7 6 5 3 4 2 1 0\n");
    scratch.assert_refused(
        "construct -n 8 -k 4 --construction file:path=n8.pc",
        &["n8.pc, line 1", "length"],
    );
}

#[test]
fn encoding_is_not_systematic_unless_asked() {
    assert_eq!(output("1011", "encode -n 8 -k 4"), "10100101");
    assert_eq!(output("-1 1 -1 1 1 -1 1 -1", "decode -n 8 -k 4 --systematic"), "0101");
}

#[test]
fn a_rate_1_shortcut_differs_from_sc_at_a_zero() {
    assert_eq!(output("0 -3", "decode -n 2 -k 2 --decoder sc"), "01");
    assert_eq!(output("0 -3", "decode -n 2 -k 2 --nodes rate1"), "11");
}

#[test]
fn the_crc_of_an_all_zero_dci_is_not_zero() {
    let scratch = Scratch::new();
    let link = "dci -a 12 -e 108 --rnti 0";
    scratch.write("llrs.txt", noiseless(&encoded(&scratch, link, &"0".repeat(12))));
    scratch.run(&format!("vectors --link {link} --input llrs.txt --out set"));
    let block = lines(&values(&scratch, "set")["decoded_crc_attached"], "");
    assert_eq!(u64::from_str_radix(block.trim(), 2), Ok(0x7a_b5a3));
}

#[test]
fn the_broadcast_channel_has_the_downlink_crc() {
    let code = Scratch::new().json("construct --link bch -a 32 -e 864");
    assert_eq!([&code["crc"], &code["crc_polynomial"]], ["24c", "0x1b2b117"]);
    assert_eq!([&code["k_with_crc"], &code["n"]], [56, 512]);
}

#[test]
fn a_100_bit_dci_does_not_fit_aggregation_level_1() {
    let scratch = Scratch::new();
    scratch.assert_refused("construct --link dci -a 100 -e 108", &["E = 108", "K = 124", "clause"]);
    assert_eq!(scratch.json("construct --link dci -a 100 -e 144")["k_with_crc"], 124);
}

#[test]
fn the_parity_bit_of_least_row_weight_starts_at_e_208() {
    let scratch = Scratch::new();
    // The three least reliable positions; then 252, the most reliable of row weight 64, for one.
    for (e, pc_set) in [(207, [190, 221, 235]), (208, [190, 221, 252])] {
        let link = format!("uci -a 12 -e {e}");
        assert_eq!(scratch.json(&format!("construct --link {link}"))["pc_set"], json!(pc_set));
        let llrs = noiseless(&encoded(&scratch, &link, &payload(12, 0)));
        assert_eq!(decoded(&scratch, &link, &llrs)["frames"][0], payload(12, 0));
    }
}

#[test]
fn the_downlink_decodes_other_k_than_56() {
    let scratch = Scratch::new();
    for k in [36, 57, 164] {
        let (link, payload) = (format!("dci -a {} -e 432", k - 24), payload(k - 24, k));
        let report = decoded(&scratch, &link, &noiseless(&encoded(&scratch, &link, &payload)));
        assert_eq!([&report["frames"][0], &report["crc_ok"][0]], [&json!(payload), &json!(true)]);
    }
}

/// With 7 free bits and L = 32 the last two forks prune. The metrics and words that survive a
/// parity-check node must be those that survive bit by bit.
#[test]
fn a_parity_check_node_keeps_the_survivors_of_bit_by_bit_list_decoding() {
    let scratch = Scratch::new();
    let survivors = |decoder: &str| {
        let frames = "--quant float --stimulus awgn --ebn0 0 --frames 200 --trace --out set";
        scratch.run(&format!(
            "vectors --construction mask:bits=01111111 --decoder {decoder} {frames}"
        ));
        let set = values(&scratch, "set");
        let of_frame = |(metrics, sums): (&Vec<f32>, &Vec<f32>)| {
            let words = sums[sums.len() - 32 * 8..].chunks(8).map(|word| lines(&[word.into()], ""));
            words.zip(metrics[metrics.len() - 32..].to_vec()).collect::<BTreeMap<_, _>>()
        };
        set["trace_metrics"].iter().zip(&set["trace_sums"]).map(of_frame).collect::<Vec<_>>()
    };
    let (plain, fast) = (survivors("scl:list=32"), survivors("fast-scl:list=32,forks=exact"));
    assert_eq!(scratch.manifest("set")["nodes"][0]["type"], "spc");
    for (plain, fast) in plain.iter().zip(&fast) {
        assert!(plain.len() == 32 && plain.keys().eq(fast.keys()), "{plain:?} {fast:?}");
        assert!(plain.values().zip(fast.values()).all(|(a, b)| (a - b).abs() < 1e-4));
    }
    assert!(survivors("fast-scl:list=32,forks=2").iter().all(|frame| frame.len() < 32));
}

#[test]
fn list_engines_agree_at_length_16() {
    let scratch = Scratch::new();
    let messages: String = (0..256).map(|message| format!("{message:08b}\n")).collect();
    for code in ["-n 16 -k 8", "-n 16 -k 8 --systematic"] {
        let clean = noiseless(&scratch.pipe(&messages, &format!("encode {code} --input -")));
        let set = format!("vectors {code} --stimulus stress --frames 256 --format csv --out set");
        scratch.run(&set);
        let llrs = clean + &scratch.read("set/llr.csv").replace(',', " ");
        for list in [2, 8, 32] {
            let decode =
                format!("decode {code} --quant 6,4,0 --decoder fast-scl:list={list} --input -");
            let fast = scratch.pipe(&llrs, &format!("{decode} --engine simd"));
            assert!(fast.starts_with(&messages), "{decode}");
            assert_eq!(fast, scratch.pipe(&llrs, &format!("{decode} --engine reference")));
        }
    }
}

#[test]
fn every_construction_ranks_all_16_positions() {
    let scratch = Scratch::new();
    for construction in ["5g", "pw", "bec", "bec:p=0.3679", "ga:ebn0=0", "rm", "rm-polar:ebn0=0"] {
        let mut taken = BTreeSet::new();
        for k in 1..=16 {
            let code =
                scratch.json(&format!("construct -n 16 -k {k} --construction {construction}"));
            taken.extend(
                code["info_set"].as_array().unwrap().iter().map(|index| index.as_u64().unwrap()),
            );
            assert_eq!(taken.len(), k, "{construction}");
        }
        assert_eq!(taken.last(), Some(&15));
    }
}

#[test]
fn all_256_messages_of_the_16_8_code_equal_the_matrix_product() {
    const INFORMATION: [usize; 8] = [6, 7, 10, 11, 12, 13, 14, 15];
    let messages: Vec<_> = (0..256).map(|message| format!("{message:08b}")).collect();
    let codeword = |message: &String| -> String {
        let ones = INFORMATION.iter().zip(message.chars()).filter(|(_, bit)| *bit == '1');
        (0..16)
            .map(|column| {
                if ones.clone().filter(|(row, _)| *row & column == column).count() % 2 == 1 {
                    '1'
                } else {
                    '0'
                }
            })
            .collect()
    };
    let codewords: Vec<_> = messages.iter().map(codeword).collect();
    let systematic = messages.iter().map(|message| {
        let holds = |word: &&String| {
            INFORMATION.iter().map(|&index| word.as_bytes()[index]).eq(message.bytes())
        };
        codewords.iter().find(holds).unwrap().clone()
    });
    for (flags, expected) in
        [("", codewords.join("\n")), ("--systematic", systematic.collect::<Vec<_>>().join("\n"))]
    {
        assert_eq!(output(&messages.join("\n"), &format!("encode -n 16 -k 8 {flags}")), expected);
        let llrs = expected.replace('1', "-4 ").replace('0', "4 ");
        for engine in ["reference", "auto"] {
            assert_eq!(
                output(
                    &llrs,
                    &format!("decode -n 16 -k 8 --quant 6,4,0 --engine {engine} {flags}")
                ),
                messages.join("\n")
            );
        }
    }
}
