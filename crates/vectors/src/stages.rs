//! The data between the blocks of a 5G transmitter and receiver, so that each can be verified alone.

use ndarray::{Array2, ArrayView2};
use polarforge_decode::{Batch, Decoder, Emit, Status};
use polarforge_design::{Design, Error};
use polarforge_formats::words::{Encoding, Layout};
use polarforge_nr::{NrChain, Received, RxStage, Transmitted, TxStage};

use crate::StageRecord;
use crate::stimulus::Frame;

/// One file between `payload` and `llr`, or between `llr` and `decoded`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Stage {
    Sent(TxStage),
    Received(RxStage),
    /// The receiver's estimate of a stage before the transform.
    Decoded(TxStage),
    SegmentCrcOk,
}

impl Stage {
    /// The stages of a set with their layouts, in the order of the data. A plain code has none.
    pub fn all(design: &Design, frames_were_sent: bool) -> Vec<(Self, Layout)> {
        let Some(chain) = design.chain().nr() else { return Vec::new() };
        let options = design.set_options();
        let bits = |stage: fn(TxStage) -> Self| {
            move |(of, length): (TxStage, usize)| (stage(of), options.bit_layout(length))
        };
        let sent = chain.tx_stages().into_iter().filter(|_| frames_were_sent);
        let received = chain.rx_stages().into_iter().map(|(stage, length)| {
            let mut layout = options.llr_layout.clone();
            layout.values_per_frame = length;
            (Self::Received(stage), layout)
        });
        let decoded = chain.tx_stages().into_iter().filter(|&(stage, _)| is_estimated(stage));
        let verdicts = Layout::new(options.llr_layout.format, Encoding::Bit, chain.segments());
        let verdicts = (chain.segments() > 1).then_some((Self::SegmentCrcOk, verdicts));
        let decoded = decoded.rev().map(bits(Self::Decoded));
        sent.map(bits(Self::Sent)).chain(received).chain(decoded).chain(verdicts).collect()
    }

    /// The file's stem, and its key in the manifest.
    pub fn name(self) -> String {
        match self {
            Self::Sent(TxStage::Output) => "sent".into(),
            Self::Sent(stage) => stage.to_string(),
            Self::Received(RxStage::Words) => "llr_decoder".into(),
            Self::Received(stage) => format!("llr_{stage}"),
            Self::Decoded(stage) => format!("decoded_{stage}"),
            Self::SegmentCrcOk => "segment_crc_ok".into(),
        }
    }

    pub fn summary(self) -> String {
        match self {
            Self::Sent(stage) => stage.summary().into(),
            Self::Received(stage) => stage.summary().into(),
            Self::Decoded(stage) => {
                format!("the receiver's estimate of `{}`", Self::Sent(stage).name())
            }
            Self::SegmentCrcOk => "the CRC verdict of each segment".into(),
        }
    }
}

/// Every file from `payload` to `crc_ok` in the order of the data; none for a plain code.
pub(crate) fn stage_records(design: &Design, frames_were_sent: bool) -> Vec<StageRecord> {
    let record =
        |file: &str, summary: &str| StageRecord { file: file.into(), summary: summary.into() };
    let of_stage = |(stage, _): &(Stage, Layout)| record(&stage.name(), &stage.summary());
    let stages = Stage::all(design, frames_were_sent);
    if stages.is_empty() {
        return Vec::new();
    }
    let sent = stages.partition_point(|(stage, _)| matches!(stage, Stage::Sent(_)));
    let (transmitter, receiver) = stages.split_at(sent);
    let mut records =
        Vec::from_iter(frames_were_sent.then(|| record("payload", "the A payload bits")));
    records.extend(transmitter.iter().map(of_stage));
    records.push(record("llr", "a channel word for each bit sent"));
    records.extend(receiver.iter().map(of_stage));
    records.push(record("decoded", "the receiver's output"));
    records.push(record("crc_ok", "1 if every segment passes its CRC"));
    records
}

fn is_estimated(stage: TxStage) -> bool {
    use TxStage::{CrcAttached, Interleaved, Segmented, U};
    matches!(stage, Segmented | CrcAttached | Interleaved | U)
}

/// Takes frames through a link and keeps every stage of the last one.
pub(crate) struct Stages<'a> {
    design: &'a Design,
    chain: &'a NrChain,
    decoder: Box<dyn Decoder>,
    transmitted: Transmitted,
    received: Received,
    u: Array2<u8>,
    status: Vec<Status>,
    values: Vec<f32>,
}

impl<'a> Stages<'a> {
    /// `None` for a plain code.
    pub fn new(design: &'a Design) -> Result<Option<Self>, Error> {
        let Some(chain) = design.chain().nr() else { return Ok(None) };
        Ok(Some(Self {
            design,
            chain,
            decoder: design.decoder()?,
            transmitted: Transmitted::default(),
            received: Received::default(),
            u: Array2::zeros((chain.segments(), chain.code().length())),
            status: vec![Status::default(); chain.segments()],
            values: Vec::new(),
        }))
    }

    pub fn record(&mut self, frame: &Frame) -> Result<(), Error> {
        self.chain.encode(&frame.payload, &mut self.transmitted);
        self.chain.recover(self.design.profile(), &frame.words, &mut self.received);
        let words = ArrayView2::from_shape(self.u.dim(), self.received.words());
        let words = words.expect("N words a segment");
        Ok(self.decoder.decode(Batch::new(words, Emit::U, self.u.view_mut(), &mut self.status))?)
    }

    pub fn values(&mut self, stage: Stage) -> &[f32] {
        self.values.clear();
        match stage {
            Stage::Received(stage) => return self.received.stage(stage),
            Stage::Sent(stage) => {
                self.values.extend(self.transmitted.stage(stage).iter().map(|&bit| f32::from(bit)));
            }
            Stage::Decoded(stage) => {
                let positions = positions_in_u(self.chain, stage);
                for u in self.u.rows() {
                    let bit = |at: &Option<u32>| at.map_or(0.0, |at| f32::from(u[at as usize]));
                    self.values.extend(positions.iter().map(bit));
                }
            }
            Stage::SegmentCrcOk => {
                let verdict = |status: &Status| f32::from(status.crc_ok == Some(true));
                self.values.extend(self.status.iter().map(verdict));
            }
        }
        &self.values
    }
}

/// Where each bit of one segment's `stage` lies in u; `None` for padding, which is known to be 0.
fn positions_in_u(chain: &NrChain, stage: TxStage) -> Vec<Option<u32>> {
    let (code, crc_bits) = (chain.code(), chain.crc().degree());
    let located = |positions: &[u32]| positions.iter().copied().map(Some).collect::<Vec<_>>();
    match stage {
        TxStage::U => (0..code.length() as u32).map(Some).collect(),
        TxStage::Interleaved => located(chain.info_set()),
        _ => {
            let mut positions = located(code.precoder().payload_positions());
            positions.resize(chain.block_length() - crc_bits, None);
            if stage == TxStage::CrcAttached {
                positions.extend(located(code.precoder().check_positions()));
            }
            positions
        }
    }
}
