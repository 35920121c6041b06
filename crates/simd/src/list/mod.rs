//! List decoding: what the engine covers, the passes of a decoder, and their input and output.

mod constraints;
mod passes;
mod plan;

use std::sync::{Arc, OnceLock};

use polarforge_arithmetic::{MetricOverflow, Normalisation, PathTie, Profile, SurvivorOrder};
use polarforge_code::Code;
use polarforge_decode_list::ListOptions;
use polarforge_schedule::{Node, Program, Source};

use self::constraints::Constraints;
pub(crate) use self::passes::Passes;
pub(crate) use self::plan::{Op, PathPlan, SourceOp};
use crate::Unsupported;
use crate::rules::Rules;

/// The lanes of a row, and so the longest list.
pub(crate) const ROW: usize = 32;
/// The bits that one lane packs.
pub(crate) const PACKED: usize = 16;

/// The arithmetic of one pass, in the terms that the kernels need.
#[derive(Debug, Clone)]
pub struct PathRules {
    pub words: Rules,
    /// Whether the lanes are floats, which also hold every fixed-point word and metric exactly.
    pub is_float: bool,
    pub largest_metric: f32,
    pub normalises: bool,
    /// Whether the result of f can leave its level's range.
    pub f_saturates: bool,
}

/// The list passes of a decoder, each compiled when a frame first reaches it.
#[derive(Debug)]
pub(crate) struct Lists {
    passes: Vec<(ListOptions, PathRules, OnceLock<Arc<PathPlan>>)>,
    constraints: OnceLock<Arc<Constraints>>,
}

impl Lists {
    pub fn new(
        code: &Code,
        program: &Program,
        (profile, words): (&Profile, &Rules),
        passes: impl Iterator<Item = ListOptions>,
    ) -> Result<Self, Unsupported> {
        let pass = |options| match missing(code, program, profile, &options) {
            Some(lack) => Err(Unsupported(lack)),
            None => Ok((options, rules(program, profile, words, options.size), OnceLock::new())),
        };
        Ok(Self {
            passes: passes.map(pass).collect::<Result<_, _>>()?,
            constraints: OnceLock::new(),
        })
    }

    /// The list size of each pass.
    pub fn sizes(&self) -> impl ExactSizeIterator<Item = usize> {
        self.passes.iter().map(|(options, ..)| options.size)
    }

    fn plan(&self, pass: usize, code: &Code, program: &Program) -> Arc<PathPlan> {
        let (options, rules, plan) = &self.passes[pass];
        let constraints = self.constraints.get_or_init(|| Constraints::new(code).into());
        plan.get_or_init(|| PathPlan::new(program, options, rules, constraints).into()).clone()
    }
}

fn missing(
    code: &Code,
    program: &Program,
    profile: &Profile,
    options: &ListOptions,
) -> Option<String> {
    let (list, has_words) = (profile.conventions().list, profile.widths().is_some());
    let is_known = |node: &&Node| match node.source() {
        Source::Rate0 | Source::Rate1 | Source::EgPc | Source::RateC => true,
        source => source == Source::Dynamic && node.depth() == 0,
    };
    if !(1..=ROW).contains(&options.size) {
        Some(format!("lists of more than {ROW} paths"))
    } else if options.drop_failed {
        Some("`drop-failed`".into())
    } else if list.path_tie != PathTie::BranchSlot {
        Some(format!("path-tie `{}`", list.path_tie))
    } else if list.survivor_order != SurvivorOrder::Sorted {
        Some(format!("survivor-order `{}`", list.survivor_order))
    } else if has_words && list.metric_overflow != MetricOverflow::Saturate {
        Some(format!("metric-overflow `{}`", list.metric_overflow))
    } else if !matches!(list.normalisation, Normalisation::Nodes | Normalisation::Never) {
        Some(format!("metric-norm `{}`", list.normalisation))
    } else if let Some(node) = program.nodes().find(|node| !is_known(node)) {
        Some(format!("nodes with source `{}`", node.source()))
    } else {
        constraints::missing(code)
    }
}

fn rules(program: &Program, profile: &Profile, words: &Rules, size: usize) -> PathRules {
    let list = profile.conventions().list;
    let widths = profile.widths().map(|widths| widths.internal());
    let widths = widths.map(|internal| (internal, list.metric_width(internal)));
    // A 16-bit lane must hold a sum of two LLRs, a metric beside its tie-breaker, and a position.
    let tie_bits = size.next_power_of_two().ilog2() + 1;
    let is_short = widths
        .is_some_and(|(internal, metric)| internal < 15 && metric + tie_bits <= 16)
        && program.nodes().all(|node| node.site().level < 15);
    let ranges = words.levels.iter().chain([&words.channel]);
    PathRules {
        is_float: !is_short,
        largest_metric: widths.map_or(f32::INFINITY, |(_, metric)| ((1 << metric) - 1) as f32),
        normalises: list.normalisation == Normalisation::Nodes,
        f_saturates: ranges
            .map(|range| -range.min)
            .any(|magnitude| words.levels.iter().any(|range| range.max < magnitude)),
        words: words.clone(),
    }
}
