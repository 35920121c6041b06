//! Dynamic frozen bits as people write them: `u12 = u7 + u9`, `12: 7, 9` or `12=7^9^one`.

use std::fmt;
use std::path::Path;
use std::str::FromStr;

use crate::Error;
use crate::source::{self, quote};

/// One equation over positions that count from 0.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Sum {
    /// The left side.
    pub position: u32,
    /// The positions on the right side.
    pub terms: Vec<u32>,
    /// Whether the right side adds `one`.
    pub constant: bool,
}

/// The equations of a file, one a line. `#`, `%` and `//` start a comment.
pub fn read(path: &Path) -> Result<Vec<Sum>, Error> {
    let text = source::read_text(path, 64)?;
    let mut sums = Vec::new();
    for (number, line) in (1..).zip(text.lines()) {
        let comment = ["#", "%", "//"].iter().filter_map(|mark| line.find(mark)).min();
        let line = line[..comment.unwrap_or(line.len())].trim().trim_end_matches(';');
        if !line.is_empty() {
            sums.push(line.parse().map_err(|fault: String| Error::at_line(path, number, fault))?);
        }
    }
    if sums.is_empty() {
        return Err(Error::in_file(path, "holds no equation, such as `u12 = u7 + u9`"));
    }
    Ok(sums)
}

impl FromStr for Sum {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let Some((left, right)) = text.split_once(['=', ':']) else {
            return Err(format!("{} is not an equation, such as `u12 = u7 + u9`", quote(text)));
        };
        let mut sum = Self { position: position(left.trim())?, terms: Vec::new(), constant: false };
        let named = text.contains(['u', 'U']);
        let words = right.split(|c: char| c.is_whitespace() || "+^,⊕".contains(c));
        for word in words.filter(|word| !word.is_empty()) {
            match word {
                "one" => sum.constant ^= true,
                // Beside names such as `u7`, a bare digit is a value and not a position.
                "0" | "1" if named => sum.constant ^= word == "1",
                _ if named && word.starts_with(|c: char| c.is_ascii_digit()) => {
                    return Err(format!(
                        "write every position with `u` or none, not {}",
                        quote(word)
                    ));
                }
                _ => sum.terms.push(position(word)?),
            }
        }
        Ok(sum)
    }
}

fn position(word: &str) -> Result<u32, String> {
    let index = word.strip_prefix(['u', 'U']).unwrap_or(word);
    let bracketed = index.strip_prefix('[').and_then(|index| index.strip_suffix(']'));
    let digits = bracketed.or(index.strip_prefix('_')).unwrap_or(index);
    digits.parse().map_err(|_| format!("{} is not a position, such as `7` or `u7`", quote(word)))
}

/// The shortest form, which needs no quotes of its own in a method's key.
impl fmt::Display for Sum {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let terms = self.terms.iter().map(u32::to_string);
        let right: Vec<String> = terms.chain(self.constant.then(|| "one".into())).collect();
        write!(formatter, "{}={}", self.position, right.join("^"))
    }
}
