//! Golden sets of 5G links: each file follows from the one before it, and `check` reads them.

use serde_json::{Value, json};

use crate::data_files::{Rows, count, lines, text, values};
use crate::nr::{encoded, noiseless};
use crate::support::Scratch;

/// Padding and puncturing, shortening, repetition with parity checks, and two segments of odd A and G.
const LINKS: [&str; 5] = [
    "bch",
    "dci -a 7 -e 108 --rnti 0xbeef",
    "dci -a 70 -e 108",
    "uci -a 15 -e 700",
    "uci -a 361 -e 1101",
];
/// TS 38.212, Table 5.4.1.1-1.
const SUB_BLOCKS: [usize; 32] = [
    0, 1, 2, 4, 3, 5, 6, 7, 8, 16, 9, 17, 10, 18, 11, 19, 12, 20, 13, 21, 14, 22, 15, 23, 24, 25,
    26, 28, 27, 29, 30, 31,
];

fn positions(list: &Value) -> Vec<usize> {
    list.as_array().unwrap().iter().map(count).collect()
}

fn gathered(values: &[f32], from: &[usize]) -> Vec<f32> {
    from.iter().map(|&index| values[index]).collect()
}

/// The triangle of clause 5.4.1.3, written by rows and read by columns.
fn channel_interleaver(length: usize) -> Vec<usize> {
    let side = (1..).find(|side| side * (side + 1) / 2 >= length).unwrap();
    let index = |row: usize, column| (0..row).map(|above| side - above).sum::<usize>() + column;
    let cells = (0..side).flat_map(|column| (0..side - column).map(move |row| index(row, column)));
    cells.filter(|&index| index < length).collect()
}

fn crc(polynomial: u32, bits: &[f32]) -> u32 {
    bits.iter().fold(0, |rest, &bit| {
        let shifted = rest << 1 | bit as u32;
        shifted.min(shifted ^ polynomial)
    })
}

#[test]
fn the_padding_set_is_where_a_short_dci_has_its_zeros() {
    let scratch = Scratch::new();
    let [short, full] =
        [4, 12].map(|a| scratch.json(&format!("construct --link dci -a {a} -e 100")));
    assert_eq!([&full["padding_set"], &full["info_set"]], [&json!([]), &short["info_set"]]);
    // The same code carries 12 payload bits, of which the last 8 take the padding's places.
    let llrs = noiseless(&encoded(&scratch, "dci -a 12 -e 100", "000011111111"));
    let u = scratch.pipe(&llrs, "nr decode --link dci -a 12 -e 100 --input - --emit u");
    let mut ones = positions(&full["info_set"]);
    ones.retain(|at| u.as_bytes()[*at] == b'1' && !positions(&full["crc_set"]).contains(at));
    assert_eq!((positions(&short["padding_set"]), ones.len()), (ones, 8));
    assert!(scratch.run("construct --link dci -a 4 -e 100").contains("Among them, padding"));
}

#[test]
fn a_manifest_has_the_links_code_and_an_older_one_still_reads() {
    let scratch = Scratch::new();
    for flags in ["uci -a 15 -e 700", "dci -a 4 -e 100"] {
        scratch.run(&format!("vectors --link {flags} --frames 2 --out set"));
        let code = scratch.json(&format!("construct --link {flags}"));
        let mut manifest = scratch.manifest("set");
        assert_eq!(manifest["link"]["pc_set"], code["pc_set"]);
        for key in ["n", "k", "crc_set", "padding_set"] {
            let removed = manifest["link"].as_object_mut().unwrap().remove(key);
            assert_eq!(removed.as_ref(), code.get(key), "{key} of {flags}");
        }
        let older: polarforge::Manifest = serde_json::from_value(manifest).unwrap();
        assert_eq!(older.link.map(|link| link.n), Some(None));
    }
}

