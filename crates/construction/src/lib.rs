//! Reliability orders: which positions of u should carry information.

mod bec;
mod gaussian;
mod nr;
mod order;
mod reed_muller;
mod weight;

pub use bec::bec;
pub use gaussian::gaussian_approximation;
pub use nr::nr;
pub use order::Order;
pub use reed_muller::{reed_muller, rm_polar};
pub use weight::polarisation_weight;

/// Why an order cannot be built.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs)]
pub enum Error {
    #[error("the 5G sequence ends at N = 1024, not {length}; `pw` and `bec` reach any length")]
    BeyondNr { length: usize },
    #[error("the erasure probability must lie strictly between 0 and 1, not {0}")]
    ErasureProbability(f64),
    #[error("beta must be above 1 and at most 2, not {0}")]
    Beta(f64),
    #[error("the design Eb/N0 must be from -30 to 30 dB, not {0}")]
    DesignSnr(f64),
    #[error("the rate must be above 0, not {0}")]
    Rate(f64),
}
