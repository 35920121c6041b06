//! The keys that make the code: length, payload, CRC, precoder and construction.

use polarforge_code::{Code, Crc};
use polarforge_construction::{
    Order, bec, gaussian_approximation, nr, polarisation_weight, reed_muller, rm_polar,
};
use polarforge_formats::frozen::{self, Content, Hints};
use polarforge_formats::source::{self, quote};
use polarforge_kernel::{Bits, MAX_LEVEL};

use crate::error::unknown;
use crate::method::{self, Arguments, Signature, hexadecimal};
use crate::precoder::Parts;
use crate::{Description, Error};

/// What is known when a construction runs.
pub(crate) struct Request<'a> {
    description: &'a Description,
    length: Option<usize>,
    payload: Option<usize>,
    information: Option<usize>,
}

impl Request<'_> {
    fn length(&self) -> Result<usize, String> {
        self.length.ok_or_else(|| "needs the code length: give -n and -k, or --design FILE".into())
    }

    /// K/N, which a design Eb/N0 refers to.
    fn rate(&self) -> Result<f64, String> {
        let payload = self.payload.ok_or("needs the payload bits: give -k")?;
        Ok(payload as f64 / self.length()? as f64)
    }
}

pub(crate) struct Constructed {
    positions: Positions,
    /// How a file was read. Such a code is recorded by its mask, as the file may change or go.
    reading: Option<String>,
}

enum Positions {
    Ranked(Order),
    Chosen(Bits),
}

fn ranked(order: Result<Order, polarforge_construction::Error>) -> Result<Constructed, String> {
    let order = order.map_err(|fault| fault.to_string())?;
    Ok(Constructed { positions: Positions::Ranked(order), reading: None })
}

