/// `bit[position]` = `constant` ⊕ the bits at `terms`, which all precede it.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Equation {
    /// The position that is determined.
    pub position: u32,
    /// The earlier positions that are summed.
    pub terms: Vec<u32>,
    /// The value when those are all 0.
    pub constant: bool,
}

impl Equation {
    /// An equation whose constant is 0.
    pub fn new(position: u32, terms: Vec<u32>) -> Self {
        Self { position, terms, constant: false }
    }

    /// The same equation with another constant.
    pub fn plus(self, constant: bool) -> Self {
        Self { constant, ..self }
    }
}
