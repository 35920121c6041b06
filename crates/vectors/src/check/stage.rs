//! Comparing one block of a device, such as an encoder or a rate matcher, with its file of the set.

use polarforge_design::{Design, Error};
use polarforge_formats::source::quote;
use polarforge_formats::words::Layout;
use polarforge_kernel::Named;

use super::compare::spell;
use super::device::first_difference;
use super::{Check, Feed, Mismatch, Report};
use crate::stages::Stage;
use crate::streams::Stream;

impl Check<'_> {
    /// Compares the device's output with the set's file `stage` instead of with `decoded`.
    pub fn run_stage(&self, stage: &str) -> Result<Report, Error> {
        let stage = stage.replace('-', "_");
        if self.design.to_json() != self.set.design().to_json() || self.feed != Feed::Stored {
            return Err(Error::new(
                "`--stage` compares with the set's own file, so it takes no other design; \
                 write a set of that design with `vectors`",
            ));
        }
        let mut golden = self.set.read_file(&stage, &self.layout_of(&stage, self.set.design())?)?;
        let mut device = self.device.open_output(&self.layout_of(&stage, &self.design)?)?;
        let mut report = Report { frames: self.frames(), ..Report::default() };
        for frame in 0.. {
            let actual = device.next()?;
            report.device_frames += u64::from(actual.is_some());
            let expected = match (frame < self.frames(), &actual) {
                (true, _) => golden.next_of_set()?,
                (false, Some(_)) => Vec::new(),
                (false, None) => break,
            };
            let actual = actual.unwrap_or_default();
            let Some(index) = first_difference(&expected, &actual) else { continue };
            let given = actual.iter().filter(|value| !value.is_infinite()).count();
            let agreeing = expected.iter().zip(&actual).filter(|(a, b)| a.to_bits() == b.to_bits());
            report.mismatches += 1;
            report.bit_mismatches += (expected.len().max(given) - agreeing.count()) as u64;
            report.unknown_bits += actual.iter().filter(|value| value.is_nan()).count() as u64;
            report.first_mismatch.get_or_insert_with(|| Mismatch {
                frame,
                frame_kind: None,
                file: stage.clone(),
                bit: index,
                expected: spell(expected.get(index)),
                actual: spell(actual.get(index)),
            });
        }
        report.passed = report.mismatches == 0;
        Ok(report)
    }

    /// How `design` lays out the set's file `name`.
    fn layout_of(&self, name: &str, design: &Design) -> Result<Layout, Error> {
        let streams =
            [Stream::Payload, Stream::Codeword, Stream::Llr, Stream::Decoded, Stream::CrcOk];
        let streams = streams.into_iter().filter(|stream| stream.is_in_set(design, true));
        let streams = streams.map(|stream| (stream.name().into(), stream.layout(design)));
        let stages =
            Stage::all(design, true).into_iter().map(|(stage, layout)| (stage.name(), layout));
        let mut files: Vec<(String, Layout)> = stages.chain(streams).collect();
        files.retain(|(name, _)| self.set.manifest().files.contains_key(name));
        let names: Vec<_> = files.iter().map(|(name, _)| name.as_str()).collect();
        let unknown = || {
            let given = quote(&format!("--stage {name}"));
            Error::new(format!("{given}: this set has the stages {}", names.join(", ")))
        };
        let found = files.iter().find(|(known, _)| known == name);
        found.map(|(_, layout)| layout.clone()).ok_or_else(unknown)
    }
}
