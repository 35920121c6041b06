//! A program as instructions, one for each clock cycle. `native.toml` counts the same cycles by
//! formula, independently.

use polarforge_kernel::Site;
use polarforge_schedule::{Node, NodeType, Program, Source, Step};

use crate::instruction::{Flag, Instruction, LoadMode, Op};

/// The longest source that the tree's Wagner decoders take.
const WAGNER_LEVEL: u32 = 3;
/// The length of the REP node that the tree decides in one cycle.
const REP_LEVEL: u32 = 2;

/// An instruction and where it comes from. Sites are those of the code.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Line {
    pub instruction: Instruction,
    /// The program's step; `None` on the way down to a short code's root.
    pub step: Option<usize>,
    /// The subtree that it works on.
    pub site: Site,
    /// Whether it only tries a repetition sequence.
    pub is_trial: bool,
}

/// What a program asks of the node unit.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct UnitLimits {
    pub node_length: usize,
    pub sum_length: usize,
    pub rep_bits: usize,
}

pub(crate) struct Assembly {
    pub lines: Vec<Line>,
    pub unit: UnitLimits,
}

/// `has_payload` says whether the unloader wants a block, given as a site of the code.
pub(crate) fn assemble(
    program: &Program,
    lanes: usize,
    has_payload: &dyn Fn(Site) -> bool,
) -> Assembly {
    let code = Site::root(program.length());
    let root = lanes.ilog2();
    let top = code.level.max(root + 1);
    let mut assembler = Assembler {
        root,
        top,
        padding: (1 << top) - code.length(),
        lines: Vec::new(),
        unit: UnitLimits::default(),
        step: None,
        is_shared: true,
        is_trial: false,
        block_ends: Vec::new(),
        kept: vec![None; top as usize + 1],
    };
    // A short code is the right end of a frozen one, whose other LLRs are zero.
    for level in (code.level + 1..=top).rev() {
        assembler.g_with_constant(Site { start: 0, level }, false);
    }
    for (number, step) in program.steps().iter().enumerate() {
        (assembler.step, assembler.is_shared) = (Some(number), step.site().level > root);
        assembler.step(step);
    }
    let Assembler { mut lines, unit, block_ends, .. } = assembler;
    for (block, line) in block_ends {
        let block = Site { start: block << root, level: root.min(code.level) };
        lines[line].instruction.set(Flag::Push, has_payload(block));
    }
    for next in 1..lines.len() {
        let is_shared = |line: usize| lines[line].instruction.has(Flag::Shared);
        let holds = is_shared(next - 1) && is_shared(next);
        lines[next - 1].instruction.set(Flag::Hold, holds);
    }
    Assembly { lines, unit }
}

struct Assembler {
    /// The level of a block. The tree splits up to this level, and the array above it.
    root: u32,
    /// The level of the channel's LLRs.
    top: u32,
    /// The positions before a short code.
    padding: usize,
    lines: Vec<Line>,
    unit: UnitLimits,
    step: Option<usize>,
    is_shared: bool,
    is_trial: bool,
    /// Each block that has decided anything, with its last such line.
    block_ends: Vec<(usize, usize)>,
    /// For each level, the subtree whose left codeword the array keeps.
    kept: Vec<Option<Site>>,
}

impl Assembler {
    fn step(&mut self, step: &Step) {
        match *step {
            Step::F(branch) if branch.left_frozen => {}
            Step::F(branch) if branch.site.level > self.root => self.array_f(branch.site, false),
            Step::F(branch) => self.in_tree(Op::SplitF, branch.site, false),
            Step::G(branch) if branch.site.level > self.root => self.array_g(branch.site),
            Step::G(branch) if branch.left_frozen => self.g_with_constant(branch.site, false),
            Step::G(_) | Step::Combine(_) | Step::Expand(_) => {}
            Step::Select(node) => self.select(&node),
            Step::Node(node) => self.node(&node),
        }
    }

