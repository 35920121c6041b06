//! Testing models against a device that gave one frame for each frame of the set.

use polarforge_decode::Emit;
use polarforge_design::{Design, Error};

use super::device::DeviceFrame;
use super::model::{Model, Route, agrees};
use super::slips::BitSlip;
use super::{Check, Feed};
use crate::streams::Stream;

/// The wrong frames kept in memory, and as many right ones. Nearly every model fails on the first.
const SAMPLE_FRAMES: usize = 8;

struct Pair {
    index: u64,
    words: Vec<f32>,
    actual: DeviceFrame,
}

pub(super) struct InOrder<'a> {
    check: &'a Check<'a>,
    emit: Emit,
    with_traces: bool,
    /// False if the traces cannot be read as the checked design's.
    is_sample_traced: bool,
    sample: Vec<Pair>,
}

impl<'a> InOrder<'a> {
    pub fn new(check: &'a Check<'a>, emit: Emit, with_traces: bool) -> Result<Self, Error> {
        let mut this =
            Self { check, emit, with_traces, is_sample_traced: with_traces, sample: Vec::new() };
        this.sample = this.take_sample().or_else(|_| {
            this.is_sample_traced = false;
            this.take_sample()
        })?;
        Ok(this)
    }

    fn take_sample(&self) -> Result<Vec<Pair>, Error> {
        let (design, traced) = (&self.check.design, self.is_sample_traced);
        let mut model = Model::new(self.check, design, self.emit)?;
        let (mut wrong, mut right) = (Vec::new(), Vec::new());
        self.for_each_pair(design, traced, |pair| {
            let expected = model.run(self.check.feed, pair.index, &pair.words, traced);
            let is_right = expected
                .is_ok_and(|expected| agrees(expected, &pair.actual, BitSlip::NONE, traced));
            let kept = if is_right { &mut right } else { &mut wrong };
            if kept.len() < SAMPLE_FRAMES {
                kept.push(pair);
            }
            wrong.len() < SAMPLE_FRAMES
        })?;
        Ok(wrong.into_iter().chain(right).collect())
    }

    /// Gives `visit` each set frame with its device frame, until it says no. False then, or if the
    /// counts differ.
    fn for_each_pair(
        &self,
        design: &Design,
        traced: bool,
        mut visit: impl FnMut(Pair) -> bool,
    ) -> Result<bool, Error> {
        let mut device = self.check.device.open(design, self.emit, traced)?;
        let mut llrs = self.check.set.read(Stream::Llr)?;
        for index in 0..self.check.frames() {
            let words = llrs.next_of_set()?;
            if !device.next()?.is_some_and(|actual| visit(Pair { index, words, actual })) {
                return Ok(false);
            }
        }
        Ok(device.next()?.is_none())
    }

    /// The first of `feeds` and `slips` under which `design` gives all that the device gave.
    pub fn fit(&self, design: &Design, feeds: &[Feed], slips: &[BitSlip]) -> Option<Route> {
        let mut model = Model::new(self.check, design, self.emit).ok()?;
        // The sample's traces were cut into frames for the checked design.
        let layouts = |design| Stream::TRACES.map(|stream| stream.layout(design));
        let compares_sample_traces =
            self.is_sample_traced && layouts(design) == layouts(&self.check.design);
        feeds.iter().find_map(|&feed| {
            let mut slips = slips.to_vec();
            let mut survives = |pair: &Pair, traced: bool| {
                let expected = model.run(feed, pair.index, &pair.words, traced);
                slips.retain(|&slip| {
                    expected
                        .as_ref()
                        .is_ok_and(|expected| agrees(expected, &pair.actual, slip, traced))
                });
                !slips.is_empty()
            };
            let fits = self.sample.iter().all(|pair| survives(pair, compares_sample_traces))
                && self.for_each_pair(design, self.with_traces, |pair| {
                    survives(&pair, self.with_traces)
                }) == Ok(true);
            fits.then(|| Route { feed, bit_slip: slips[0], frame_slips: Vec::new() })
        })
    }

    /// The words of the first wrong frames and of some right ones, each with its place in the set.
    pub fn into_sample(self) -> Vec<(u64, Vec<f32>)> {
        self.sample.into_iter().map(|pair| (pair.index, pair.words)).collect()
    }
}