#[test]
fn each_stage_follows_from_the_one_before() {
    let scratch = Scratch::new();
    for flags in LINKS {
        scratch.run(&format!("vectors --link {flags} --llr-scale 3 --frames 4 --out set"));
        let (manifest, set) = (scratch.manifest("set"), values(&scratch, "set"));
        let link = &manifest["link"];
        let [a, segments, e] = ["a", "segments", "segment_e"].map(|key| count(&link[key]));
        let n = set["codeword"][0].len() / segments;
        let mut carried = positions(&manifest["info_set"]);
        carried.retain(|position| !positions(&link["pc_set"]).contains(position));
        let sub_blocks: Vec<_> =
            (0..n).map(|i| SUB_BLOCKS[32 * i / n] * (n / 32) + i % (n / 32)).collect();
        let skipped = if link["mode"] == "puncturing" { n - e } else { 0 };
        let selection: Vec<_> = (0..e).map(|index| (index + skipped) % n).collect();
        let is_uplink = link["link"] == "uci";
        let order = if is_uplink { channel_interleaver(e) } else { (0..e).collect() };
        let polynomial = [("6", 0x61), ("11", 0xe21), ("24c", 0x1b2_b117)];
        let polynomial = polynomial.iter().find(|(name, _)| link["crc"] == *name).unwrap().1;
        let rnti = manifest["design"]["rnti"].as_u64();
        let passes = |block: &[f32]| {
            let ones = vec![1.0; if rnti.is_some() { 24 } else { 0 }];
            u64::from(crc(polynomial, &[&ones, block].concat())) == rnti.unwrap_or(0)
        };
        for (frame, segment) in (0..4).flat_map(|frame| (0..segments).map(move |at| (frame, at))) {
            let of = |file: &str| {
                let row = &set[file][frame];
                &row[segment * (row.len() / segments)..][..row.len() / segments]
            };
            let before_u = if is_uplink { "crc_attached" } else { "interleaved" };
            assert!(of("crc_attached").starts_with(of("segmented")) && passes(of("crc_attached")));
            assert_eq!(gathered(of("u"), &carried), of(before_u));
            let column =
                |j: usize| (0..n).filter(|i| i & j == j).map(|i| of("u")[i]).sum::<f32>() % 2.0;
            assert_eq!((0..n).map(column).collect::<Vec<_>>(), of("codeword"));
            assert_eq!(gathered(of("codeword"), &sub_blocks), of("subblock_interleaved"));
            assert_eq!(gathered(of("subblock_interleaved"), &selection), of("selected"));
            assert_eq!(gathered(of("selected"), &order), of("sent"));

            let of_e = of(if is_uplink { "llr_deinterleaved" } else { "llr" });
            assert_eq!(gathered(of_e, &order), of("llr"));
            let combined = |index: usize| {
                let copies = selection.iter().zip(of_e).filter(|(from, _)| **from == index);
                let is_shortened = link["mode"] == "shortening" && index >= e;
                if is_shortened {
                    7.0
                } else {
                    copies.map(|(_, word)| word).sum::<f32>().clamp(-7.0, 7.0)
                }
            };
            assert_eq!((0..n).map(combined).collect::<Vec<_>>(), of("llr_combined"));
            assert_eq!(gathered(of("llr_decoder"), &sub_blocks), of("llr_combined"));
            assert_eq!(gathered(of("decoded_u"), &carried), of(&format!("decoded_{before_u}")));
            assert!(of("decoded_crc_attached").starts_with(of("decoded_segmented")));
            let verdict = if segments > 1 { "segment_crc_ok" } else { "crc_ok" };
            assert_eq!(of(verdict), [f32::from(passes(of("decoded_crc_attached")))], "{flags}");
        }
        // A filler precedes two segments, and padding follows a short DCI.
        let filler = if segments > 1 { a % 2 } else { 0 };
        for (joined, split) in [("payload", "segmented"), ("decoded", "decoded_segmented")] {
            let cut: Rows = set[split].iter().map(|row| row[filler..][..a].into()).collect();
            assert_eq!(cut, set[joined], "{flags}");
        }
        let mut listed: Vec<_> = manifest["stages"]
            .as_array()
            .unwrap()
            .iter()
            .map(|stage| text(&stage["file"]))
            .collect();
        listed.sort_unstable();
        assert!(listed.iter().eq(set.keys()), "{listed:?}");
    }
}

#[test]
fn a_set_is_what_encode_and_decode_give_in_every_format() {
    let scratch = Scratch::new();
    let link = "--link uci -a 361 -e 1101 --frames 4";
    scratch.run(&format!("vectors {link} --out plain"));
    let expected = values(&scratch, "plain");
    for format in ["hex --lanes 8", "bin --bit-lanes 5", "coe", "mif --lanes 3", "csv", "npy"] {
        scratch.run(&format!("vectors {link} --format {format} --out set"));
        assert_eq!(values(&scratch, "set"), expected, "{format}");
        let input = format!("--design set --input set/FILE.{}", &format[..3]);
        let run =
            |command, file| scratch.run(&format!("nr {command} {}", input.replace("FILE", file)));
        assert_eq!(run("encode", "payload"), lines(&expected["sent"], ""));
        assert_eq!(run("decode", "llr"), lines(&expected["decoded"], ""));
    }
    scratch.run("vectors --design plain --input plain/llr.hex --out again");
    let again = values(&scratch, "again");
    assert!(
        again.iter().all(|(file, rows)| expected[file] == *rows) && !again.contains_key("sent")
    );
}

