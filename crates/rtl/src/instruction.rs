//! The 48-bit instruction: what the core does in one cycle.

use std::fmt;

use polarforge_kernel::{Named, named_enum};

named_enum! {
    /// In the order of their codes, except for the array's two, which are the last codes.
    pub(crate) enum Op {
        Nop = "nop",
        SplitF = "split-f",
        SplitG = "split-g",
        Rate1 = "rate1",
        Wagner = "wagner",
        Rep = "rep",
        RepSpc = "rep-spc",
        RepRate1 = "rep-rate1",
        Emit = "emit",
        Repeat = "repeat",
        Load = "load",
        F = "f",
        G = "g",
    }
}

impl Op {
    fn code(self) -> u64 {
        match self {
            Self::F => 0xE,
            Self::G => 0xF,
            tree => tree as u64,
        }
    }

    /// Whether it runs on the array's lanes.
    pub fn computes_words(self) -> bool {
        matches!(self, Self::F | Self::G)
    }
}

named_enum! {
    /// In the order of their bits.
    pub(crate) enum Flag {
        Shared = "shared",
        Hold = "hold",
        Channel = "channel",
        Bypass = "bypass",
        Variant = "variant",
        Clear = "clear",
        Push = "push",
    }
}

/// What the node unit does with a load: bits 4 and 5 of the operand.
#[derive(Debug, Clone, Copy)]
pub(crate) enum LoadMode {
    EvenParity,
    SharedParity,
    Score,
    FirstScore,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Instruction {
    pub op: Op,
    pub level: u32,
    flags: u8,
    /// On the array a word's number; in the tree the last position, within its block.
    pub index: u16,
    pub operand: u16,
}

impl Instruction {
    pub const NOP: Self = Self::new(Op::Nop, 0, 0);

    pub const fn new(op: Op, level: u32, index: usize) -> Self {
        Self { op, level, flags: 0, index: index as u16, operand: 0 }
    }

    pub fn with_operand(self, operand: usize) -> Self {
        Self { operand: operand as u16, ..self }
    }

    pub fn with(mut self, flag: Flag, is_set: bool) -> Self {
        self.set(flag, is_set);
        self
    }

    pub fn set(&mut self, flag: Flag, is_set: bool) {
        self.flags |= u8::from(is_set) << flag as u8;
    }

    pub fn has(self, flag: Flag) -> bool {
        self.flags >> flag as u8 & 1 == 1
    }

    pub fn word(self) -> u64 {
        let head = self.op.code() << 12 | u64::from(self.level) << 8 | u64::from(self.flags);
        head << 32 | u64::from(self.index) << 16 | u64::from(self.operand)
    }
}

impl fmt::Display for Instruction {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let flags = Flag::CHOICES.iter().filter(|(_, flag)| self.has(*flag));
        let flags: Vec<_> = flags.map(|(name, _)| *name).collect();
        let Self { op, level, index, operand, .. } = self;
        write!(
            formatter,
            "{:9} {level:5} {index:5} {operand:7x}  {:26}",
            op.name(),
            flags.join(" ")
        )
    }
}
