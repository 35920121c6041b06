//! Frames on which rival explanations disagree.

use polarforge_design::{Error, FrameCodec};

use super::diagnose::Fit;
use super::{Check, Report};
use crate::directed::Candidates;
use crate::faults::Scope;
use crate::outcome::Outcome;
use crate::stimulus::Frame;
use crate::streams::Stream;

/// Channel words that the search may decode.
const BUDGET_WORDS: usize = 1 << 25;
const MOST_TRIES: usize = 20_000;
/// The frames from the start of the checked set that a distinguishing set repeats.
const KEPT_FRAMES: u64 = 256;

/// Splits the explanations into ever smaller groups, keeping each frame that splits one.
pub(super) fn distinguish(
    check: &Check<'_>,
    fits: &[Fit],
    report: &mut Report,
) -> Result<(), Error> {
    let mut codecs =
        fits.iter().map(|fit| FrameCodec::new(&fit.design)).collect::<Result<Vec<_>, _>>()?;
    let mut groups = vec![(0..fits.len()).collect::<Vec<_>>()];
    let mut candidates = Candidates::aimed(&check.design, Scope::Everywhere);
    let mut frame = Frame::blank(&check.design);
    let mut budget =
        (BUDGET_WORDS / frame.words.len() / check.design.list_size()).max(4 * fits.len());
    for number in 0..MOST_TRIES as u64 {
        groups.retain(|group| group.len() > 1);
        let rivals: usize = groups.iter().map(Vec::len).sum();
        let Some(rest) = budget.checked_sub(rivals).filter(|_| rivals > 0) else { break };
        budget = rest;
        candidates.make(number, &mut frame);
        let split: Result<Vec<_>, _> =
            groups.iter().map(|group| split(group, &mut codecs, &frame.words)).collect();
        // A frame that one of the models cannot take tells nothing.
        if let Some(split) =
            split.ok().map(|parts| parts.concat()).filter(|split| split.len() > groups.len())
        {
            groups = split;
            report.distinguishing_frames.push(frame.words.clone());
        }
    }
    groups.retain(|group| group.len() > 1);
    report.indistinguishable = groups;
    if report.distinguishing_frames.is_empty() {
        return Ok(());
    }
    // Alone, the new frames would let models back in that the set has ruled out.
    let kept = check.frames().min(KEPT_FRAMES);
    report.evidence.retain(|(index, _)| *index >= kept);
    let mut llrs = check.set.read(Stream::Llr)?;
    for index in 0..kept {
        report.evidence.push((index, llrs.next_of_set()?));
    }
    Ok(())
}

fn split(
    group: &[usize],
    codecs: &mut [FrameCodec<'_>],
    words: &[f32],
) -> Result<Vec<Vec<usize>>, Error> {
    let mut parts: Vec<(Outcome, Vec<usize>)> = Vec::new();
    for &member in group {
        let outcome = Outcome::of(&mut codecs[member], words)?;
        match parts.iter_mut().find(|(known, _)| *known == outcome) {
            Some((_, members)) => members.push(member),
            None => parts.push((outcome, vec![member])),
        }
    }
    Ok(parts.into_iter().map(|(_, members)| members).collect())
}
