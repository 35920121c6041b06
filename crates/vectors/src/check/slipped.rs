//! Testing models against a device that dropped, repeated or added frames.

use std::collections::VecDeque;

use polarforge_decode::Emit;
use polarforge_design::Design;

use super::device::{DeviceFrame, output_of};
use super::model::{Model, Route, agrees};
use super::slips::{BitSlip, FrameSlip};
use super::{Check, Feed};
use crate::streams::{Response, Stream};

/// The most slips that still make an explanation, and the most frames in one.
const MOST_SLIPS: u64 = 16;
/// Slips let a model fit by chance, so the frames in place must hold this many bits for each, and
/// once more for the choice of model.
const BITS_PER_SLIP: u64 = 24;

/// The first of `feeds` and `slips` under which `design` gives the device's frames, but for slips.
pub(super) fn fit(
    check: &Check<'_>,
    emit: Emit,
    design: &Design,
    feeds: &[Feed],
    slips: &[BitSlip],
) -> Option<Route> {
    feeds.iter().find_map(|&feed| {
        let mut sides = Sides::open(check, emit, design, feed)?;
        for &bit_slip in slips {
            if sides.expected.first > 0 || sides.actual.first > 0 {
                sides = Sides::open(check, emit, design, feed)?;
            }
            let frame_slips = sides.align(check.frames(), bit_slip).unwrap_or_default();
            if is_convincing(&frame_slips, check.frames(), design.chain().output_bits(emit) as u64)
            {
                return Some(Route { feed, bit_slip, frame_slips });
            }
        }
        None
    })
}

fn is_convincing(slips: &[FrameSlip], frames: u64, bits_per_frame: u64) -> bool {
    let (mut kept, mut garbage) = (frames, 0);
    for slip in slips {
        match *slip {
            FrameSlip::Dropped { count, .. } => kept -= count,
            FrameSlip::EndsEarly { next } => kept -= frames - next,
            FrameSlip::Extra { next, count } if next < frames => garbage += count,
            FrameSlip::Extra { .. } | FrameSlip::Repeated { .. } => {}
        }
    }
    !slips.is_empty()
        && garbage <= kept
        && kept * bits_per_frame >= BITS_PER_SLIP * (slips.len() as u64 + 1)
}

/// The neighbourhood of a place in a stream of frames, read as far as it is looked at.
struct Window<'a, T> {
    read: Box<dyn FnMut() -> Option<T> + 'a>,
    first: u64,
    frames: VecDeque<T>,
}

impl<'a, T> Window<'a, T> {
    fn new(read: impl FnMut() -> Option<T> + 'a) -> Self {
        Self { read: Box::new(read), first: 0, frames: VecDeque::new() }
    }

    fn get(&mut self, index: u64) -> Option<&T> {
        while self.first + self.frames.len() as u64 <= index {
            self.frames.push_back((self.read)()?);
            if self.frames.len() as u64 > 3 * MOST_SLIPS {
                self.frames.pop_front();
                self.first += 1;
            }
        }
        self.frames.get(index.checked_sub(self.first)? as usize)
    }
}

struct Sides<'a> {
    /// `None` for a frame that the model cannot take.
    expected: Window<'a, Option<Response>>,
    actual: Window<'a, DeviceFrame>,
}

impl<'a> Sides<'a> {
    fn open(check: &'a Check<'a>, emit: Emit, design: &'a Design, feed: Feed) -> Option<Self> {
        let (mut model, mut llrs) =
            (Model::new(check, design, emit).ok()?, check.set.read(Stream::Llr).ok()?);
        let mut indices = 0..;
        let expected = Window::new(move || {
            let words = llrs.next().ok()??;
            Some(model.run(feed, indices.next()?, &words, false).ok().cloned())
        });
        let mut device = check.device.open(design, emit, false).ok()?;
        let actual =
            Window::new(move || device.next().ok()?.filter(|frame| !output_of(frame).is_empty()));
        Some(Self { expected, actual })
    }

    fn agree(&mut self, expected: u64, actual: u64, slip: BitSlip) -> bool {
        match (self.expected.get(expected), self.actual.get(actual)) {
            (Some(Some(expected)), Some(actual)) => agrees(expected, actual, slip, false),
            _ => false,
        }
    }

    /// The slips that line the device's frames up with the set's; `None` if a frame fits nowhere.
    fn align(&mut self, frames: u64, bit_slip: BitSlip) -> Option<Vec<FrameSlip>> {
        let (mut next, mut seen, mut slips) = (0, 0, Vec::new());
        while let Some(frame) = self.actual.get(seen) {
            let is_partial = output_of(frame).contains(&f32::INFINITY);
            if self.agree(next, seen, bit_slip) {
                (next, seen) = (next + 1, seen + 1);
                continue;
            }
            if is_partial || slips.len() as u64 == MOST_SLIPS {
                break;
            }
            if next > 0 && self.agree(next - 1, seen, bit_slip) {
                slips.push(FrameSlip::Repeated { next });
                seen += 1;
            } else if next == frames {
                break;
            } else if let Some(count) =
                (1..=MOST_SLIPS).find(|count| self.agree(next + count, seen, bit_slip))
            {
                slips.push(FrameSlip::Dropped { first: next, count });
                next += count;
            } else {
                let count =
                    (1..=MOST_SLIPS).find(|count| self.agree(next, seen + count, bit_slip))?;
                slips.push(FrameSlip::Extra { next, count });
                seen += count;
            }
        }
        let is_last_partial =
            self.actual.get(seen).is_some_and(|frame| output_of(frame).contains(&f32::INFINITY));
        let left_over =
            (seen..).take_while(|&index| self.actual.get(index).is_some()).count() as u64;
        match (next < frames, left_over) {
            (true, 0) => slips.push(FrameSlip::EndsEarly { next }),
            (true, _) if is_last_partial => slips.push(FrameSlip::EndsEarly { next }),
            (true, _) => return None,
            (false, 0) => {}
            (false, count) => slips.push(FrameSlip::Extra { next, count }),
        }
        Some(slips)
    }
}
