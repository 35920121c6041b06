use std::sync::Arc;

use polarforge_arithmetic::{Arithmetic, Error};
use polarforge_code::{Code, PathState, Role};
use polarforge_kernel::Site;

use crate::memory::{Memory, level};
use crate::{FrameDecoder, Tap};

/// Arıkan's successive cancellation, bit by bit and without a program.
///
/// Its steps are those of the program with no special nodes.
pub struct Sc<A: Arithmetic> {
    code: Arc<Code>,
    memory: Memory<A>,
    path: PathState,
}

impl<A: Arithmetic> Sc<A> {
    /// A decoder of `code`.
    pub fn new(code: Arc<Code>, arithmetic: A) -> Self {
        Self { memory: Memory::new(arithmetic, code.length()), code, path: PathState::default() }
    }

    fn visit(&mut self, site: Site, known: &[u8], tap: &mut Tap<'_>) {
        if site.level == 0 {
            self.decide(site, known);
            tap.partial_sums(&self.memory.sums[site.range()]);
            return;
        }
        self.memory.f(site, tap);
        self.visit(site.left(), known, tap);
        self.memory.g(site, tap);
        self.visit(site.right(), known, tap);
        self.memory.combine(site, tap);
    }

    fn decide(&mut self, site: Site, known: &[u8]) {
        let precoder = self.code.precoder();
        let bit = match precoder.roles()[site.start] {
            Role::Zero => false,
            Role::Dynamic => precoder.forced(&self.path, site.start, known),
            Role::Information => {
                self.memory.arithmetic.decide(site, level(&self.memory.llrs, site)[0])
            }
        };
        precoder.take(&mut self.path, site.start, bit);
        self.memory.sums[site.start] = bit.into();
    }
}

impl<A: Arithmetic> FrameDecoder for Sc<A> {
    fn decode_frame(
        &mut self,
        words: &[f32],
        known: &[u8],
        tap: &mut Tap<'_>,
    ) -> Result<&[u8], Error> {
        self.memory.load(words)?;
        self.path.reset();
        self.visit(Site::root(self.code.length()), known, tap);
        Ok(&self.memory.sums)
    }
}
