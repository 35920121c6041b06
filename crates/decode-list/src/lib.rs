//! Bit-true list decoders.