type Construct = fn(&Arguments, &Request<'_>) -> Result<Constructed, String>;

pub(crate) const CONSTRUCTIONS: &[(Signature, Construct)] = &[
    (Signature::plain("5g", "The sequence of 3GPP TS 38.212, up to N = 1024"), |_, request| {
        ranked(nr(request.length()?))
    }),
    (
        Signature {
            name: "pw",
            summary: "Polarisation weight",
            keys: &[&[("beta", "the base of the weights (default 2^(1/4))")]],
        },
        |keys, request| ranked(polarisation_weight(request.length()?, keys.real("beta")?)),
    ),
    (
        Signature {
            name: "bec",
            summary: "The exact order for an erasure channel",
            keys: &[&[("p", "the erasure probability (default 0.5)")]],
        },
        |keys, request| ranked(bec(request.length()?, keys.real("p")?.unwrap_or(0.5))),
    ),
    (
        Signature {
            name: "ga",
            summary: "Density evolution under the Gaussian approximation",
            keys: &[&[("ebn0", "the design Eb/N0 in dB (default 2.5)")]],
        },
        |keys, request| {
            let ebn0 = keys.real("ebn0")?.unwrap_or(2.5);
            ranked(gaussian_approximation(request.length()?, request.rate()?, ebn0))
        },
    ),
    (Signature::plain("rm", "Reed-Muller: by row weight, then by index"), |_, request| {
        ranked(Ok(reed_muller(request.length()?)))
    }),
    (
        Signature {
            name: "rm-polar",
            summary: "By row weight, then by the Gaussian approximation",
            keys: &[&[("ebn0", "the design Eb/N0 in dB (default 4)")]],
        },
        |keys, request| {
            ranked(rm_polar(request.length()?, request.rate()?, keys.real("ebn0")?.unwrap_or(4.0)))
        },
    ),
    (
        Signature {
            name: "file",
            summary: "Your own order, index list, mask or scores",
            keys: &[&[("path", "the file, or - for standard input")], frozen::KEYS],
        },
        from_file,
    ),
    (
        Signature {
            name: "mask",
            summary: "A mask written in place",
            keys: &[&[("bits", "N digits, index 0 first, 1 for information")]],
        },
        from_mask,
    ),
];

fn from_file(keys: &Arguments, request: &Request<'_>) -> Result<Constructed, String> {
    let path = request.description.locate("construction", keys.required("path")?);
    let mut hints = Hints::default();
    (hints.length, hints.information) = (request.length, request.information);
    for (key, value) in keys.iter().filter(|(key, _)| *key != "path") {
        hints.set(key, value)?;
    }
    let set = frozen::read(&path, &hints).map_err(|fault| fault.to_string())?;
    let positions = match set.content {
        Content::Order(order) => Positions::Ranked(Order::new(order)),
        Content::Information(mask) => Positions::Chosen(mask.into_iter().collect()),
    };
    let reading = format!("{} is read as {}", source::name(&path), set.reading);
    Ok(Constructed { positions, reading: Some(reading) })
}

fn from_mask(keys: &Arguments, request: &Request<'_>) -> Result<Constructed, String> {
    let digits = keys.required("bits")?;
    if let Some(stray) = digits.chars().find(|digit| !matches!(digit, '0' | '1')) {
        return Err(format!("a mask holds only 0 and 1, not {}", quote(&stray.to_string())));
    }
    if let Some(length) = request.length.filter(|&length| length != digits.len()) {
        return Err(format!("the mask has {} digits, but N is {length}", digits.len()));
    }
    let mask = digits.chars().map(|digit| digit == '1').collect();
    Ok(Constructed { positions: Positions::Chosen(mask), reading: None })
}

pub(crate) const KOOPMAN: &[(Signature, ())] = &[(
    Signature {
        name: "koopman",
        summary: "A polynomial without its constant term",
        keys: &[&[("poly", "the polynomial, such as 0xA6")]],
    },
    (),
)];

pub(crate) fn crc(text: &str) -> Result<Option<Crc>, String> {
    let named = Crc::NR.iter().find(|(name, _)| name.eq_ignore_ascii_case(text));
    let crc = match named.map(|&(_, polynomial)| polynomial).or(hexadecimal(text)) {
        Some(polynomial) => Crc::new(polynomial),
        None if text == "none" => return Ok(None),
        None if text.starts_with("koopman") => {
            let (_, keys) = method::parse(text, KOOPMAN)?;
            let notation =
                hexadecimal(keys.required("poly")?).and_then(|poly| poly.try_into().ok());
            Crc::from_koopman(notation.ok_or("`poly` must be hexadecimal with 0x, up to 64 bits")?)
        }
        None => {
            let others = ["none", "0x… with the leading term", "koopman:poly=0x…"];
            return Err(unknown(
                "CRC",
                text,
                &[&Crc::NR.map(|(name, _)| name)[..], &others].concat(),
            ));
        }
    };
    crc.map(Some).map_err(|fault| fault.to_string())
}

/// The name that TS 38.212 gives `crc`, or its polynomial.
pub(crate) fn crc_name(crc: Crc) -> String {
    let named = Crc::NR.into_iter().find(|&(_, polynomial)| polynomial == crc.polynomial());
    named.map_or_else(|| format!("{:#x}", crc.polynomial()), |(name, _)| name.into())
}

/// Catalogues often print a polynomial without its leading term, which here is a shorter CRC.
pub(crate) fn crc_note(crc: Crc) -> Option<String> {
    let (given, degree) = (crc.polynomial(), crc.degree());
    let (name, full) = Crc::NR.into_iter().find(|(_, full)| full ^ 1 << full.ilog2() == given)?;
    Some(format!(
        "CRC {given:#x} has {degree} bits; CRC {name} is {full:#x}, with its leading term"
    ))
}

/// The code of a description.
pub(crate) struct ResolvedCode {
    pub code: Code,
    pub crc: Option<Crc>,
    /// The construction as the user gave it, or the default that applied.
    pub construction: String,
    pub file_reading: Option<String>,
    /// What stands for the precoder in a record, where the user's text needs a file or an order.
    pub precoder: Option<String>,
}

pub(crate) fn resolve(description: &Description) -> Result<ResolvedCode, Error> {
    let length = description.optional("n", |text| {
        let length = method::whole(text, 0..=u32::MAX.into()).unwrap_or(0) as usize;
        Code::check_length(length).map(|()| length).map_err(|_| {
            format!("N must be a power of two from 2 to {} (2^{MAX_LEVEL})", 1 << MAX_LEVEL)
        })
    })?;
    let payload = description.count("k", 1..=1 << MAX_LEVEL)?.map(|payload| payload as usize);
    let crc = description.parse("crc", crc)?;
    let mut parts = Parts::resolve(description)?;
    let crc_bits = parts.crc_bits(crc);
    let information = payload.map(|payload| payload + crc_bits);

    if length.is_none() && !description.is_set("construction") {
        return Err(Error::new(
            "no code is given: use -n and -k, or --design FILE, or a 5G --link",
        ));
    }
    let default = if length.is_some_and(|length| length > 1024) { "pw" } else { "5g" };
    let construction = description.optional("construction", |text| Ok(text.to_owned()))?;
    let construction = construction.unwrap_or(default.into());
    let blame_construction = |fault: String| description.blame("construction", fault);
    let (construct, keys) =
        method::parse(&construction, CONSTRUCTIONS).map_err(blame_construction)?;
    let request = Request { description, length, payload, information };
    let Constructed { positions, reading } =
        construct(&keys, &request).map_err(blame_construction)?;

    let with_crc = if crc.is_some() { format!(" plus {crc_bits} CRC bits") } else { String::new() };
    let mask = match (&positions, information) {
        (Positions::Ranked(_), None) => return Err(Error::new("give the payload bits with -k")),
        (Positions::Ranked(order), Some(count)) if count > order.indices().len() => {
            let fault = format!("K{with_crc} must not exceed N = {}", order.indices().len());
            return Err(description.blame("k", fault));
        }
        (Positions::Ranked(order), Some(count)) => order.most_reliable(count),
        (Positions::Chosen(mask), Some(count)) if count != mask.count_ones() => {
            let ones = mask.count_ones();
            let fault =
                format!("K{with_crc} must equal the {ones} information positions of the mask");
            return Err(description.blame("k", fault));
        }
        (Positions::Chosen(mask), _) => mask.clone(),
    };
    if description.count("e", 1..=u32::MAX.into())?.is_some_and(|sent| sent != mask.len() as u64) {
        let fault = format!("only a --link has rate matching, so E must equal N = {}", mask.len());
        return Err(description.blame("e", fault));
    }
    let systematic = description.switch("systematic")?;
    let order = match &positions {
        Positions::Ranked(order) => Some(order),
        Positions::Chosen(_) => None,
    };
    parts.place(&mask, order).map_err(|fault| description.blame("precoder", fault))?;
    let code = parts.code(&mask, crc, systematic).map_err(|fault| {
        use polarforge_code::Error::{Length, NoPayload};
        let is_mask = matches!(fault, Length(_) | NoPayload { .. });
        description.blame(if is_mask { "construction" } else { "precoder" }, fault)
    })?;
    let precoder = parts.self_contained();
    Ok(ResolvedCode { code, crc, construction, file_reading: reading, precoder })
}
