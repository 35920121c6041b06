//! Descriptions from keys and files, the records that designs leave, and frames through a design.

mod design_files;
mod frames;
mod precoders;
mod records;
mod support;
mod sweeps;
