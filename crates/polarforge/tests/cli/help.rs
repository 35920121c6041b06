//! Help and completions know every command, and the examples in help run.

use crate::support::Scratch;

/// The indented lines under `heading`.
fn section<'a>(help: &'a str, heading: &str) -> Vec<&'a str> {
    let lines = help.lines().skip_while(|line| *line != heading).skip(1);
    lines.map_while(|line| line.strip_prefix("  ")).collect()
}

fn commands(scratch: &Scratch) -> Vec<String> {
    let help = scratch.run("--help");
    let names = section(&help, "Commands:").into_iter().filter_map(|line| line.split(' ').next());
    let names: Vec<_> = names.filter(|name| !["", "help"].contains(name)).map(Into::into).collect();
    assert!(names.len() >= 8, "{help}");
    names
}

/// An example may name a file that is not here. It has then at least got past the parser.
#[cfg(unix)]
#[test]
fn every_example_runs() {
    use crate::support::{ARCHITECTURE, Outcome};

    let scratch = Scratch::new();
    scratch.run("vectors -n 1024 -k 512 --frames 2 --format npy --out arrays");
    for name in ["llrs.npy", "capture.npy"] {
        std::fs::copy(scratch.path("arrays/llr.npy"), scratch.path(name)).unwrap();
    }
    scratch.write("design.toml", "n = 64\nk = 32\n");
    scratch.write("my-decoder.toml", ARCHITECTURE);
    scratch.write("payloads.txt", "01".repeat(256));
    let mut order: Vec<u32> = (0..1024).collect();
    order.sort_by_key(|index| index.count_ones());
    scratch.write("reliability.txt", format!("{order:?}"));
    let others = ["nr encode", "nr decode", ""].map(String::from);
    for command in commands(&scratch).into_iter().chain(others) {
        scratch.run("vectors -n 1024 -k 512 --frames 2 --out golden");
        let help = scratch.run(&format!("{command} --help"));
        let examples = section(&help, "Examples:");
        assert!(!examples.is_empty(), "`{command}` has no examples");
        for example in examples {
            assert!(example.contains(&format!("polarforge {command}")), "{example}");
            let outcome = Outcome::of(scratch.program("bash").args(["-c", example]));
            let has_run = matches!(outcome.code, Some(0 | 1)) && !outcome.stderr.contains("error:");
            assert!(has_run || outcome.stderr.contains("No such file"), "{outcome:#?}");
        }
    }
}

#[test]
fn completions_offer_commands_flags_and_values() {
    let scratch = Scratch::new();
    let commands = commands(&scratch);
    for shell in ["bash", "zsh", "fish", "powershell", "elvish"] {
        let script = scratch.run(&format!("completions {shell}"));
        assert!(commands.iter().all(|command| script.contains(command)), "{shell}");
        assert!(script.contains("wagner-tie"), "{shell}");
        let has_values = ["bash", "zsh", "fish"].contains(&shell);
        assert!(!has_values || script.contains("lowest-reversed"), "{shell}");
    }
}

#[test]
fn the_version_is_that_of_the_package() {
    let expected = format!("polarforge {}\n", env!("CARGO_PKG_VERSION"));
    assert_eq!(Scratch::new().run("--version"), expected);
}
