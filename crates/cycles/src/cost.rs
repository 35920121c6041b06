use serde::Deserialize;
use serde_json::Value;

use crate::formula::{Formula, Variable};

/// The cycles of one kind of step: the first case whose condition holds. If none does, the
/// architecture cannot run the step as this kind.
#[derive(Debug, Clone, Deserialize)]
#[serde(try_from = "Value")]
pub(crate) struct Cost(Vec<(Formula, Formula)>);

impl Cost {
    pub fn constant(cycles: u32) -> Self {
        Self::try_from(Value::from(cycles)).expect("a whole number is a cost")
    }

    pub fn formulas(&mut self) -> impl Iterator<Item = &mut Formula> {
        self.0.iter_mut().flat_map(|(when, cycles)| [when, cycles])
    }

    pub fn cycles(&self, variables: &dyn Fn(Variable) -> f64) -> Result<Option<u64>, String> {
        for (when, cycles) in &self.0 {
            if when.count(variables)? != 0 {
                return cycles.count(variables).map(Some);
            }
        }
        Ok(None)
    }
}

impl Default for Cost {
    fn default() -> Self {
        Self::constant(0)
    }
}

pub(crate) fn formula(value: &Value) -> Result<Formula, String> {
    match value {
        Value::String(text) => Formula::parse(text),
        Value::Number(number) if number.is_u64() => Formula::parse(&number.to_string()),
        _ => Err(format!("expected a whole number or a formula in quotes, not {value}")),
    }
}

impl TryFrom<Value> for Cost {
    type Error = String;

    fn try_from(value: Value) -> Result<Self, String> {
        let Value::Object(table) = &value else {
            return Ok(Self(vec![(Formula::parse("1")?, formula(&value)?)]));
        };
        if let (Some(when), Some(cycles), 2) = (table.get("when"), table.get("cycles"), table.len())
        {
            return Ok(Self(vec![(formula(when)?, formula(cycles)?)]));
        }
        let by_length = table.iter().map(|(key, cycles)| match key.parse::<u32>() {
            Ok(length) if length.is_power_of_two() => {
                Ok((Formula::parse(&format!("length == {length}"))?, formula(cycles)?))
            }
            _ => Err(format!(
                "`{key}` is not a power-of-two length; a table is either cycles by length, as in \
                 {{ 8 = 1, 16 = 2 }}, or {{ cycles = …, when = … }}"
            )),
        });
        by_length.collect::<Result<_, _>>().map(Self)
    }
}
