use serde::Serialize;

use crate::Frames;

/// What a comparison found. Frames and indices count from 0.
#[derive(Debug, Clone, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Report {
    /// Whether the device matches in all that it gave.
    pub passed: bool,
    /// The frames of the set.
    pub frames: u64,
    /// The frames in the device's output, a partial one included.
    pub device_frames: u64,
    /// Frames that differ in output, CRC verdict or trace, with the missing and extra ones.
    pub mismatches: u64,
    /// Output bits that differ.
    pub bit_mismatches: u64,
    /// Output bits that are x or z.
    pub unknown_bits: u64,
    /// The one value of every output bit, if the device never gave another.
    pub constant_output: Option<u8>,
    /// The frames for which the device gave a trace.
    pub traced_frames: u64,
    /// The first difference in the output or the CRC verdict.
    pub first_mismatch: Option<Mismatch>,
    /// The first step whose values differ.
    pub first_trace_mismatch: Option<TraceMismatch>,
    /// Every simplest model that gives the device's output.
    pub explanations: Vec<Explanation>,
    /// How many designs the diagnosis tried.
    pub designs_tried: u64,
    /// Channel words of frames that tell the explanations apart.
    pub distinguishing_frames: Vec<Vec<f32>>,
    /// Groups of explanations, by number, for which no such frame was found.
    pub indistinguishable: Vec<Vec<usize>>,
    /// Anything else worth knowing.
    pub remarks: Vec<String>,
    /// Frames of the set, with their places, that keep other models ruled out.
    #[serde(skip)]
    pub(super) evidence: Vec<(u64, Vec<f32>)>,
}

impl Report {
    /// The distinguishing frames and then the evidence against all other models, to be written as a
    /// set; `None` if no frame distinguishes.
    pub fn distinguishing_set(&self) -> Option<Frames> {
        let evidence = self.evidence.iter().map(|(_, words)| words);
        let frames = self.distinguishing_frames.iter().chain(evidence).cloned();
        (!self.distinguishing_frames.is_empty()).then(|| Frames::listed(frames.collect()))
    }
}

/// A wrong output bit.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Mismatch {
    /// The frame's place in the set.
    pub frame: u64,
    /// How that frame was made.
    pub frame_kind: Option<String>,
    /// `decoded` or `crc_ok`.
    pub file: String,
    /// The bit's place in the frame.
    pub bit: usize,
    /// `0` or `1`; `nothing` past the end of the set.
    pub expected: String,
    /// `0`, `1`, `x`, or `nothing` past the end of the output.
    pub actual: String,
}

/// A wrong value inside the decoder.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct TraceMismatch {
    /// The frame's place in the set.
    pub frame: u64,
    /// The trace file's name in a set.
    pub file: String,
    /// The code block, if a frame has two.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub segment: Option<usize>,
    /// The list size of the pass, if that has a list.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub list: Option<usize>,
    /// The step's number in the program.
    pub step: usize,
    /// The step in words.
    pub operation: String,
    /// The number of the node that the step decodes, leads to or has just finished.
    pub node: usize,
    /// The first position of the subtree whose values the step gives.
    pub start: usize,
    /// That subtree's level.
    pub level: u32,
    /// The path's slot in that list.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub slot: Option<usize>,
    /// The value's place among the path's.
    pub index: usize,
    /// The model's value.
    pub expected: String,
    /// The device's.
    pub actual: String,
}

/// A model that gives the device's output exactly.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Explanation {
    /// The flags to put after `--design MANIFEST`; empty if slips alone explain it.
    pub flags: String,
    /// What happened to the output on its way out, in words.
    pub slips: Vec<String>,
    /// How the frames reached the device: a name of [`Feed`](crate::Feed).
    pub feed: String,
    /// The whole explanation in one sentence.
    pub summary: String,
}
