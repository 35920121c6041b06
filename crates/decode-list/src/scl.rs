use std::sync::Arc;

use num_traits::Zero;
use polarforge_arithmetic::{Arithmetic, Error};
use polarforge_code::{Code, Role};
use polarforge_decode::{FrameDecoder, Tap};
use polarforge_kernel::Site;

use crate::ListOptions;
use crate::list::List;

/// Successive-cancellation list decoding, bit by bit and without a program.
///
/// Its steps are those of the program with no special nodes.
pub struct Scl<A: Arithmetic> {
    list: List<A>,
}

impl<A: Arithmetic> Scl<A> {
    /// A decoder of `code`.
    ///
    /// # Panics
    /// If the list size is not from 1 to [`ListOptions::MAX_SIZE`].
    pub fn new(code: Arc<Code>, arithmetic: A, options: ListOptions) -> Self {
        Self { list: List::new(code, arithmetic, options, 2) }
    }

    fn visit(&mut self, site: Site, known: &[u8], tap: &mut Tap<'_>) {
        if site.level == 0 {
            self.decide(site, known);
            self.list.report_sums(site, tap);
            self.list.report_survivors(tap);
            self.list.stop_if_hopeless(site.start + 1);
            return;
        }
        self.list.f(site);
        self.list.report_llrs(site.left(), tap);
        self.visit(site.left(), known, tap);
        self.list.g(site);
        self.list.report_llrs(site.right(), tap);
        self.visit(site.right(), known, tap);
        self.list.combine(site);
        self.list.report_sums(site, tap);
    }

    fn decide(&mut self, site: Site, known: &[u8]) {
        if self.list.stopped_at.is_some() {
            return self.list.sums_mut(0, site).fill(0);
        }
        self.list.begin_node();
        match self.list.code.roles()[site.start] {
            Role::Information => self.fork(site),
            role => self.force(site, role, known),
        }
        self.list.commit(site);
        self.list.end_node(site);
    }

    /// A frozen bit: a path pays if its LLR says otherwise.
    fn force(&mut self, site: Site, role: Role, known: &[u8]) {
        for slot in 0..self.list.live {
            let state = &self.list.paths[slot].state;
            let bit =
                role == Role::Dynamic && self.list.code.precoder().forced(state, site.start, known);
            let (decision, common_cost, magnitude) = self.read(slot, site);
            let penalty = if bit == decision { common_cost } else { common_cost + magnitude };
            self.list.paths[slot].metric = self.list.charged(slot, site, penalty);
            self.list.sums_mut(slot, site)[0] = bit.into();
        }
    }

    /// An information bit: each path takes both values, and the best L survive.
    fn fork(&mut self, site: Site) {
        for slot in 0..self.list.live {
            let (decision, common_cost, magnitude) = self.read(slot, site);
            self.list.paths[slot].metric = self.list.charged(slot, site, common_cost);
            self.list.offer_fork(slot, site, decision, magnitude);
        }
        self.list.select();
        for slot in 0..self.list.live {
            self.list.sums_mut(slot, site)[0] = self.list.sorter.candidates[slot].bit as u8;
        }
    }

    /// A path's hard decision, what either bit costs it, and what the other bit costs on top.
    fn read(&self, slot: usize, site: Site) -> (bool, A::Sum, A::Sum) {
        let (arithmetic, llr) = (&self.list.arithmetic, self.list.llrs_of(slot, site)[0]);
        let common_cost = if self.list.has_exact_penalty() {
            arithmetic.penalty_correction(llr)
        } else {
            A::Sum::zero()
        };
        (arithmetic.decide(site, llr), common_cost, arithmetic.magnitude(llr))
    }
}

impl<A: Arithmetic> FrameDecoder for Scl<A> {
    fn decode_frame(
        &mut self,
        words: &[f32],
        known: &[u8],
        tap: &mut Tap<'_>,
    ) -> Result<&[u8], Error> {
        self.list.load(words)?;
        self.visit(self.list.root(), known, tap);
        Ok(self.list.winner())
    }

    fn stopped_at(&self) -> Option<u32> {
        self.list.stopped_at
    }
}
