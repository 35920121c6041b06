//! `vectors --minimise`.

use std::path::Path;

use anyhow::{Result, anyhow};
use clap::{Args, Command, FromArgMatches};
use polarforge::{Description, Design, GoldenSet, Minimised};
use polarforge_report::terminal_text;
use serde_json::json;

use crate::design_flags::{DesignFlags, WITH_FILES};

/// More non-zero words than this are left to the files and to `--json`.
const SHOWN_WORDS: usize = 64;

pub fn run(
    set: &GoldenSet<'_>,
    design: &Design,
    against: &str,
    out: Option<&Path>,
    json: bool,
) -> Result<String> {
    let other = other_description(design, against)?
        .with_default("quant", GoldenSet::DEFAULT_QUANT)?
        .resolve()?;
    let minimised = set.minimise(&other, out)?;
    if json {
        let report = json!({ "design": design.to_json(), "against": other.to_json(), "minimised": minimised });
        return Ok(polarforge_formats::json::to_text(&report));
    }
    let mut lines = vec![
        format!("This design: {}", design.title()),
        format!("The other:   {}", other.title()),
        String::new(),
    ];
    lines.extend(describe(&minimised));
    lines.extend(
        out.map(|out| format!("Wrote the frame, as this design decodes it, to {}", out.display())),
    );
    Ok(lines.iter().map(|line| terminal_text(line) + "\n").collect())
}

fn other_description(design: &Design, against: &str) -> Result<Description> {
    if !against.trim_start().starts_with('-') {
        return Ok(Description::from_file(against)?);
    }
    let parser = DesignFlags::<WITH_FILES>::augment_args(
        Command::new("--against").no_binary_name(true).disable_help_flag(true),
    );
    let flags = parser.try_get_matches_from(against.split_whitespace());
    let flags = flags
        .and_then(|matches| DesignFlags::<WITH_FILES>::from_arg_matches(&matches))
        .map_err(|fault| {
            let fault = fault.to_string();
            anyhow!(
                "`--against`: {}; give design flags or a design file",
                fault.lines().next().unwrap_or_default().trim_start_matches("error: ")
            )
        })?;
    Ok(flags.over(flags.file()?.unwrap_or_else(|| design.to_description()))?)
}

fn describe(minimised: &Minimised) -> Vec<String> {
    let Minimised { words, decoded, other_decoded, .. } = minimised;
    let non_zero: Vec<_> =
        words.iter().enumerate().filter(|(_, word)| word.to_bits() != 0).collect();
    let origin = minimised
        .from_frame
        .map_or("a frame found by search".into(), |frame| format!("frame {frame}"));
    let mut lines =
        vec![format!("Shrunk {origin} to {} non-zero words of {}.", non_zero.len(), words.len())];
    if !minimised.is_minimal {
        lines.push("The effort limit was reached, so a simpler frame may exist.".into());
    }
    if words.len() <= SHOWN_WORDS {
        lines.push(format!(
            "Words:       {}",
            words.iter().map(f32::to_string).collect::<Vec<_>>().join(" ")
        ));
        lines.push(format!("This design: {decoded}"));
        lines.push(format!("The other:   {other_decoded}"));
    } else if (1..=SHOWN_WORDS).contains(&non_zero.len()) {
        let entries: Vec<_> =
            non_zero.iter().map(|(index, word)| format!("[{index}] = {word}")).collect();
        lines.push(format!("Words: {}", entries.join(", ")));
    }
    if let Some(bit) =
        decoded.bytes().zip(other_decoded.bytes()).position(|(ours, theirs)| ours != theirs)
    {
        lines.push(format!(
            "The outputs first differ at bit {bit}: {} against {}.",
            &decoded[bit..=bit],
            &other_decoded[bit..=bit]
        ));
    } else if decoded == other_decoded {
        lines.push("Only the CRC verdicts differ.".into());
    }
    lines
}