#[test]
fn check_compares_any_one_block() {
    let scratch = Scratch::new();
    scratch.run("vectors --link uci -a 361 -e 1101 --lanes 4 --frames 3 --out set");
    let set = values(&scratch, "set");
    for (stage, rows) in &set {
        let report = scratch.check(&format!("set --stage {stage} --output set/{stage}.hex"));
        assert_eq!([&report["mismatches"], &report["device_frames"]], [0, 3], "{stage}");

        let (mut wrong, index) = (rows.clone(), rows[0].len() / 2);
        wrong[1][index] = f32::from(wrong[1][index] == 0.0);
        scratch.write("device.csv", lines(&wrong, ","));
        let report = scratch.check(&format!("set --stage {stage} --output device.csv"));
        let first = &report["first_mismatch"];
        assert_eq!(json!([first["frame"], first["file"], first["bit"]]), json!([1, stage, index]));
        assert_eq!([&report["mismatches"], &report["bit_mismatches"]], [1, 1]);
    }
    for rows in [set["sent"][..2].to_vec(), [&set["sent"][..], &set["sent"][..1]].concat()] {
        scratch.write("device.txt", lines(&rows, ""));
        assert_eq!(scratch.check("set --stage sent --output device.txt")["mismatches"], 1);
    }
    let check = "check set --output set/u.hex --stage";
    scratch.assert_refused(&format!("{check} interleaved"), &["interleaved", "crc_attached, u"]);
    scratch.assert_refused(&format!("{check} u --overflow wrap"), &["--stage", "vectors"]);
}

#[test]
fn check_explains_a_receiver_that_combines_otherwise() {
    let scratch = Scratch::new();
    scratch.run("vectors --link uci -a 20 -e 1000 --decoder fast-sc --frames 16 --out set");
    let decode =
        "nr decode --design set --input set/llr.hex --out device.txt --crc-ok verdicts.txt";
    let check = "set --output device.txt --crc-ok verdicts.txt";
    scratch.run(decode);
    assert_eq!(scratch.check(check)["mismatches"], 0);
    scratch.run(&format!("{decode} --combining per-addition"));
    assert_eq!(scratch.check(check)["explanations"][0]["flags"], "--combining per-addition");
}

#[test]
fn a_trace_holds_one_segment_after_the_other() {
    let scratch = Scratch::new();
    let link = "--link uci -a 360 -e 1088 --decoder fast-sc";
    scratch.run(&format!("vectors {link} --frames 1 --trace --out set"));
    let mut trace = values(&scratch, "set").remove("trace_llr").unwrap();
    let second = trace[0].len() / 2;
    trace[0][second + 5] = f32::from(trace[0][second + 5] == 0.0);
    scratch.write("trace.csv", lines(&trace, ","));
    let report = scratch.check("set --output set/decoded.hex --trace trace.csv");
    let first = &report["first_trace_mismatch"];
    assert_eq!([&first["segment"], &first["step"], &first["index"]], [1, 0, 5]);
}

#[test]
fn a_quantiser_too_coarse_for_a_low_rate_is_pointed_out() {
    let scratch = Scratch::new();
    let notes = |flags| {
        scratch.json(&format!("vectors --link uci -a 12 -e 4000 --frames 1 --out set {flags}"))["notes"].to_string()
    };
    assert!(notes("").contains("--llr-scale"));
    assert!(!notes("--llr-scale 8").contains("--llr-scale"));
}

#[test]
fn es_n0_is_per_qpsk_symbol() {
    let scratch = Scratch::new();
    scratch.run("vectors --link bch --esn0 -3 --quant float --stimulus awgn --frames 20 --out set");
    let set = values(&scratch, "set");
    let towards_sent = set["llr"].concat().into_iter().zip(set["sent"].concat());
    let mean = towards_sent.map(|(llr, bit)| llr * (1.0 - 2.0 * bit)).sum::<f32>() / (20.0 * 864.0);
    // An LLR has mean 2·Es/N0 = 1.002 and twice that variance, so this is four standard errors.
    assert!((mean - 1.002).abs() < 0.043, "{mean}");
}

#[test]
fn directed_frames_of_a_link_reach_what_those_of_its_code_reach() {
    let scratch = Scratch::new();
    let detected = |code: &str| {
        let flags = "--decoder fast-sc --stimulus directed --score";
        count(&scratch.json(&format!("vectors {code} {flags}"))["score"]["detected"])
    };
    // Both are the same code; the link sends it permuted, and four bits twice.
    let (link, plain) = (detected("--link uci -a 20 -e 68"), detected("-n 64 -k 20 --crc 11"));
    assert!(link >= plain, "{link} against {plain}");
}

#[test]
fn a_minimised_frame_differs_in_its_output_and_not_just_in_where_it_stopped() {
    let scratch = Scratch::new();
    let against = "--against=--decoder=fast-scl:list=8,early-stop=off";
    let report = scratch.json(&format!("vectors --link dci -a 40 -e 108 --minimise {against}"));
    assert_ne!(report["minimised"]["decoded"], report["minimised"]["other_decoded"]);
}
