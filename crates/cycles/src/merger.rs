use std::fmt;

use polarforge_kernel::{Named, named_enum};
use polarforge_schedule::NodeType;
use serde::de::value::MapAccessDeserializer;
use serde::de::{Error, MapAccess, Unexpected, Visitor};
use serde::{Deserialize, Deserializer};
use serde_json::Value;

use crate::cost::formula;
use crate::formula::Formula;
use crate::kind::Kind;

named_enum! {
    /// The mergers of the literature.
    #[non_exhaustive]
    #[allow(missing_docs)]
    pub enum NamedMerger {
        Fx2 = "fx2",
        GF = "g-f",
        G0x2 = "g0x2",
        FG0 = "f-g0",
        FRep = "f-rep",
        PR1 = "p-r1",
        PRSpc = "p-rspc",
    }
}

impl NamedMerger {
    /// The merger in words.
    pub fn summary(self) -> &'static str {
        match self {
            Self::Fx2 => "an f rides on the f before it",
            Self::GF => "an f rides on the g before it",
            Self::G0x2 => "a g0 rides on the g0 before it",
            Self::FG0 => "a g0 rides on the f before it",
            Self::FRep => "a REP node rides on the f before it",
            Self::PR1 => "a Rate-1 node rides on the g before it",
            Self::PRSpc => "an SPC node rides on the g before it",
        }
    }
}

/// A step of kind `second` is free right after one of kind `first` that was paid for.
#[derive(Debug, Clone)]
pub(crate) struct Merger {
    pub first: Kind,
    pub second: Kind,
    /// A condition on the first step.
    pub after: Option<Formula>,
    /// A condition on the second step.
    pub when: Option<Formula>,
}

impl From<NamedMerger> for Merger {
    fn from(named: NamedMerger) -> Self {
        let (first, second) = match named {
            NamedMerger::Fx2 => (Kind::F, Kind::F),
            NamedMerger::GF => (Kind::G, Kind::F),
            NamedMerger::G0x2 => (Kind::G0, Kind::G0),
            NamedMerger::FG0 => (Kind::F, Kind::G0),
            NamedMerger::FRep => (Kind::F, Kind::Node(NodeType::Rep)),
            NamedMerger::PR1 => (Kind::G, Kind::Node(NodeType::Rate1)),
            NamedMerger::PRSpc => (Kind::G, Kind::Node(NodeType::Spc)),
        };
        Self { first, second, after: None, when: None }
    }
}

impl<'de> Deserialize<'de> for Merger {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(NameOrTable)
    }
}

/// Faults that arise in a visitor carry the line of their own entry, rather than of the list.
struct NameOrTable;

impl<'de> Visitor<'de> for NameOrTable {
    type Value = Merger;

    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let names = NamedMerger::names().join(", ");
        write!(formatter, "a merger: {names}, or {{ first = …, second = … }}")
    }

    fn visit_str<E: Error>(self, name: &str) -> Result<Merger, E> {
        let named = NamedMerger::from_name(name);
        named.map(Merger::from).ok_or_else(|| E::invalid_value(Unexpected::Str(name), &self))
    }

    fn visit_map<A: MapAccess<'de>>(self, table: A) -> Result<Merger, A::Error> {
        #[derive(Deserialize)]
        #[serde(deny_unknown_fields)]
        struct Spelled {
            first: Kind,
            second: Kind,
            after: Option<Value>,
            when: Option<Value>,
        }
        let Spelled { first, second, after, when } =
            Spelled::deserialize(MapAccessDeserializer::new(table))?;
        let condition =
            |text: Option<Value>| text.as_ref().map(formula).transpose().map_err(A::Error::custom);
        Ok(Merger { first, second, after: condition(after)?, when: condition(when)? })
    }
}
