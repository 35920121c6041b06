//! The numbers inside a decoder. `docs/conventions.md` is the specification of this crate.
//!
//! Outside a decoder an LLR travels as a *word*: an `f32` that holds a fixed-point code exactly
//! (−0.0 is sign-magnitude's negative zero), or the value itself in the float model.

mod arithmetic;
mod conventions;
mod fixed_point;
mod float;
mod list_conventions;
mod profile;

pub use arithmetic::{Arithmetic, NodeStage};
pub use conventions::{
    CheckNode, Conventions, LlrSign, NodeSum, NumberFormat, Overflow, Rounding, SequenceMetric,
    SequenceTie, WagnerTie, ZeroSum,
};
pub use fixed_point::FixedPoint;
pub use float::Float;
pub use list_conventions::{
    ListConventions, MetricOverflow, Normalisation, PathTie, SurvivorOrder,
};
pub use profile::{FLOAT_LIMIT, Profile, Widths};

/// Why a profile cannot be built, or a word does not fit it.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs)]
pub enum Error {
    #[error("LLR widths run from 2 to 16 bits, not {0}")]
    Width(u32),
    #[error("the channel width Qc = {channel} must not exceed the internal width Qi = {internal}")]
    ChannelWiderThanInternal { internal: u32, channel: u32 },
    #[error("the fraction Qf = {fraction} must be below the channel width Qc = {channel}")]
    Fraction { channel: u32, fraction: u32 },
    #[error("a level's width must be from 2 to Qi = {internal} bits, not {width}")]
    LevelWidth { internal: u32, width: u32 },
    #[error("sign-magnitude has no extra negative code; use overflow `symmetric` or `wrap`")]
    AsymmetricSignMagnitude,
    #[error("{word} is not a channel word: those are whole numbers from {min} to {max}")]
    Word { word: f64, min: i32, max: i32 },
    #[error("NaN is not an LLR; give a real number")]
    NotANumber,
}
