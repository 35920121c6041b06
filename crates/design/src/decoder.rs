//! The decoders that users can name.

use std::sync::Arc;

use polarforge_arithmetic::Arithmetic;
use polarforge_code::Code;
use polarforge_decode::{Decoder, FastSc, FrameDecoder, Framewise, Sc};
use polarforge_decode_list::{AdaptiveScl, FastScl, ForkLimit, ListOptions, Scl};
use polarforge_schedule::Program;

use crate::method::{self, Arguments, Signature, choice, whole};
use crate::{Description, Error};

const DEFAULT_LIST: usize = 8;
/// The largest L × N, which keeps a decoder within a few hundred megabytes.
const MAX_LIST_BITS: usize = 1 << 25;
/// The keys that only a list decoder reads, and that only its records hold.
pub(crate) const LIST_ONLY_KEYS: [&str; 6] =
    ["sorter", "metric-bits", "metric-overflow", "metric-norm", "path-tie", "survivor-order"];

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum DecoderKind {
    Sc,
    FastSc,
    Scl(ListOptions),
    FastScl(ListOptions),
    AdaptiveScl(ListOptions),
}

type Keys = &'static [(&'static str, &'static str)];
/// From the keys, and the fork limit that holds unless they name one.
type Build = fn(&Arguments, ForkLimit) -> Result<DecoderKind, String>;

const LIST_KEYS: Keys = &[
    ("list", "the list size L, from 1 to 1024 (default 8)"),
    (
        "early-stop",
        "on: give up once every path has failed a CRC bit; no verdict changes (default: on for bch and dci)",
    ),
    ("drop-failed", "on: a path that fails a CRC bit leaves the list at once"),
];
const FORK_KEYS: Keys = &[
    (
        "forks",
        "forks in any node: `exact` (L − 1; the default of a link), or approximate: a number or `log` (default)",
    ),
    ("rate1-forks", "the same for Rate-1 nodes alone"),
    ("spc-forks", "the same for SPC and other EG-PC nodes alone"),
    ("sr-forks", "the same for the sources of SR nodes alone"),
];

pub(crate) const DECODERS: &[(Signature, Build)] = &[
    (Signature::plain("sc", "Successive cancellation, bit by bit"), |_, _| Ok(DecoderKind::Sc)),
    (Signature::plain("fast-sc", "Successive cancellation with the nodes of --nodes"), |_, _| {
        Ok(DecoderKind::FastSc)
    }),
    (
        Signature { name: "scl", summary: "List decoding, bit by bit", keys: &[LIST_KEYS] },
        |keys, forks| list_options(keys, forks).map(DecoderKind::Scl),
    ),
    (
        Signature {
            name: "fast-scl",
            summary: "List decoding with the nodes of --nodes; exact with forks=exact and \
                      --nodes fast-ssc, else approximate",
            keys: &[LIST_KEYS, FORK_KEYS],
        },
        |keys, forks| list_options(keys, forks).map(DecoderKind::FastScl),
    ),
    (
        Signature {
            name: "adaptive-scl",
            summary: "fast-sc, then fast-scl with 2, 4, … L paths until the CRC passes",
            keys: &[LIST_KEYS, FORK_KEYS],
        },
        |keys, forks| list_options(keys, forks).map(DecoderKind::AdaptiveScl),
    ),
];

fn list_options(keys: &Arguments, forks: ForkLimit) -> Result<ListOptions, String> {
    let size = |text| whole(text, 1..=ListOptions::MAX_SIZE as u64).map(|size| size as usize);
    let switch =
        |text| choice(text, &[("off", false), ("on", true), ("false", false), ("true", true)]);
    let mut options = ListOptions::new(read(keys, "list", DEFAULT_LIST, size)?);
    options.early_stop = read(keys, "early-stop", false, switch)?;
    options.drop_failed = read(keys, "drop-failed", false, switch)?;
    let all = read(keys, "forks", forks, fork_limit)?;
    options.forks.rate1 = read(keys, "rate1-forks", all, fork_limit)?;
    options.forks.spc = read(keys, "spc-forks", all, fork_limit)?;
    options.forks.sr = read(keys, "sr-forks", all, fork_limit)?;
    Ok(options)
}

