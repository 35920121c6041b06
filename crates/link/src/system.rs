use std::sync::Arc;

use polarforge_arithmetic::{Arithmetic, Profile};
use polarforge_code::Code;
use polarforge_decode::Decoder;
use polarforge_simd::Engine;

use crate::plain::PlainLink;
use crate::{Chain, Error, Link, staged};

/// The parts of a design that a link is built from.
pub trait System {
    /// What lies between the payload and the channel.
    fn chain(&self) -> &Chain;

    /// The code that the decoder runs.
    fn code(&self) -> &Arc<Code> {
        self.chain().code()
    }

    /// The widths and conventions.
    fn profile(&self) -> &Profile;

    /// The seed of the payloads and the noise.
    fn seed(&self) -> u64;

    /// The Eb/N0 in dB until [`Link::set_ebn0`] is called.
    fn ebn0_db(&self) -> f64;

    /// The decoder.
    fn decoder(&self) -> Result<Box<dyn Decoder>, Error>;

    /// The same decoder on another arithmetic.
    fn decoder_on<A: Arithmetic>(&self, arithmetic: A) -> Result<Box<dyn Decoder>, Error>;
}

/// Random payloads, sent through white Gaussian noise by BPSK, or on each rail of QPSK.
///
/// With the system's `engine`, the frames of a plain code stay in vector lanes throughout. The
/// counts are the same.
pub fn bpsk_awgn(system: &impl System, engine: Option<&Engine>) -> Result<Box<dyn Link>, Error> {
    if let Some(engine) = engine
        && let Some(link) = staged(system, engine)?
    {
        return Ok(link);
    }
    Ok(Box::new(PlainLink::new(system)?))
}
