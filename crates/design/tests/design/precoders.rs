//! The `precoder` key and the constructions that go with it.

use ndarray::Array2;
use polarforge_code::Role;
use polarforge_design::Design;

use crate::support::{describe, design, read};

fn payloads(design: &Design) -> Array2<u8> {
    let shape = (20, design.code().payload_length());
    Array2::from_shape_fn(shape, |(frame, index)| u8::from((frame + 3) * (index + 7) % 11 < 5))
}

fn codewords(design: &Design) -> Array2<u8> {
    design.encode(payloads(design).view()).unwrap()
}

#[test]
fn a_small_pac_code() {
    let design = design("n=8 k=4 construction=rm precoder=pac:poly=133");
    let codeword = design.encode(ndarray::array![[1, 0, 0, 1]].view()).unwrap();
    assert_eq!(codeword, ndarray::array![[0, 1, 1, 0, 1, 0, 0, 1]]);
}

#[test]
fn every_precoder_is_another_code_that_decodes_and_reads_back() {
    let long = format!("pac:poly=1{}7", "0352".repeat(15));
    let precoders = [
        "none",
        "pac",
        "pac:poly=1563",
        &long,
        "pac-feedback",
        "segmented-crc:segments=3",
        "segmented-crc:by=partition",
        "distributed-crc",
        "masked-crc:mask=0x2a,ones=6",
        "parity-check",
        "parity-check:bits=all,period=7",
        "dynamic:equations=128=127^126/u129=u127+1",
        "segmented-crc+distributed-crc+parity-check:bits=9+dynamic:equations=128=127+pac",
    ];
    let mut seen = Vec::new();
    for precoder in precoders {
        for decoder in ["sc", "fast-sc", "fast-sc quant=6,4,0"] {
            let design =
                design(&format!("n=256 k=100 crc=6 precoder={precoder} decoder={decoder}"));
            let sent = codewords(&design);
            let decoded =
                design.decode(sent.mapv(|bit| 2.0 - 4.0 * f64::from(bit)).view()).unwrap();
            assert_eq!(decoded.bits, payloads(&design), "{precoder}, {decoder}");
            assert!(decoded.status.iter().all(|status| status.crc_ok == Some(true)));
            assert_eq!(codewords(&read(design.to_json().to_string()).unwrap()), sent, "{precoder}");
            if decoder == "sc" {
                assert!(!seen.contains(&sent), "{precoder}");
                seen.push(sent);
            }
        }
    }
}

#[test]
fn parity_checks_take_the_best_frozen_positions() {
    let design = design("n=16 k=4 precoder=parity-check:bits=2,period=1");
    assert_eq!(design.code().information_positions(), [11, 13, 14, 15]);
    assert_eq!(design.to_json()["precoder"], "parity-check:positions=12/7,period=1");
    // Nothing precedes 7, so it stays 0.
    assert_eq!((design.code().roles()[7], design.code().roles()[12]), (Role::Zero, Role::Dynamic));
}

#[test]
fn a_file_of_equations_is_read_as_people_write_it_and_then_embedded() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a+b, c.txt");
    let with_file = |contents: &str| {
        std::fs::write(&path, contents).unwrap();
        let precoder = format!("dynamic:path={}+pac", path.display());
        describe("n=16 k=5 construction=rm").with("precoder", precoder).unwrap().resolve()
    };
    for contents in [
        "u8 = u7 + 1\nu12 = u7 + u11",
        "\u{feff}% made by hand\r\n8: 7, one\r\n\r\n12:\t7 11  # the last\r\n",
        "u[8] = u[7] ^ 1;\nU_12 = u_7 ⊕ u_11 + 0; // the last",
    ] {
        let record = with_file(contents).unwrap().to_json();
        assert_eq!(record["precoder"], "dynamic:equations=8=7^one/12=7^11+pac");
    }
    for (contents, words) in [
        ("# nothing", "holds no equation"),
        ("8 = 7\n12 7 11", "line 2: `12 7 11` is not an equation"),
        ("8 = 7.5", "line 1: `7.5` is not a position"),
        ("u8 = 7 + 1", "every position with `u` or none"),
        ("11 = 7", "position 11 carries information"),
    ] {
        let message = with_file(contents).unwrap_err().to_string();
        assert!(message.contains(words), "{message}");
    }
}

#[test]
fn refusals_name_the_cause() {
    for (pairs, words) in [
        ("precoder=pac:poly=0x5b", "written in octal"),
        ("precoder=pac+pac", "`pac` is given twice"),
        ("precoder=pac+pca", "`pca`"),
        ("precoder=pac systematic=true", "systematic encoding"),
        ("precoder=distributed-crc", "there is no CRC"),
        ("precoder=segmented-crc:segments=0 crc=6", "`segments`"),
        ("precoder=segmented-crc:segments=9 crc=6", "plus 54 CRC bits must not exceed N"),
        ("precoder=segmented-crc:segments=4,by=partition crc=6", "partition 0 has"),
        ("precoder=parity-check:bits=45", "do not fit 44 frozen positions"),
        ("precoder=dynamic", "needs either"),
        ("construction=ga:ebn0=99", "from -30 to 30 dB"),
    ] {
        let message = describe(&format!("n=64 k=20 {pairs}")).resolve().unwrap_err().to_string();
        assert!(message.contains(words), "{pairs}: {message}");
    }
}
