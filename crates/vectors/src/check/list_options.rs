//! The ways in which a list decoder may differ from a design.

use polarforge_design::{Design, Key};

const CLOSED_KEYS: [&str; 4] = ["metric-overflow", "metric-norm", "path-tie", "survivor-order"];
const FORK_KEYS: [&str; 3] = ["rate1-forks", "spc-forks", "sr-forks"];
/// Fork limits up to this one are tried for each node type.
const MOST_FORKS: usize = 8;
/// Those up to this one are tried in pairs too.
const COMMON_FORKS: usize = 4;

/// Keys with the values to try, and whether each is also tried together with one other change.
pub(super) fn values(design: &Design) -> Vec<(&'static str, Vec<String>, bool)> {
    let Some(list) = design.list_options() else { return Vec::new() };
    let choices = |key: &Key| (key.choices)().into_iter().map(String::from).collect();
    let closed = CLOSED_KEYS.into_iter().filter_map(Key::find);
    let mut values: Vec<_> = closed.map(|key| (key.name, choices(key), true)).collect();
    if let Some(internal) = design.profile().widths().map(|widths| widths.internal()) {
        let current = design.profile().conventions().list.metric_width(internal);
        let widths = (2..=internal + 8).filter(|&bits| bits != current);
        let (common, rare) = widths.partition(|bits| (internal - 1..=internal + 4).contains(bits));
        let spell = |widths: Vec<u32>| widths.iter().map(u32::to_string).collect();
        values.extend([("metric-bits", spell(common), true), ("metric-bits", spell(rare), false)]);
    }

    let decoder = Decoder::of(design);
    let sizes = [1, list.size / 4, list.size / 2, list.size * 2, list.size * 4];
    let mut sizes: Vec<_> =
        sizes.into_iter().filter(|&size| size > 0 && size != list.size).collect();
    sizes.dedup();
    let mut common: Vec<_> = sizes.iter().map(|size| decoder.with("list", size)).collect();
    if design.code().has_check() {
        for (key, is_on) in [("early-stop", list.early_stop), ("drop-failed", list.drop_failed)] {
            common.push(decoder.with(key, if is_on { "off" } else { "on" }));
        }
    }
    let mut rare = Vec::new();
    if design.has_nodes() {
        let unlimited = decoder.without(&FORK_KEYS);
        let limits = |most: usize| 0..=most.min(list.size - 1);
        let for_all = limits(MOST_FORKS).map(|limit| (limit, unlimited.with("forks", limit)));
        for (limit, decoder) in for_all {
            if limit <= COMMON_FORKS { &mut common } else { &mut rare }.push(decoder);
        }
        common.extend((list.size > MOST_FORKS + 1).then(|| unlimited.with("forks", "exact")));
        for key in FORK_KEYS {
            rare.extend(limits(MOST_FORKS).map(|limit| decoder.with(key, limit)));
        }
        for rate1 in limits(COMMON_FORKS).skip(1) {
            let with_spc = |spc| decoder.with(FORK_KEYS[0], rate1).with(FORK_KEYS[1], spc);
            rare.extend(limits(COMMON_FORKS).filter(|&spc| spc > rate1).map(with_spc));
        }
        let other = if decoder.name == "fast-scl" { "adaptive-scl" } else { "fast-scl" };
        common.push(Decoder { name: other, ..decoder });
    }
    let spell = |decoders: Vec<Decoder<'_>>| decoders.iter().map(Decoder::spell).collect();
    values.extend([("decoder", spell(common), true), ("decoder", spell(rare), false)]);
    values
}

/// The decoder that is `design`'s but for having nodes.
pub(super) fn decoder_with_nodes(design: &Design) -> String {
    let name = if design.list_options().is_some() { "fast-scl" } else { "fast-sc" };
    Decoder { name, ..Decoder::of(design) }.spell()
}

/// A value of `--decoder`.
#[derive(Clone)]
struct Decoder<'a> {
    name: &'a str,
    /// Each is `key=value`.
    items: Vec<String>,
}

impl<'a> Decoder<'a> {
    fn of(design: &'a Design) -> Self {
        let text = design.value("decoder").unwrap_or_default();
        let (name, items) = text.split_once(':').unwrap_or((text, ""));
        let items = items.split(',').map(|item| item.replace('_', "-").replace(' ', ""));
        Self { name: name.trim(), items: items.filter(|item| !item.is_empty()).collect() }
    }

    fn without(&self, keys: &[&str]) -> Self {
        let is_kept =
            |item: &&String| item.split('=').next().is_some_and(|key| !keys.contains(&key));
        Self { name: self.name, items: self.items.iter().filter(is_kept).cloned().collect() }
    }

    fn with(&self, key: &str, value: impl std::fmt::Display) -> Self {
        let mut changed = self.without(&[key]);
        changed.items.push(format!("{key}={value}"));
        changed
    }

    fn spell(&self) -> String {
        let separator = if self.items.is_empty() { "" } else { ":" };
        format!("{}{separator}{}", self.name, self.items.join(","))
    }
}
