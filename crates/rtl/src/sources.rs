//! The SystemVerilog that every core shares.

macro_rules! modules {
    ($($name:literal),+ $(,)?) => {
        &[$((concat!($name, ".sv"), include_str!(concat!("../hdl/", $name, ".sv")))),+]
    };
}

/// The module that users instantiate.
pub const TOP_MODULE: &str = "polar_decoder";

/// The name and text of each source file.
pub const SOURCES: &[(&str, &str)] = modules![
    "polar_arbiter",
    "polar_array",
    "polar_decide",
    "polar_decoder",
    "polar_fence",
    "polar_lane",
    "polar_leaf",
    "polar_loader",
    "polar_narrow_branch",
    "polar_node_unit",
    "polar_packer",
    "polar_partial_sums",
    "polar_ram",
    "polar_register_file",
    "polar_repetition",
    "polar_sequencer",
    "polar_slots",
    "polar_tree",
    "polar_unloader",
    "polar_wagner",
    "polar_walker",
    "polar_wide_branch",
];

pub(crate) const TESTBENCH_MODULE: &str = "polar_decoder_tb";
pub(crate) const TESTBENCH: &str = include_str!("../bench/polar_decoder_tb.sv");
