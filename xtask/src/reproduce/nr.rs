//! Block error rates of the 5G links, with their default decoder, against `nr/bler.csv`.

use std::path::Path;

use anyhow::{Context, Result};
use polarforge::Axis;

use super::error_rate::{Count, Row, compare};
use super::{Args, Outcome};
use crate::suites::DATA_VARIABLE;

#[derive(serde::Deserialize)]
struct Published {
    link: String,
    a: usize,
    e: usize,
    kind: String,
    esn0_db: f64,
    bler: f64,
    block_errors: u64,
    recheck_bler: Option<f64>,
    recheck_frames: Option<u64>,
}

pub fn bch_curve(args: &Args) -> Result<Outcome> {
    study(args, |row| {
        let frames = (row.block_errors as f64 / row.bler).round() as u64;
        (row.kind == "curve").then_some(Count { events: row.block_errors, frames })
    })
}

/// The published SNRs of these rows are about 0.1 dB too high, so the reference is the recheck.
pub fn control_rows(args: &Args) -> Result<Outcome> {
    study(args, |row| {
        let (bler, frames) = row.recheck_bler.zip(row.recheck_frames)?;
        (row.kind != "curve")
            .then(|| Count { events: (bler * frames as f64).round() as u64, frames })
    })
}

fn study(args: &Args, reference: fn(&Published) -> Option<Count>) -> Result<Outcome> {
    let Some(data) = std::env::var_os(DATA_VARIABLE) else {
        return Ok(Outcome::Skipped(format!("needs {DATA_VARIABLE}, a folder with nr/bler.csv")));
    };
    let path = Path::new(&data).join("nr/bler.csv");
    let published: Vec<Published> = csv::Reader::from_path(&path)
        .and_then(|reader| reader.into_deserialize().collect())
        .with_context(|| path.display().to_string())?;
    let row = |published: &Published| {
        let Published { link, a, e, .. } = published;
        Some(Row {
            reference: reference(published)?,
            label: format!("{} {a} in {e}", link.to_uppercase()),
            design: format!("link={link} a={a} e={e}"),
            snr: published.esn0_db,
        })
    };
    let rows: Vec<Row> = published.iter().filter_map(row).collect();
    anyhow::ensure!(!rows.is_empty(), "{} has no row to compare with", path.display());
    compare(args, Axis::EsN0, 1000, &rows)
}
