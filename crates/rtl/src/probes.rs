//! Which values of the model's trace the core shows on its trace ports, and when.

use std::collections::HashMap;

use polarforge_kernel::Site;
use polarforge_schedule::{Program, Step};

use crate::assembler::Line;
use crate::instruction::{Flag, Op};

/// Consecutive values in one frame of a trace file.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Span {
    pub offset: usize,
    pub count: usize,
}

/// What the low lanes of `trace_llrs` and `trace_sums` hold during one instruction.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Probe {
    pub llrs: Span,
    pub sums: Span,
}

/// Where each subtree's values are in a frame of the trace.
pub(crate) struct TraceMap<'a> {
    program: &'a Program,
    llrs: HashMap<Site, usize>,
    sums: HashMap<Site, usize>,
    pub llr_count: usize,
    pub sum_count: usize,
}

impl<'a> TraceMap<'a> {
    pub fn new(program: &'a Program) -> Self {
        let (llrs, sums) = (HashMap::new(), HashMap::new());
        let mut map = Self { program, llrs, sums, llr_count: 0, sum_count: 0 };
        // The core computes no LLRs for a frozen left half.
        let mut skipped_until = 0;
        for step in program.steps() {
            let output = step.output();
            if matches!(step, Step::F(branch) if branch.left_frozen) {
                skipped_until = skipped_until.max(output.range().end);
            }
            let (offsets, count) = match step.gives_llrs() {
                true => (&mut map.llrs, &mut map.llr_count),
                false => (&mut map.sums, &mut map.sum_count),
            };
            if !step.gives_llrs() || output.start >= skipped_until {
                offsets.insert(output, *count);
            }
            *count += output.length();
        }
        map
    }

    pub fn probe(&self, line: &Line, lanes: usize) -> Probe {
        let Some(step) = line.step.map(|step| self.program.steps()[step]) else {
            return Probe::default();
        };
        let (site, instruction) = (line.site, line.instruction);
        let whole = |offsets: &HashMap<Site, usize>, site: Site| {
            let span = |&offset: &usize| Span { offset, count: site.length() };
            offsets.get(&site).map(span).unwrap_or_default()
        };
        let word = |span: Span, word: u16| match span.count {
            0 => span,
            _ => Span { offset: span.offset + usize::from(word) * lanes, count: lanes },
        };
        // A node's codeword ends with that of any subtree on its right edge.
        let ending = |count: usize| {
            let node = whole(&self.sums, step.site());
            Span { offset: node.offset + node.count - count, count }
        };
        let read = if site.length() <= lanes { whole(&self.llrs, site) } else { Span::default() };
        let with_sibling = || whole(&self.sums, Site { level: site.level + 1, ..site });
        let (llrs, sums) = match instruction.op {
            Op::Nop | Op::Repeat => Default::default(),
            _ if line.is_trial && site != step.site() => Default::default(),
            Op::F => (word(whole(&self.llrs, site.left()), instruction.index), Span::default()),
            Op::G if line.is_trial => Default::default(),
            Op::G => (
                word(whole(&self.llrs, site.right()), instruction.index),
                word(whole(&self.sums, site.left()), instruction.index),
            ),
            Op::SplitF | Op::SplitG | Op::Load => (read, Span::default()),
            Op::RepSpc | Op::RepRate1 => (read, with_sibling()),
            Op::Wagner if instruction.has(Flag::Variant) => (read, with_sibling()),
            Op::Emit => {
                let source = step.node().map_or(site, |node| node.source_site()).length();
                let codeword = ending(source);
                let sums =
                    if source > lanes { word(codeword, instruction.operand) } else { codeword };
                (Span::default(), sums)
            }
            _ if site.range().end == step.site().range().end => (read, ending(site.length())),
            Op::Rate1 | Op::Wagner | Op::Rep => Default::default(),
        };
        Probe { llrs, sums }
    }
}
