//! The engine: a decoder's program on vector lanes, bit for bit as the reference decoder runs it.
//!
//! An [`Engine`] turns the program into a tree, and the tree into two flat plans: one with a frame
//! in each lane, for throughput, and one with a single frame across the lanes, for latency. The
//! kernels that run a plan are written once, for every word type and instruction set.
//!
//! A list decoder has a plan of its own, with a path in each lane and as many frames as then fit.

mod batch;
mod checks;
mod engine;
mod frame_decoder;
mod isa;
mod kernel;
mod lane_decoder;
mod list;
mod plan;
mod rules;
mod selection;
#[doc(hidden)]
pub mod stages;
mod tree;
mod word;

pub use engine::Engine;
pub use fearless_simd;
pub use frame_decoder::FrameDecoder;
pub use isa::Isa;
pub use lane_decoder::LaneDecoder;
pub use rules::Unsupported;
pub use word::{Word, WordType};
