use std::sync::{Arc, OnceLock};

use polarforge_arithmetic::Profile;
use polarforge_code::Code;
use polarforge_decode::Decoder;
use polarforge_schedule::Program;

use crate::batch::BatchDecoder;
use crate::kernel::Machine;
use crate::plan::Plan;
use crate::rules::Rules;
use crate::tree::Tree;
use crate::{FrameDecoder, Isa, LaneDecoder, Unsupported, Word, WordType};

/// A program for one instruction set. It builds decoders, and is cheap to make and to clone: the
/// program is compiled when a decoder first needs it, and once for all clones.
#[derive(Debug, Clone)]
pub struct Engine {
    pub(crate) code: Arc<Code>,
    pub(crate) profile: Profile,
    program: Arc<Program>,
    rules: Rules,
    isa: Isa,
    plans: Arc<Plans>,
}

#[derive(Debug, Default)]
struct Plans {
    /// One that may overwrite the channel words, and one that keeps them.
    across_frames: [OnceLock<Arc<Plan>>; 2],
    within_frame: OnceLock<Option<Arc<Plan>>>,
}

impl Engine {
    /// An engine for `program`, which must have been cut from `code`.
    pub fn new(
        code: &Arc<Code>,
        program: &Arc<Program>,
        profile: &Profile,
        isa: Isa,
    ) -> Result<Self, Unsupported> {
        if code.precoder().convolves() {
            return Err(Unsupported("a convolutional precoder".into()));
        }
        Ok(Self {
            rules: Rules::new(profile, program)?,
            code: code.clone(),
            profile: profile.clone(),
            program: program.clone(),
            isa,
            plans: Arc::default(),
        })
    }

    /// The same engine on another instruction set.
    pub fn on(&self, isa: Isa) -> Self {
        Self { isa, plans: Arc::default(), ..self.clone() }
    }

    /// The instruction set.
    pub fn isa(&self) -> Isa {
        self.isa
    }

    /// The type of a lane. It may be wider than the channel words need.
    pub fn word_type(&self) -> WordType {
        self.rules.word_type
    }

    /// The frames decoded at once: a power of two from 4 to 64.
    pub fn lanes(&self) -> usize {
        self.isa.vector_bytes() / self.word_type().bytes()
    }

    /// A decoder of batches. It leaves those with an observer to `reference`, a decoder of the same
    /// design, and those with a bad word too, so that the error is the same.
    pub fn decoder(&self, reference: Box<dyn Decoder>) -> Box<dyn Decoder> {
        match self.word_type() {
            WordType::I8 => Box::new(BatchDecoder::<i8>::new(self, reference)),
            WordType::I16 => Box::new(BatchDecoder::<i16>::new(self, reference)),
            WordType::F32 => Box::new(BatchDecoder::<f32>::new(self, reference)),
        }
    }

    /// A decoder of frames that follow one another in memory; `None` unless `W` is the word type.
    pub fn frame_decoder<W: Word>(&self) -> Option<FrameDecoder<W>> {
        (W::TYPE == self.word_type()).then(|| FrameDecoder::new(self))
    }

    /// A decoder of frames that are already in lanes; `None` unless `W` is the word type.
    pub fn lane_decoder<W: Word>(&self) -> Option<LaneDecoder<W>> {
        (W::TYPE == self.word_type()).then(|| LaneDecoder::new(self))
    }

    pub(crate) fn across_frames<W: Word>(&self, keeps_words: bool) -> Box<dyn Machine<W>> {
        let plan = self.plans.across_frames[usize::from(keeps_words)].get_or_init(|| {
            let tree = Tree::new(&self.program);
            Plan::across_frames(&tree, self.code.length(), &self.rules, keeps_words).into()
        });
        W::machine(self.isa, plan.clone())
    }

    pub(crate) fn within_frame<W: Word>(&self) -> Option<Box<dyn Machine<W>>> {
        let plan = self.plans.within_frame.get_or_init(|| {
            let tree = Tree::new(&self.program);
            Plan::within_frame(&tree, self.code.length(), &self.rules, self.lanes()).map(Arc::new)
        });
        plan.clone().map(|plan| W::machine(self.isa, plan))
    }
}
