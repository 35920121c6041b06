//! A microcoded fast SC decoder in SystemVerilog (`hdl/`), and what turns designs into its
//! parameters, microcode and testbench. `docs/hardware.md` describes the core.

mod assembler;
mod buildable;
mod core;
mod data_sheet;
mod folder;
mod instruction;
mod microcode;
mod package;
mod parameters;
mod probes;
mod simulator;
mod slices;
mod sources;

pub use crate::core::Core;
pub use package::WriteSet;
pub use simulator::{CodeCycles, Cosimulation, Simulator};
pub use sources::{SOURCES, TOP_MODULE};
