//! The pace of two frames that take turns on one shared unit.

/// Consecutive cycles of a frame that all need the shared unit, or all do not.
#[derive(Debug, Clone, Copy)]
struct Run {
    is_shared: bool,
    cycles: u64,
}

/// One frame's use of the shared unit.
#[derive(Debug, Default)]
pub(crate) struct Usage(Vec<Run>);

/// Frames that each of the two streams runs before, and while, the pace is measured.
const SETTLING_FRAMES: usize = 16;
const MEASURED_FRAMES: usize = 48;

impl Usage {
    pub fn push(&mut self, is_shared: bool, cycles: u64) {
        match self.0.last_mut() {
            _ if cycles == 0 => {}
            Some(run) if run.is_shared == is_shared => run.cycles += cycles,
            _ => self.0.push(Run { is_shared, cycles }),
        }
    }

    /// The mean cycles from one frame to the next, when the second stream starts `lag` cycles after
    /// the first. A run keeps the unit to its end, and then the other stream has the first claim.
    pub fn interval(&self, lag: u64) -> f64 {
        if self.0.is_empty() {
            return 0.0;
        }
        let (mut ready, mut runs_done) = ([0, lag], [0, 0]);
        let (mut free_at, mut favoured) = (0, 0);
        let mut frame_ends = Vec::new();
        while frame_ends.len() < 2 * (SETTLING_FRAMES + MEASURED_FRAMES) {
            let next = |stream: usize| self.0[runs_done[stream] % self.0.len()];
            let start = |stream: usize| match next(stream).is_shared {
                true => (ready[stream].max(free_at), true, stream != favoured),
                false => (ready[stream], false, false),
            };
            let stream = usize::from(start(1) < start(0));
            let run = next(stream);
            ready[stream] = start(stream).0 + run.cycles;
            if run.is_shared {
                (free_at, favoured) = (ready[stream], 1 - stream);
            }
            runs_done[stream] += 1;
            if runs_done[stream] % self.0.len() == 0 {
                frame_ends.push(ready[stream]);
            }
        }
        frame_ends.sort_unstable();
        let span = frame_ends[frame_ends.len() - 1] - frame_ends[2 * SETTLING_FRAMES - 1];
        span as f64 / (2 * MEASURED_FRAMES) as f64
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn interval(runs: &[(bool, u64)]) -> f64 {
        let mut usage = Usage::default();
        runs.iter().for_each(|&(is_shared, cycles)| usage.push(is_shared, cycles));
        usage.interval(3)
    }

    #[test]
    fn the_busier_of_unit_and_frame_sets_the_pace() {
        assert_eq!(interval(&[(true, 10), (false, 30)]), 20.0);
        assert_eq!(interval(&[(true, 30), (false, 10)]), 30.0);
        assert_eq!(interval(&[(true, 4), (false, 0), (true, 4)]), 8.0);
    }
}
