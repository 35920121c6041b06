use crate::NrLink;

/// A parameter that the standard forbids.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs)]
pub enum Error {
    #[error("the BCH payload has A = 32 bits, not {0} (TS 38.212, clause 7.1.1)")]
    BchPayload(usize),
    #[error("BCH sends E = 864 bits, not {0} (TS 38.212, clause 7.1.5)")]
    BchSent(usize),
    #[error(
        "a DCI payload has A = 1 to 140 bits, not {0}: with its 24 CRC bits it must fit the input \
         interleaver's 164 (TS 38.212, clauses 7.3.3 and 5.3.1.1)"
    )]
    DciPayload(usize),
    #[error(
        "polar-coded UCI has A = 12 to 1706 bits, not {0}; up to 11 bits take the small block \
         codes instead (TS 38.212, clauses 6.3.1.2.1 and 6.3.1.2.2)"
    )]
    UciTooShort(usize),
    #[error("polar-coded UCI has A = 12 to 1706 bits, not {0} (TS 38.212, clause 5.2.1)")]
    UciTooLong(usize),
    #[error(
        "E = {sent} cannot carry {}K = {block} payload and CRC bits{}; E must be at least {} \
         (TS 38.212, clause 5.3.1)",
        if *segments > 1 { "two segments of " } else { "" },
        if *parity_checks > 0 { " and 3 parity-check bits" } else { "" },
        segments * (block + parity_checks)
    )]
    TooFewSent { sent: usize, segments: usize, block: usize, parity_checks: usize },
    #[error(
        "a code block sends at most 8192 bits, so E must be at most {most} here, not {sent} \
         (TS 38.212, clause 5.4.1.3)"
    )]
    TooManySent { sent: usize, most: usize },
    #[error(
        "only the CRC of DCI is masked by an RNTI, not that of `{0}` (TS 38.212, clause 7.3.2)"
    )]
    Rnti(NrLink),
}

impl Error {
    /// The parameter at fault: `a`, `e` or `rnti`.
    pub fn key(&self) -> &'static str {
        match self {
            Self::BchPayload(_)
            | Self::DciPayload(_)
            | Self::UciTooShort(_)
            | Self::UciTooLong(_) => "a",
            Self::BchSent(_) | Self::TooFewSent { .. } | Self::TooManySent { .. } => "e",
            Self::Rnti(_) => "rnti",
        }
    }
}
