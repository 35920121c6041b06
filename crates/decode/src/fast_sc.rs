use std::sync::Arc;

use polarforge_arithmetic::Arithmetic;
use polarforge_code::{Code, PathState};
use polarforge_kernel::{MAX_LEVEL, Site};
use polarforge_schedule::{Program, Source, Step};

use crate::memory::{Memory, level};
use crate::node::{NodeUnit, check_headroom, expand};
use crate::{Error, FrameDecoder, Tap};

/// Fast successive cancellation: runs a [`Program`] step by step.
pub struct FastSc<A: Arithmetic> {
    code: Arc<Code>,
    program: Arc<Program>,
    memory: Memory<A>,
    nodes: NodeUnit<A>,
    replay: Replay,
}

impl<A: Arithmetic> FastSc<A> {
    /// A decoder of `code`, which `program` must have been cut from.
    pub fn new(code: Arc<Code>, program: Arc<Program>, arithmetic: A) -> Result<Self, Error> {
        check_headroom(&program, &arithmetic)?;
        Ok(Self {
            memory: Memory::new(arithmetic, code.length()),
            nodes: NodeUnit::new(program.nodes()),
            replay: Replay::default(),
            code,
            program,
        })
    }
}

impl<A: Arithmetic> FrameDecoder for FastSc<A> {
    fn decode_frame(
        &mut self,
        words: &[f32],
        known: &[u8],
        tap: &mut Tap<'_>,
    ) -> Result<&[u8], polarforge_arithmetic::Error> {
        let memory = &mut self.memory;
        memory.load(words)?;
        self.replay.restart();
        let mut selected = [0; MAX_LEVEL as usize + 1];
        for step in self.program.steps() {
            let site = step.site();
            match step {
                Step::F(_) => memory.f(site, tap),
                Step::G(_) => memory.g(site, tap),
                Step::Combine(_) => memory.combine(site, tap),
                Step::Select(node) => {
                    selected[site.level as usize] = self.nodes.select(memory, node);
                    tap.llrs(&memory.arithmetic, level(&memory.llrs, node.source_site()));
                }
                Step::Expand(node) => {
                    expand(memory, node, selected[site.level as usize]);
                    tap.partial_sums(&memory.sums[site.range()]);
                }
                Step::Node(node) => {
                    if node.source() == Source::Dynamic {
                        let path = self.replay.up_to(site.start, &self.code, &memory.sums);
                        let bit = self.code.precoder().forced(path, site.start, known);
                        memory.sums[site.start] = bit.into();
                    } else {
                        self.nodes.decode(memory, node);
                    }
                    tap.partial_sums(&memory.sums[site.range()]);
                }
            }
        }
        Ok(&memory.sums)
    }
}

/// Feeds the precoder only when a dynamic bit is due, as nodes give codewords and not u.
#[derive(Default)]
struct Replay {
    path: PathState,
    taken: usize,
    u: Vec<u8>,
}

impl Replay {
    fn restart(&mut self) {
        self.path.reset();
        self.taken = 0;
    }

    /// The path after the positions below `end`. Their finished subtrees follow the ones of `end`.
    fn up_to(&mut self, end: usize, code: &Code, sums: &[u8]) -> &PathState {
        for level in (0..=MAX_LEVEL).rev().filter(|level| end >> level & 1 == 1) {
            let subtree = Site { start: end >> (level + 1) << (level + 1), level };
            if subtree.range().end <= self.taken {
                continue;
            }
            self.u.clear();
            self.u.extend_from_slice(&sums[subtree.range()]);
            for span in (0..level).map(|level| 1 << level) {
                for index in (0..subtree.length()).filter(|index| index & span == 0) {
                    self.u[index] ^= self.u[index + span];
                }
            }
            for position in self.taken..subtree.range().end {
                code.precoder().take(
                    &mut self.path,
                    position,
                    self.u[position - subtree.start] == 1,
                );
            }
            self.taken = subtree.range().end;
        }
        &self.path
    }
}
