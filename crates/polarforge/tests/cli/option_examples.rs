//! The examples of the bit-true pages are true, and there is one for every option.

use polarforge_design::{Group, KEYS};

const PAGES: [&str; 3] = [
    include_str!("../../../../docs/conventions.md"),
    include_str!("../../../../docs/list-decoding.md"),
    include_str!("../../../../docs/nr.md"),
];

#[test]
fn every_value_of_every_option_has_an_example() {
    let options = KEYS.iter().filter(|key| {
        key.group == Group::Arithmetic || ["bit-order", "systematic"].contains(&key.name)
    });
    for key in options.filter(|key| key.name != "quant") {
        let values = (key.choices)().into_iter().skip(1).chain([""]);
        for flag in values.map(|value| format!("{} {value}", key.flag())) {
            assert!(
                PAGES.concat().lines().any(|line| line.starts_with("d ") && line.contains(&flag)),
                "{flag}"
            );
        }
    }
}

#[cfg(unix)]
#[test]
fn each_pair_prints_its_comments_which_differ() {
    use crate::support::{Outcome, Scratch};

    for page in PAGES {
        let script: Vec<_> =
            page.lines().filter(|line| line.starts_with("d ") || line.starts_with("d()")).collect();
        let output =
            Outcome::of(Scratch::new().program("bash").args(["-e", "-c", &script.join("\n")]))
                .success();
        let comments: Vec<_> =
            script[1..].iter().map(|line| line.rsplit_once("# ").unwrap().1).collect();
        assert_eq!(output.lines().collect::<Vec<_>>(), comments);
        assert!(comments.chunks(2).all(|pair| pair[0] != pair[1]));
    }
}
