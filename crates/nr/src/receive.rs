//! From the received words to the decoder's. The standard leaves this open, so the rules are ours.

use polarforge_arithmetic::{FLOAT_LIMIT, Profile};
use polarforge_kernel::{Named, named_enum};

use crate::{NrChain, RateMatching};

/// A shortened bit's float LLR is this multiple of its segment's largest magnitude. That outweighs
/// the others at any scale, whereas infinity would swallow them in every sum inside a node.
const SHORTENED_FACTOR: f32 = 256.0;

named_enum! {
    /// Where the sum of a repeated bit's words saturates to the channel range.
    #[non_exhaustive]
    pub enum Combining {
        /// Once, after a wide accumulator.
        Final = "final",
        /// After each addition, as in a buffer of channel words.
        PerAddition = "per-addition",
    }
}

named_enum! {
    /// The words after one block of the receiver.
    #[non_exhaustive]
    #[allow(missing_docs)]
    pub enum RxStage {
        Deinterleaved = "deinterleaved",
        Combined = "combined",
        Words = "words",
    }
}

impl RxStage {
    /// What the words are, with the standard's symbol and the clause that is undone.
    pub fn summary(self) -> &'static str {
        match self {
            Self::Deinterleaved => "the LLRs of e, after the channel deinterleaver (5.4.1.3)",
            Self::Combined => "the LLRs of y: repeats added, unsent bits filled in (5.4.1.2)",
            Self::Words => "the LLRs of d, after the sub-block deinterleaver (5.4.1.1)",
        }
    }
}

/// One frame's channel words at every stage. Reusing it avoids allocation.
#[derive(Debug, Clone, Default)]
pub struct Received {
    stages: [Vec<f32>; RxStage::CHOICES.len()],
    clipped: usize,
}

impl Received {
    /// The words after `stage`, one segment after another. A block that the link lacks passes its
    /// input on.
    pub fn stage(&self, stage: RxStage) -> &[f32] {
        &self.stages[stage as usize]
    }

    /// The decoder's input: N words for each segment.
    pub fn words(&self) -> &[f32] {
        self.stage(RxStage::Words)
    }

    /// How often a sum of repeats saturated.
    pub fn clipped(&self) -> usize {
        self.clipped
    }
}

impl NrChain {
    /// The stages that this link has, in order, each with its words per frame.
    pub fn rx_stages(&self) -> Vec<(RxStage, usize)> {
        let coded = self.segments() * self.code().length();
        let deinterleaved = (RxStage::Deinterleaved, self.segments() * self.segment_sent_length());
        let first = self.parameters.is_uplink().then_some(deinterleaved);
        first.into_iter().chain([(RxStage::Combined, coded), (RxStage::Words, coded)]).collect()
    }

    /// Undoes rate matching on the channel words of `profile`, one for each bit sent.
    ///
    /// # Panics
    /// If `words` has another length.
    pub fn recover(&self, profile: &Profile, words: &[f32], frame: &mut Received) {
        assert_eq!(words.len(), self.sent_length(), "one word for each bit sent");
        let (n, sent) = (self.code().length(), self.segment_sent_length());
        let [e, y, d] = &mut frame.stages;
        scatter(words, &self.matcher.channel, e);
        y.clear();
        y.resize(self.segments() * n, 0.0);
        frame.clipped = 0;
        for (e, y) in e.chunks(sent).zip(y.chunks_mut(n)) {
            match self.mode() {
                RateMatching::Repetition => frame.clipped += self.combine(profile, e, y),
                RateMatching::Puncturing => y[n - sent..].copy_from_slice(e),
                RateMatching::Shortening => {
                    y[..sent].copy_from_slice(e);
                    y[sent..].fill(known_zero(profile, e));
                }
            }
        }
        scatter(y, &self.matcher.sub_block, d);
    }

    /// Adds the copies of each bit in the order of `e`, and counts the sums that saturate.
    fn combine(&self, profile: &Profile, e: &[f32], y: &mut [f32]) -> usize {
        // Words of 16 bits, 256 at most, add exactly in an `f32`.
        let range = profile.channel_range().map(|(min, max)| (min as f32, max as f32));
        let (min, max) = range.unwrap_or((-FLOAT_LIMIT, FLOAT_LIMIT));
        let mut clipped = 0;
        let mut saturate = |sums: &mut [f32]| {
            clipped += sums.iter().filter(|sum| !(min..=max).contains(*sum)).count();
            sums.iter_mut().for_each(|sum| *sum = sum.clamp(min, max));
        };
        let (first, later) = e.split_at(y.len());
        y.copy_from_slice(first);
        for copy in later.chunks(y.len()) {
            // Adding +0 makes every zero sum +0, also that of two negative zeros.
            y.iter_mut().zip(copy).for_each(|(sum, word)| *sum = *sum + word + 0.0);
            if self.combining == Combining::PerAddition && range.is_some() {
                saturate(y);
            }
        }
        saturate(y);
        clipped
    }
}

/// The word of a shortened bit, in a segment that received `words`.
fn known_zero(profile: &Profile, words: &[f32]) -> f32 {
    let magnitude = match profile.channel_range() {
        Some((_, max)) => max as f32,
        None => {
            let largest = words.iter().fold(0.0, |largest, word| word.abs().max(largest));
            (SHORTENED_FACTOR * largest).min(FLOAT_LIMIT)
        }
    };
    if profile.conventions().positive_means_one() { 0.0 - magnitude } else { magnitude }
}

/// Undoes the permutation `table` on each whole segment. That drops the last word of an odd G.
fn scatter(words: &[f32], table: &[usize], out: &mut Vec<f32>) {
    out.resize(words.len() - words.len() % table.len(), 0.0);
    for (segment, out) in words.chunks(table.len()).zip(out.chunks_mut(table.len())) {
        segment.iter().zip(table).for_each(|(&word, &index)| out[index] = word);
    }
}