    fn node(&mut self, node: &Node) {
        let site = node.site();
        if NodeType::Rep.matches(node) && site.level >= REP_LEVEL {
            let depth = site.level - REP_LEVEL;
            (0..depth).for_each(|depth| self.g_with_constant(node.right_edge(depth), false));
            return self.decide(Op::Rep, node.right_edge(depth), 0);
        }
        if self.merge_into_sibling(node) {
            return;
        }
        self.select(node);
        let source = node.source_site();
        match node.source() {
            Source::Rate1 => self.rate1(source),
            Source::EgPc => self.parity_source(node),
            // The array cannot read a left codeword in the cycle after it wrote it.
            _ if source.level >= self.root => self.push(Instruction::NOP, source),
            _ => {}
        }
    }

    /// Some right children are decoded in the cycle of their sibling, if that is a whole leaf.
    fn merge_into_sibling(&mut self, node: &Node) -> bool {
        let site = node.site();
        let sibling = Site { start: site.start & !site.length(), ..site };
        let index = self.last_position(site) as u16;
        let follows_sibling = |last: &&mut Line| last.site == sibling && sibling != site;
        let Some(Line { instruction, .. }) = self.lines.last_mut().filter(follows_sibling) else {
            return false;
        };
        match (instruction.op, NodeType::of(node)) {
            (Op::Rep, NodeType::Spc) => instruction.op = Op::RepSpc,
            (Op::Rep, NodeType::Rate1) => instruction.op = Op::RepRate1,
            (Op::Wagner, NodeType::Rate1) if site.level == WAGNER_LEVEL => {
                instruction.set(Flag::Variant, true);
            }
            _ => return false,
        }
        instruction.index = index;
        true
    }

    /// Goes down to the source, with the best repetition sequence.
    fn select(&mut self, node: &Node) {
        if node.rep_bits() > 0 {
            self.try_sequences(node);
        }
        let mut later_rep_bits = node.rep_bits() as usize;
        for (depth, is_rep) in (0..).zip(node.v()) {
            let site = node.right_edge(depth);
            if site.level <= self.root {
                self.g_with_constant(site, false);
            }
            if is_rep {
                later_rep_bits -= 1;
                self.decide(Op::Repeat, site.left(), later_rep_bits);
            }
            if site.level > self.root {
                self.array_g(site);
            }
        }
    }

    fn try_sequences(&mut self, node: &Node) {
        let source = node.source_site();
        self.is_trial = true;
        for sequence in 0..node.sequences() {
            for depth in 0..node.depth() {
                self.g_with_constant(node.right_edge(depth), node.repeated_bit(sequence, depth));
            }
            let mode = if sequence == 0 { LoadMode::FirstScore } else { LoadMode::Score };
            self.load(source, mode, source.level);
        }
        self.wait(source.level + 1, source);
        self.is_trial = false;
        self.unit.sum_length = self.unit.sum_length.max(source.length());
        self.unit.rep_bits = self.unit.rep_bits.max(node.rep_bits() as usize);
    }

    fn rate1(&mut self, site: Site) {
        if site.level <= self.root {
            return self.decide(Op::Rate1, site, 0);
        }
        self.array_f(site, true);
        self.rate1(site.left());
        self.array_g(site);
        self.rate1(site.right());
    }

    fn parity_source(&mut self, node: &Node) {
        let (source, groups) = (node.source_site(), node.groups());
        if node.has_rep_parity() {
            self.load(source, LoadMode::SharedParity, groups.ilog2());
            self.wait(source.level + 2, source);
            self.unit.sum_length = self.unit.sum_length.max(groups as usize);
        } else if source.level > WAGNER_LEVEL.min(self.root) {
            self.load(source, LoadMode::EvenParity, groups.ilog2());
            self.wait(source.level - groups.ilog2() + 1, source);
        } else {
            return self.decide(Op::Wagner, source, groups as usize - 1);
        }
        self.emit(source, source);
    }

    /// Takes `part` of a source from the node unit. Block b is the XOR of the codeword's words
    /// whose numbers have all bits of b; the g steps only record the left codewords.
    fn emit(&mut self, source: Site, part: Site) {
        if part.level > self.root {
            self.emit(source, part.left());
            self.array_g(part);
            return self.emit(source, part.right());
        }
        let block = (part.start - source.start) >> self.root;
        let words = (source.length() >> self.root).max(1);
        for word in (0..words).filter(|word| word & block == block) {
            self.decide(Op::Emit, part, word);
        }
    }