fn read<'a, T>(
    keys: &'a Arguments,
    key: &str,
    default: T,
    parse: impl Fn(&'a str) -> Result<T, String>,
) -> Result<T, String> {
    keys.get(key).map_or(Ok(default), parse).map_err(|fault| format!("`{key}`: {fault}"))
}

fn fork_limit(text: &str) -> Result<ForkLimit, String> {
    choice(text, &[("exact", ForkLimit::Exact), ("log", ForkLimit::Log)]).or_else(|_| {
        let count = whole(text, 0..=ListOptions::MAX_SIZE as u64);
        let count = count.map_err(|fault| format!("{fault}, nor `exact` or `log`"))?;
        Ok(ForkLimit::AtMost(count as usize))
    })
}

impl DecoderKind {
    pub fn resolve(description: &Description, code: &Code) -> Result<Self, Error> {
        description.parse("decoder", |text| {
            let (build, keys) = method::parse(text, DECODERS)?;
            // At the error rates of control channels, `log` loses up to a fifth more frames.
            let forks =
                if description.is_set("link") { ForkLimit::Exact } else { ForkLimit::default() };
            let mut kind = build(&keys, forks)?;
            if let Self::Scl(options) | Self::FastScl(options) | Self::AdaptiveScl(options) =
                &mut kind
                && keys.get("early-stop").is_none()
            {
                // The 5G downlink distributes its CRC for this purpose.
                options.early_stop = description.is_set("link") && code.has_early_checks();
            }
            let most = MAX_LIST_BITS / code.length();
            match kind {
                Self::AdaptiveScl(_) if !code.has_check() => {
                    Err("the list grows until the CRC passes, so this decoder needs `crc`".into())
                }
                _ if kind.list_options().is_some_and(|options| options.size > most) => {
                    Err(format!("at N = {}, a list holds {most} paths at most", code.length()))
                }
                _ => Ok(kind),
            }
        })
    }

    /// Whether the decoder follows the cut. If not, its program has single bits only.
    pub fn has_nodes(self) -> bool {
        !matches!(self, Self::Sc | Self::Scl(_))
    }

    pub fn list_options(self) -> Option<ListOptions> {
        match self {
            Self::Sc | Self::FastSc => None,
            Self::Scl(options) | Self::FastScl(options) | Self::AdaptiveScl(options) => {
                Some(options)
            }
        }
    }

    /// Each run through the program that a frame may take, with its list if it has one.
    pub fn passes(self) -> Vec<Option<ListOptions>> {
        match self {
            Self::AdaptiveScl(options) => {
                [None].into_iter().chain(options.adaptive_passes().map(Some)).collect()
            }
            _ => vec![self.list_options()],
        }
    }

    /// Names a setting that this decoder ignores on `code`.
    pub fn note(self, description: &Description, code: &Code) -> Option<String> {
        let Some(options) = self.list_options() else {
            let is_changed = |name: &&str| {
                description.text(name) != crate::Key::find(name).and_then(|key| key.default)
            };
            let key = LIST_ONLY_KEYS.into_iter().find(is_changed)?;
            return Some(format!("this decoder has no list, so `{key}` has no effect"));
        };
        let checks_early = options.early_stop || options.drop_failed;
        (checks_early && (code.is_systematic() || !code.has_check())).then(|| {
            "`early-stop` and `drop-failed` have no effect without a CRC, or on a systematic code"
                .into()
        })
    }

    pub fn build<A: Arithmetic>(
        self,
        code: &Arc<Code>,
        program: &Arc<Program>,
        arithmetic: A,
    ) -> Result<Box<dyn Decoder>, Error> {
        let (shared, program) = (code.clone(), program.clone());
        let decoder: Box<dyn FrameDecoder> = match self {
            Self::Sc => Box::new(Sc::new(shared, arithmetic)),
            Self::FastSc => Box::new(FastSc::new(shared, program, arithmetic)?),
            Self::Scl(options) => Box::new(Scl::new(shared, arithmetic, options)),
            Self::FastScl(options) => Box::new(FastScl::new(shared, program, arithmetic, options)?),
            Self::AdaptiveScl(options) => {
                Box::new(AdaptiveScl::new(shared, program, arithmetic, options)?)
            }
        };
        Ok(Box::new(Framewise::new(code.clone(), decoder)))
    }
}
