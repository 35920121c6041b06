use std::sync::LazyLock;

use polarforge_kernel::Named;
use polarforge_schedule::{NodeType, Program};

use crate::cost::Cost;
use crate::kind::Kind;
use crate::{Architecture, Estimate, ListWork, Machine, NamedMerger};

const PRICES_ALL: &str = "the time-step table prices every step";

/// Counts time steps as in Zheng's section 6.5.1, with optional shortcuts.
#[derive(Debug, Clone)]
pub struct TimeStepModel(Architecture);

impl TimeStepModel {
    /// The option under which a P-0SPC node takes one step instead of two.
    pub const P_0SPC: &'static str = "p-0spc";

    /// Reads `none`, or mergers and `p-0spc` joined with `+`. The error is the first unknown name.
    pub fn parse(options: &str) -> Result<Self, &str> {
        static PLAIN: LazyLock<Architecture> = LazyLock::new(|| {
            Architecture::from_toml(include_str!("../presets/time-steps.toml"))
                .expect("presets are valid")
        });
        let mut model = PLAIN.clone();
        let mut mergers = std::collections::BTreeSet::new();
        for name in options.split('+').map(str::trim).filter(|&name| name != "none") {
            if name == Self::P_0SPC {
                model.cycles.insert(Kind::Node(NodeType::P0Spc), Cost::constant(1));
            } else {
                mergers.insert(NamedMerger::from_name(name).ok_or(name)?);
            }
        }
        model.mergers.extend(mergers.into_iter().map(Into::into));
        Ok(Self(model))
    }

    /// The time steps of `program`, in the place of cycles.
    pub fn count(&self, program: &Program) -> Estimate {
        self.machine(program).estimate(program).expect(PRICES_ALL)
    }

    /// The same for a decoder with the further work of `list`.
    pub fn count_with_list(&self, program: &Program, list: &dyn ListWork) -> Estimate {
        self.machine(program).with_list(list).estimate(program).expect(PRICES_ALL)
    }

    fn machine(&self, program: &Program) -> Machine<'_> {
        Machine::new(&self.0, (program.length(), program.length()), None)
    }
}
