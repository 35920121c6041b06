//! The plain comparison: frame by frame, in order.

use polarforge_decode::Emit;
use polarforge_design::{Design, Error};
use polarforge_kernel::Named;
use polarforge_schedule::Step;

use super::device::{DeviceFrame, first_difference, output_of};
use super::model::Model;
use super::{Check, Feed, Mismatch, Report, TraceMismatch};
use crate::stored::ValueReader;
use crate::streams::Stream;
use crate::trace;

pub(super) fn compare(check: &Check<'_>, with_traces: bool) -> Result<Report, Error> {
    compare_as_stated(check, with_traces).or_else(|fault| {
        // Lines of another length are a mismatch to explain, if they fit another output.
        let chain = check.design.chain();
        let stated = check.design.output_bits();
        let others = Emit::CHOICES.iter().filter(|&&(_, emit)| chain.output_bits(emit) != stated);
        let mut counts = others.filter_map(|&(_, emit)| {
            Some((chain.output_bits(emit), count_frames(check, emit).ok()?))
        });
        let is_output_at_fault = count_frames(check, check.design.set_options().emit).is_err();
        let (length, device_frames) = counts.next().filter(|_| is_output_at_fault).ok_or(fault)?;
        Ok(Report {
            frames: check.frames(),
            device_frames,
            mismatches: check.frames().max(device_frames),
            bit_mismatches: check.frames() * stated as u64,
            remarks: vec![format!("The device's frames have {length} bits, not {stated}.")],
            ..Report::default()
        })
    })
}

/// The frames in the device's output, if it is read as `emit`.
pub(super) fn count_frames(check: &Check<'_>, emit: Emit) -> Result<u64, Error> {
    let mut device = check.device.open(&check.design, emit, false)?;
    let mut count = 0;
    while let Some(frame) = device.next()? {
        count += u64::from(!output_of(&frame).is_empty());
    }
    Ok(count)
}

/// The expected side: the set's own files where they apply, and the model for the rest.
struct Golden<'a> {
    llrs: ValueReader,
    files: Vec<(Stream, ValueReader, Vec<f32>)>,
    model: Option<Model<'a>>,
    feed: Feed,
}

impl<'a> Golden<'a> {
    fn new(check: &'a Check<'_>) -> Result<Self, Error> {
        let is_unchanged = check.expects_stored_output();
        let stored = [Stream::Decoded, Stream::CrcOk].into_iter();
        let stored = stored.filter(|stream| is_unchanged && stream.is_in_set(&check.design, false));
        let needs_model = !is_unchanged || check.device.has_traces();
        Ok(Self {
            llrs: check.set.read(Stream::Llr)?,
            files: stored
                .map(|stream| Ok((stream, check.set.read(stream)?, Vec::new())))
                .collect::<Result<_, Error>>()?,
            model: needs_model
                .then(|| Model::new(check, &check.design, check.design.set_options().emit))
                .transpose()?,
            feed: check.feed,
        })
    }

    fn advance(&mut self, index: u64, traced: bool) -> Result<(), Error> {
        for (_, reader, values) in &mut self.files {
            *values = reader.next_of_set()?;
        }
        let Some(model) = &mut self.model else { return Ok(()) };
        model.run(self.feed, index, &self.llrs.next_of_set()?, traced).map(drop).map_err(|fault| {
            Error::new(format!(
                "frame {index} of the set does not fit the stated design: {fault}; `--feed requantised` clips the set's words"
            ))
        })
    }

    fn values(&self, stream: Stream) -> &[f32] {
        let stored = self
            .files
            .iter()
            .find(|(held, ..)| *held == stream)
            .map(|(.., values)| values.as_slice());
        stored
            .or(self.model.as_ref().map(|model| model.response().values(stream)))
            .unwrap_or_default()
    }
}