    fn load(&mut self, source: Site, mode: LoadMode, group_level: u32) {
        let operand = (mode as usize) << 4 | group_level as usize;
        self.unit.node_length = self.unit.node_length.max(source.length());
        if source.level <= self.root {
            let load = Instruction::new(Op::Load, source.level, self.last_position(source));
            return self.push(load.with_operand(operand).with(Flag::Variant, true), source);
        }
        let words = self.words(source);
        for word in 0..words {
            let load = Instruction::new(Op::Load, source.level, word).with_operand(operand);
            self.on_array(load.with(Flag::Variant, word + 1 == words), source);
        }
    }

    fn wait(&mut self, cycles: u32, site: Site) {
        (0..cycles).for_each(|_| self.push(Instruction::NOP, site));
    }

    /// g with all partial sums equal to `bit`, which leaves the decoded ones alone.
    fn g_with_constant(&mut self, site: Site, bit: bool) {
        if site.level <= self.root {
            return self.in_tree(Op::SplitG, site, bit);
        }
        for word in 0..self.words(site) {
            self.on_array(Instruction::new(Op::G, site.level, word).with(Flag::Variant, bit), site);
        }
        self.kept[site.level as usize] = None;
    }

    fn array_f(&mut self, site: Site, keeps_decisions: bool) {
        for word in 0..self.words(site) {
            let f = Instruction::new(Op::F, site.level, word);
            self.on_array(f.with(Flag::Variant, keeps_decisions), site);
        }
    }

    fn array_g(&mut self, site: Site) {
        let end = site.left().range().end;
        let last_block = self.block_ends.last().map(|&(block, _)| block);
        let mut terms = usize::from(last_block == Some((end - 1) >> self.root));
        for level in self.root + 1..site.level {
            let on_right_edge = Site { start: end - (1 << level), level };
            terms |= usize::from(self.kept[level as usize] == Some(on_right_edge))
                << (level - self.root);
        }
        for word in 0..self.words(site) {
            // A left codeword enters only the first half of its parent's.
            let g = Instruction::new(Op::G, site.level, word).with_operand(terms & !(word << 1));
            self.on_array(g, site);
        }
        self.kept[site.level as usize] = Some(site);
    }

    fn on_array(&mut self, instruction: Instruction, site: Site) {
        let just_written = self.lines.last().is_some_and(|last| {
            last.instruction.op.computes_words() && last.instruction.level == site.level + 1
        });
        let instruction = instruction
            .with(Flag::Channel, site.level == self.top)
            .with(Flag::Bypass, just_written && self.words(site) == 1);
        self.push(instruction, site);
    }

    fn in_tree(&mut self, op: Op, site: Site, variant: bool) {
        let instruction = Instruction::new(op, site.level, self.last_position(site));
        self.push(instruction.with(Flag::Variant, variant), site);
    }

    /// An instruction that gives the codeword of `site`, or of its last block.
    fn decide(&mut self, op: Op, site: Site, operand: usize) {
        let block = (site.range().end - 1) >> self.root;
        let begins_block = self.block_ends.pop_if(|(last, _)| *last == block).is_none();
        self.block_ends.push((block, self.lines.len()));
        let instruction = Instruction::new(op, site.level.min(self.root), self.last_position(site));
        self.push(instruction.with_operand(operand).with(Flag::Clear, begins_block), site);
    }

    fn push(&mut self, instruction: Instruction, site: Site) {
        let instruction = instruction.with(Flag::Shared, self.is_shared);
        self.lines.push(Line { instruction, step: self.step, site, is_trial: self.is_trial });
    }

    /// The words in each half of `site`.
    fn words(&self, site: Site) -> usize {
        site.length() >> (self.root + 1)
    }

    fn last_position(&self, site: Site) -> usize {
        let end = if self.step.is_some() { self.padding + site.range().end } else { 1 << self.top };
        (end - 1) % (1 << self.root)
    }
}
