//! Codes of Rowshan's thesis. It prints no error rate, so the references are counts of an
//! independent floating-point prototype.

use anyhow::Result;
use polarforge::Axis;

use super::error_rate::{Count, Row, compare};
use super::{Args, Outcome};

/// A label, and the keys of a design.
type Code = (&'static str, &'static str);

const PAC: Code = ("PAC (128, 64), 133", "n=128 k=64 construction=rm precoder=pac:poly=133");
const SHORT_PAC: Code = ("PAC (128, 64), 7", "n=128 k=64 construction=rm precoder=pac:poly=7");
const REED_MULLER: Code = ("RM (128, 64)", "n=128 k=64 construction=rm");
const CRC_AIDED: Code =
    ("(512, 256) + CRC-12", "n=512 k=256 construction=ga:ebn0=2 crc=koopman:poly=0xC06");

/// The code, list size, Eb/N0, errors and frames.
const ROWS: [(Code, usize, f64, u64, u64); 8] = [
    (PAC, 1, 2.5, 24_626, 100_000),
    (PAC, 32, 2.0, 573, 30_000),
    (PAC, 32, 2.5, 377, 100_000),
    (REED_MULLER, 32, 2.0, 826, 30_000),
    (REED_MULLER, 32, 2.5, 200, 30_000),
    (SHORT_PAC, 32, 2.0, 638, 30_000),
    (SHORT_PAC, 16, 2.0, 1076, 30_000),
    (CRC_AIDED, 8, 2.0, 1196, 100_000),
];

pub fn rows(args: &Args) -> Result<Outcome> {
    let mut rows = Vec::new();
    for ((name, code), list, snr, events, frames) in ROWS {
        for method in if list == 1 { &["scl"][..] } else { &["scl", "fast-scl"] } {
            let decoder = format!("{method}:list={list}");
            rows.push(Row {
                label: format!("{name}, {decoder}"),
                design: format!("{code} decoder={decoder}"),
                snr,
                reference: Count { events, frames },
            });
        }
    }
    compare(args, Axis::EbN0, 600, &rows)
}
