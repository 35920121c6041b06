//! Generated blocks of a Markdown page, which lie between HTML comments.

use anyhow::{Context, Result};

/// `page` with `content` as its block `name`.
pub fn replace(page: &str, name: &str, content: &str) -> Result<String> {
    let (begin, end) = (format!("<!-- begin {name} -->"), format!("<!-- end {name} -->"));
    let missing = |marker| format!("the page lacks the marker `{marker}`");
    let (before, rest) = page.split_once(&begin).with_context(|| missing(&begin))?;
    let (_, after) = rest.split_once(&end).with_context(|| missing(&end))?;
    Ok(format!("{before}{begin}\n\n{content}\n{end}{after}"))
}
