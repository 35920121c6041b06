//! Each path's precoder, as the residues of its linear constraints.

use polarforge_kernel::Site;

use super::Paths;
use super::row::Row;
use super::steps::rows_of;
use crate::kernel::blocks::{for_steps, lower_halves};
use crate::list::{PACKED, ROW};

impl<R: Row> Paths<R> {
    #[inline(always)]
    pub fn start_residues(&mut self) {
        for (row, &constant) in self.residues.iter_mut().zip(self.plan.constraints.constants()) {
            *row = row.number(constant.into());
        }
        self.open_residues = if self.plan.absorbs_early { self.residues.len() } else { 0 };
    }

    /// The mask of the paths whose next dynamic bit is 1.
    #[inline(always)]
    pub fn forced_bit(&mut self, constraint: usize) -> R {
        self.open_residues = constraint.div_ceil(PACKED);
        let row = self.residues[constraint / PACKED];
        row.has(row.number(1 << (constraint % PACKED)))
    }

    /// Adds the terms in `site`, whose partial sums are complete, to the residues.
    #[inline(always)]
    pub fn absorb(&mut self, site: Site) {
        let (constraints, sums) = (&self.plan.constraints, &self.sums[rows_of(site)]);
        let bits = &mut self.scratch.word[..sums.len()];
        bits.copy_from_slice(sums);
        if !constraints.are_on_codeword() {
            transform(bits, site.length());
        }
        let (positions, columns) = constraints.within(site);
        let (rows, first) = (self.residues.len(), site.start / PACKED);
        let open = if self.plan.absorbs_early { self.open_residues } else { rows };
        for (index, residue) in self.residues[..open].iter_mut().enumerate() {
            let mut sum = *residue;
            for (&position, column) in positions.iter().zip(columns.chunks_exact(rows)) {
                let row = bits[position as usize / PACKED - first];
                let is_set = row.has(row.number(1 << (position as usize % PACKED)));
                sum = sum ^ is_set & row.number(column[index].into());
            }
            *residue = sum;
        }
    }

    /// Whether the path in `lane` meets every check.
    pub fn passes(&self, lane: usize) -> bool {
        let checks = self.plan.constraints.checks();
        let rows = self.residues[..checks.div_ceil(PACKED)].iter().enumerate();
        rows.into_iter().all(|(index, row)| row.lane(lane) & leading(checks, index) == 0)
    }

    /// Stops each frame whose paths have all failed a check among `decided` bits. Its best
    /// path takes all its slots and decides zeros from here on.
    #[inline(always)]
    pub fn stop_failed(&mut self, site: Site, decided: u32) {
        let (zero, group) = (self.running.number(0), self.sorter.group);
        let checks = self.plan.constraints.checks_before(decided as usize);
        let mut wrong = zero;
        for (index, &row) in self.residues[..checks.div_ceil(PACKED)].iter().enumerate() {
            wrong = wrong | row & zero.number(leading(checks, index));
        }
        // The smallest of a group's masks is −1 if any path still passes.
        let passing = super::Candidates { metrics: wrong.equals(zero), sorted: false, ..self.list };
        let stops = self.running & !self.sorter.smallest(passing);
        if !stops.any() {
            return;
        }
        let mut sources: [usize; ROW] = std::array::from_fn(|lane| lane);
        for (frame, sources) in sources.chunks_mut(group).enumerate() {
            if stops.lane(frame * group) != 0 {
                sources.fill(self.best_lane(frame, |_| true).expect("a list has a path"));
                self.stopped_at[frame] = Some(decided);
            }
        }
        self.running = self.running & !stops;
        let route = R::from_fn(zero.simd(), |lane| sources[lane] as i32).to_route();
        self.move_paths(route, rows_of(site));
    }
}

/// The bits of row `index` that belong to the first `count` constraints.
#[inline(always)]
fn leading(count: usize, index: usize) -> i32 {
    (1 << (count - index * PACKED).min(PACKED)) - 1
}

/// The polar transform of each run of `length` packed bits.
#[inline(always)]
fn transform<R: Row>(rows: &mut [R], length: usize) {
    for row in rows.iter_mut() {
        for_steps!(step in 1, length.min(PACKED) => {
            *row = *row ^ row.down(step as u32) & row.number(i32::from(lower_halves(step) as u16));
        });
    }
    let mut half = 1;
    while half < rows.len() {
        for index in (0..rows.len()).filter(|index| index & half == 0) {
            rows[index] = rows[index] ^ rows[index + half];
        }
        half *= 2;
    }
}
