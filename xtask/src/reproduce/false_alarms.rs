//! How often a link's default decoder accepts pure noise.

use anyhow::Result;
use polarforge::Design;
use polarforge::ndarray::Array2;
use polarforge_channel::{Noise, Purpose};
use polarforge_report::{Cell, Table};
use rayon::prelude::*;

use super::error_rate::Count;
use super::{Args, Outcome};

const LIST_SIZE: f64 = 8.0;
const BATCH_FRAMES: usize = 4096;
/// The deviation of the LLRs that a receiver forms from noise when it assumes Es/N0 = 0 dB.
const LLR_DEVIATION: f64 = 2.0;

/// The link, A, E, `quant` and batches.
const CASES: [(&str, usize, usize, &str, u64); 8] = [
    ("uci", 16, 108, "float", 25),
    ("uci", 16, 108, "6,4,0", 25),
    ("uci", 64, 216, "float", 100),
    ("uci", 64, 216, "6,4,0", 100),
    ("uci", 360, 1088, "float", 250),
    ("dci", 40, 108, "float", 5000),
    ("dci", 40, 108, "6,4,0", 5000),
    ("bch", 32, 864, "6,4,0", 500),
];

/// Frames that passed, frames that stopped early, and the bits of u that those had decided.
type Sums = [u64; 3];

pub fn rows(args: &Args) -> Result<Outcome> {
    let columns = [
        "Case",
        "Quant",
        "Frames",
        "Accepted",
        "Rate",
        "95 %",
        "Expected",
        "Stopped early, %",
        "At % of N",
    ];
    let (mut table, mut misses) = (Table::new("", &columns), 0);
    for (seed, (link, a, e, quant, batches)) in (1..).zip(CASES) {
        let design = args.design(&format!("link={link} a={a} e={e} quant={quant}"))?;
        let (batches, pool) = (args.share(batches), rayon::ThreadPoolBuilder::new());
        let [accepted, stopped, decided] =
            pool.num_threads(design.threads()).build()?.install(|| {
                let sums = (0..batches).into_par_iter().map(|batch| run(&design, seed, batch));
                sums.try_reduce(
                    Sums::default,
                    |a, b| Ok([0, 1, 2].map(|index| a[index] + b[index])),
                )
            })?;
        let count = Count { events: accepted, frames: batches * BATCH_FRAMES as u64 };
        let expected = expected_rate(&design);
        // Four standard deviations, as several rows are tested and the rate is only a model.
        let mean = expected * count.frames as f64;
        misses += usize::from(accepted as f64 > mean + 4.0 * mean.sqrt() + 1.0);

        let label = format!("{} {a} in {e}", link.to_uppercase());
        let mut cells = vec![label.into(), quant.into(), count.frames.into(), accepted.into()];
        cells.extend(count.cells());
        let positions = (stopped * design.code().length() as u64) as f64;
        cells.extend([
            Cell::scientific(expected, Some(2)),
            Cell::real(Some(100.0 * stopped as f64 / count.frames as f64), 1),
            Cell::real((stopped > 0).then(|| 100.0 * decided as f64 / positions), 1),
        ]);
        table.row(cells);
    }
    Ok(Outcome::Measured { table, misses })
}

/// If each of the list's paths passed each segment's CRC independently.
fn expected_rate(design: &Design) -> f64 {
    let crc_bits = design.crc().map_or(0, |crc| crc.degree()) as i32;
    let of_segment = 1.0 - (1.0 - 0.5_f64.powi(crc_bits)).powf(LIST_SIZE);
    of_segment.powi(design.chain().segments() as i32)
}

fn run(design: &Design, seed: u64, batch: u64) -> Result<Sums> {
    let shape = (BATCH_FRAMES, design.chain().sent_bits());
    let mut noise = Noise::new(seed, batch, Purpose::Channel);
    let normals = std::iter::repeat_with(|| noise.normal_pair()).flatten();
    let llrs = normals.map(|normal| LLR_DEVIATION * normal).take(shape.0 * shape.1);
    let decoded = design.decode(Array2::from_shape_vec(shape, llrs.collect())?.view())?;
    let accepted = decoded.status.iter().filter(|status| status.crc_ok == Some(true));
    let stops = decoded.status.iter().filter_map(|status| status.stopped_at).map(u64::from);
    Ok([accepted.count() as u64, stops.clone().count() as u64, stops.sum()])
}
