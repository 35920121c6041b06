//! The search: try broad frames on every target, aim at the targets still unseen, then cover greedily.
//!
//! Effort is counted in decodes and never in seconds, so the result is the same on every machine.

use std::ops::Range;

use polarforge_design::{Design, Error, FrameCodec};
use rayon::prelude::*;

use super::{Candidates, broad_frame, goals};
use crate::faults::{Fault, catalogue};
use crate::outcome::Outcome;
use crate::parallel;
use crate::stimulus::{Frame, Generator};

/// The work grows with N²; this length takes about a minute.
const MAX_LENGTH: usize = 1 << 15;
/// Channel words that each phase may decode, unless its least effort needs more.
const BROAD_WORDS: usize = 1 << 26;
const AIMED_WORDS: usize = 1 << 28;
const BROAD_FRAMES: Range<usize> = 16..400;
const TRIES: Range<usize> = 100..6000;
/// Broad candidates from this number on are never tried, so they can fill up a set.
pub(crate) const FIRST_SPARE: u64 = BROAD_FRAMES.end as u64;
/// Aimed frames kept for each target, so that the cover has a choice.
const WITNESSES: usize = 3;
/// A fault is worth this many coverage goals.
const FAULT_WEIGHT: usize = 1000;

struct Candidate {
    frame: Frame,
    outcome: Outcome,
    shows: Vec<usize>,
}

/// The frames that show all that the search can show, the most useful first.
pub(crate) fn search(design: &Design, progress: &dyn Fn(u64, u64)) -> Result<Vec<Frame>, Error> {
    let length = design.chain().sent_bits().max(design.code().length() * design.list_size());
    if length > MAX_LENGTH {
        let size = if design.list_options().is_some() { "N × L" } else { "N" };
        return Err(Error::new(format!(
            "the search for directed frames takes {size} up to {MAX_LENGTH}, not {length}; use --stimulus mixed, rails, ties or zeros"
        )));
    }
    let faults = catalogue(design)?;
    let weight = |target: &usize| if *target < faults.len() { FAULT_WEIGHT } else { 1 };
    let targets = [faults.as_slice(), &goals(design)].concat();
    let all: Vec<usize> = (0..targets.len()).collect();
    let pool = parallel::pool(design)?;

    let broad_count =
        (BROAD_WORDS / (targets.len() * length)).clamp(BROAD_FRAMES.start, BROAD_FRAMES.end);
    let mut candidates = broad(design, broad_count)?;
    pool.install(|| mark_shown(design, &targets, &all, &mut candidates))?;

    let mut sightings = vec![0; targets.len()];
    candidates
        .iter()
        .flat_map(|candidate| &candidate.shows)
        .for_each(|&target| sightings[target] += 1);
    let unseen: Vec<usize> = all.iter().copied().filter(|&target| sightings[target] == 0).collect();
    let tries = (AIMED_WORDS / (unseen.len().max(1) * length)).clamp(TRIES.start, TRIES.end);
    let mut aimed = Vec::new();
    for (number, group) in unseen.chunks(8).enumerate() {
        progress(8 * number as u64, unseen.len() as u64);
        let found: Result<Vec<_>, Error> = pool.install(|| {
            group.par_iter().map(|&target| aim(design, &targets[target], target, tries)).collect()
        });
        aimed.extend(found?.into_iter().flatten());
    }
    // An aimed frame would add little for the targets that most broad frames show.
    let rare: Vec<usize> =
        all.iter().copied().filter(|&target| sightings[target] * 8 < broad_count).collect();
    pool.install(|| mark_shown(design, &targets, &rare, &mut aimed))?;
    candidates.append(&mut aimed);

    let mut covered = vec![false; targets.len()];
    let mut chosen = Vec::new();
    loop {
        let gain = |candidate: &Candidate| {
            candidate.shows.iter().filter(|&&target| !covered[target]).map(weight).sum::<usize>()
        };
        let best = candidates.iter().rev().max_by_key(|candidate| gain(candidate));
        let Some(best) = best.filter(|best| gain(best) > 0) else { return Ok(chosen) };
        best.shows.iter().for_each(|&target| covered[target] = true);
        chosen.push(best.frame.clone());
    }
}

fn broad(design: &Design, count: usize) -> Result<Vec<Candidate>, Error> {
    let (mut generator, mut codec) = (Generator::new(design), FrameCodec::new(design)?);
    let candidate = |number| {
        let mut frame = Frame::blank(design);
        broad_frame(&mut generator, number, &mut frame);
        Ok(Candidate { outcome: Outcome::of(&mut codec, &frame.words)?, frame, shows: Vec::new() })
    };
    (0..count as u64).map(candidate).collect()
}

/// Records in each candidate which of the targets numbered `among` it shows.
fn mark_shown(
    design: &Design,
    targets: &[Fault],
    among: &[usize],
    candidates: &mut [Candidate],
) -> Result<(), Error> {
    let shown_by = among.par_iter().map(|&target| {
        let mut codec = targets[target].plant(design)?;
        Ok(candidates
            .iter()
            .map(|each| !each.outcome.is_given_by(&mut codec, &each.frame.words))
            .collect())
    });
    let shown_by: Vec<Vec<bool>> = shown_by.collect::<Result<_, Error>>()?;
    for (index, candidate) in candidates.iter_mut().enumerate() {
        candidate.shows = among
            .iter()
            .zip(&shown_by)
            .filter(|(_, shown)| shown[index])
            .map(|(&target, _)| target)
            .collect();
    }
    Ok(())
}

/// Frames that show `fault`, which is target number `target`.
fn aim(
    design: &Design,
    fault: &Fault,
    target: usize,
    tries: usize,
) -> Result<Vec<Candidate>, Error> {
    let mut source = Candidates::aimed(design, fault.scope);
    let (mut right, mut wrong) = (FrameCodec::new(design)?, fault.plant(design)?);
    let mut frame = Frame::blank(design);
    let mut witnesses = Vec::new();
    for attempt in 0..tries as u64 {
        source.make((target as u64 + 1) << 32 | attempt, &mut frame);
        let outcome = Outcome::of(&mut right, &frame.words)?;
        if !outcome.is_given_by(&mut wrong, &frame.words) {
            witnesses.push(Candidate { frame: frame.clone(), outcome, shows: Vec::new() });
        }
        if witnesses.len() == WITNESSES {
            break;
        }
    }
    Ok(witnesses)
}
