//! A table of frame error rates beside reference ones.

use anyhow::Result;
use polarforge::{Axis, Plan, Simulation};
use polarforge_report::{Cell, Table};
use polarforge_sim::confidence_interval;

use super::{Args, Outcome};

/// The standard deviations beyond which a row, or a table as a whole, disagrees. Intervals of 95 %
/// alone would fail one sound table of 30 rows in six.
const MOST_DEVIATIONS: f64 = 3.5;

/// Events among frames.
#[derive(Debug, Clone, Copy)]
pub struct Count {
    pub events: u64,
    pub frames: u64,
}

impl Count {
    pub fn rate(self) -> f64 {
        self.events as f64 / self.frames as f64
    }

    /// At 95 %.
    pub fn interval(self) -> (f64, f64) {
        confidence_interval(self.events, self.frames)
    }

    pub fn overlaps(self, other: Self) -> bool {
        self.interval().0 <= other.interval().1 && other.interval().0 <= self.interval().1
    }

    pub fn cells(self) -> [Cell; 2] {
        let (low, high) = self.interval();
        let low = if self.events == 0 { "0".into() } else { format!("{low:.2e}") };
        [Cell::scientific(self.rate(), Some(2)), format!("{low} to {high:.2e}").into()]
    }
}

/// One reference figure.
pub struct Row {
    pub label: String,
    /// `key=value` pairs.
    pub design: String,
    pub snr: f64,
    pub reference: Count,
}

/// Simulates each row for as many errors as its reference has, but at least `least_errors`.
pub fn compare(args: &Args, axis: Axis, least_errors: u64, rows: &[Row]) -> Result<Outcome> {
    let snr = format!("{}, dB", axis.symbol());
    let columns =
        ["Case", &snr, "Reference", "Its 95 %", "Ours", "Our 95 %", "Frames", "Overlap", "σ"];
    let (mut table, mut misses) = (Table::new("", &columns), 0);
    let (mut weighted_log_ratio, mut total_weight) = (0.0, 0.0);
    // A seed for each row keeps their deviations independent.
    for (seed, row) in (1..).zip(rows) {
        let design = args.design(&format!("{} seed={seed}", row.design))?;
        let mut plan = Plan::new(axis, [row.snr]);
        plan.errors = Some(args.share(row.reference.events.max(least_errors)));
        let results = Simulation::new([design], plan)?.run()?;
        let point = &results.points[0];
        let ours = Count { events: point.frame_errors, frames: point.frames };

        let log_variance = |count: Count| (1.0 - count.rate()) / count.events as f64;
        let weight = 1.0 / (log_variance(ours) + log_variance(row.reference));
        let log_ratio = (ours.rate() / row.reference.rate()).ln();
        let deviations = log_ratio * weight.sqrt();
        misses += usize::from(ours.events == 0 || deviations.abs() > MOST_DEVIATIONS);
        weighted_log_ratio += weight * log_ratio;
        total_weight += weight;

        let mut cells = vec![row.label.clone().into(), Cell::exact(row.snr)];
        cells.extend(row.reference.cells().into_iter().chain(ours.cells()));
        let overlap = if ours.overlaps(row.reference) { "yes" } else { "no" };
        cells.extend([ours.frames.into(), overlap.into(), Cell::real(Some(deviations), 1)]);
        table.row(cells);
    }
    let (mean, spread) = (weighted_log_ratio / total_weight, 1.96 / total_weight.sqrt());
    misses += usize::from(mean.abs() * total_weight.sqrt() > MOST_DEVIATIONS);
    let [low, ratio, high] = [mean - spread, mean, mean + spread].map(f64::exp);
    table.note(format!("Ours over the reference, all rows: {ratio:.3} ({low:.3} to {high:.3})."));
    Ok(Outcome::Measured { table, misses })
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Hard decisions on N = K = 2 lose 1 − (1 − Q(√2))² = 0.1511 of the frames at 0 dB.
    #[test]
    fn a_wrong_reference_is_a_miss() {
        let args = Args { studies: Vec::new(), quick: false, write: false, threads: Some(1) };
        let row = |events| Row {
            label: String::new(),
            design: "n=2 k=2".into(),
            snr: 0.0,
            reference: Count { events, frames: 10_000 },
        };
        let outcome = compare(&args, Axis::EbN0, 1, &[row(1511), row(1800), row(1250)]).unwrap();
        assert!(matches!(outcome, Outcome::Measured { misses: 2, .. }));
    }
}
