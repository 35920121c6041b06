//! The chains against other implementations' vectors, a plain model, and users' reports.

mod model;
mod recovery;
mod reference;
mod refusals;
mod reported;
mod support;
mod sweep;
