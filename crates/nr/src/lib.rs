//! The polar coding chains of 3GPP TS 38.212.