fn compare_as_stated(check: &Check<'_>, with_traces: bool) -> Result<Report, Error> {
    let mut device =
        check.device.open(&check.design, check.design.set_options().emit, with_traces)?;
    let mut golden = Golden::new(check)?;
    let mut report = Report { frames: check.frames(), ..Report::default() };
    let mut gave_bit = [false; 2];
    for index in 0.. {
        let (actual, is_in_set) = (device.next()?, index < check.frames());
        if actual.is_none() && !is_in_set {
            break;
        }
        let actual = actual.unwrap_or_else(|| vec![(Stream::Decoded, Vec::new())]);
        let traced = actual.iter().any(|(stream, _)| stream.is_trace());
        if is_in_set {
            golden.advance(index, traced)?;
        } else if traced && output_of(&actual).is_empty() {
            return Err(Error::new(format!(
                "the device's trace is longer than the set's {index} frames"
            )));
        }
        report.traced_frames += u64::from(traced);
        gave_bit = [0, 1].map(|bit| gave_bit[bit] || output_of(&actual).contains(&(bit as f32)));
        let expected = |stream| if is_in_set { golden.values(stream) } else { &[] };
        compare_frame(check, index, &expected, &actual, &mut report);
    }
    report.constant_output = (gave_bit[0] != gave_bit[1]).then_some(gave_bit[1].into());
    report.passed = report.mismatches == 0;
    Ok(report)
}

fn compare_frame<'a>(
    check: &Check<'_>,
    frame: u64,
    expected: &dyn Fn(Stream) -> &'a [f32],
    actual: &DeviceFrame,
    report: &mut Report,
) {
    let (wanted, output) = (expected(Stream::Decoded), output_of(actual));
    let agreeing = wanted.iter().zip(output).filter(|(a, b)| a == b).count();
    report.device_frames += u64::from(!output.is_empty());
    report.bit_mismatches +=
        (wanted.len().max(output.iter().filter(|bit| !bit.is_infinite()).count()) - agreeing)
            as u64;
    report.unknown_bits += output.iter().filter(|bit| bit.is_nan()).count() as u64;

    let differences = actual.iter().filter_map(|(stream, values)| {
        let index = first_difference(expected(*stream), values)?;
        Some((*stream, index, spell(expected(*stream).get(index)), spell(values.get(index))))
    });
    let (in_traces, in_output): (Vec<_>, Vec<_>) =
        differences.partition(|(stream, ..)| stream.is_trace());
    report.mismatches += u64::from(!in_traces.is_empty() || !in_output.is_empty());
    if report.first_mismatch.is_none() {
        let kinds = &check.set.manifest().frame_kinds;
        let frame_kind = kinds
            .get((frame % kinds.len().max(1) as u64) as usize)
            .filter(|_| frame < check.frames());
        report.first_mismatch =
            in_output.into_iter().next().map(|(stream, bit, expected, actual)| Mismatch {
                frame,
                frame_kind: frame_kind.cloned(),
                file: stream.name().into(),
                bit,
                expected,
                actual,
            });
    }
    if report.first_trace_mismatch.is_none() {
        let located = in_traces.into_iter().map(|(stream, offset, expected, actual)| {
            let (order, place) = locate(&check.design, stream, offset);
            (order, TraceMismatch { frame, expected, actual, ..place })
        });
        report.first_trace_mismatch =
            located.min_by_key(|(order, _)| *order).map(|(_, first)| first);
    }
}

pub(super) fn spell(value: Option<&f32>) -> String {
    match value {
        Some(value) if value.is_nan() => "x".into(),
        Some(value) if value.is_finite() => value.to_string(),
        _ => "nothing".into(),
    }
}

/// The step that gives the value at `offset` of a frame of `stream`, and a key that sorts such
/// places by cause and effect: within a node, the choice of survivors comes first.
fn locate(
    design: &Design,
    stream: Stream,
    offset: usize,
) -> (impl Ord + Copy + use<>, TraceMismatch) {
    let block_length = trace::block_length(design, stream);
    let (segment, mut offset) = (offset / block_length, offset % block_length);
    for entry in trace::entries(design).filter(|entry| entry.stream == stream) {
        if let Some(rest) = offset.checked_sub(entry.length()) {
            offset = rest;
            continue;
        }
        let (step, steps) = (entry.step, &design.program().steps()[..=entry.number]);
        let nodes_begun = steps.iter().filter_map(Step::node).count();
        let leads_to_node = step.gives_llrs() && step.node().is_none();
        let mismatch = TraceMismatch {
            frame: 0,
            file: stream.name().into(),
            segment: (design.chain().segments() > 1).then_some(segment),
            list: entry.list,
            step: entry.number,
            operation: step.to_string(),
            node: if leads_to_node { nodes_begun } else { nodes_begun - 1 },
            start: step.output().start,
            level: step.output().level,
            slot: entry.list.map(|_| offset / entry.width),
            index: offset % entry.width,
            expected: String::new(),
            actual: String::new(),
        };
        return ((segment, entry.list, entry.number, stream != Stream::TraceSurvivors), mismatch);
    }
    unreachable!("a block's trace is as long as its entries")
}
