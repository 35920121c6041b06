//! Values to bits and back.

use std::fmt;

/// How one value is held in bits.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Encoding {
    /// 0 or 1.
    Bit,
    /// Two's complement of this width, from 2 to 16: −2^(w−1) to 2^(w−1) − 1.
    Twos(u32),
    /// A sign above a magnitude, of this width in all, from 2 to 16. `-0.0` is negative zero.
    SignMagnitude(u32),
    /// A whole number without a sign, of this width, from 1 to 24.
    Unsigned(u32),
    /// IEEE 754 single precision.
    Float32,
}

impl Encoding {
    /// The name in manifests and testbenches.
    pub fn name(self) -> &'static str {
        match self {
            Self::Bit => "bit",
            Self::Twos(_) => "twos",
            Self::SignMagnitude(_) => "sign-magnitude",
            Self::Unsigned(_) => "unsigned",
            Self::Float32 => "float32",
        }
    }

    /// The width of one value.
    pub fn bits(self) -> u32 {
        match self {
            Self::Bit => 1,
            Self::Twos(width) | Self::SignMagnitude(width) | Self::Unsigned(width) => width,
            Self::Float32 => 32,
        }
    }

    /// The least and the greatest value of an integer encoding.
    pub(crate) fn range(self) -> Option<(i32, i32)> {
        match self {
            Self::Bit => Some((0, 1)),
            Self::Twos(width) => Some((-(1 << (width - 1)), (1 << (width - 1)) - 1)),
            Self::SignMagnitude(width) => Some((1 - (1 << (width - 1)), (1 << (width - 1)) - 1)),
            Self::Unsigned(width) => Some((0, (1 << width) - 1)),
            Self::Float32 => None,
        }
    }

    /// Whether every one of `values` has a code.
    pub(crate) fn holds(self, values: &[f32]) -> bool {
        // Adding 1.5·2^23 rounds to an integer. Without casts or an early exit, this vectorises.
        const ROUNDER: f32 = 12_582_912.0;
        let Some((least, greatest)) = self.range() else { return true };
        let (least, greatest) = (least as f32, greatest as f32);
        if matches!(self, Self::Unsigned(_)) {
            // These reach beyond the rounder's range.
            return values
                .iter()
                .all(|value| (least..=greatest).contains(value) && value.fract() == 0.0);
        }
        values.iter().fold(true, |held, &value| {
            held & (value >= least) & (value <= greatest) & (value + ROUNDER - ROUNDER == value)
        })
    }

    /// The bits of `value` in a lane of `lane_bits` bits.
    #[inline]
    pub(crate) fn to_lane(self, value: f32, lane_bits: u32) -> u64 {
        match self {
            Self::Bit | Self::Twos(_) | Self::Unsigned(_) => {
                value as i32 as u64 & low_bits(lane_bits)
            }
            Self::SignMagnitude(_) => {
                let sign = u64::from(value.is_sign_negative()) << (lane_bits - 1);
                sign | u64::from((value as i32).unsigned_abs())
            }
            Self::Float32 => u64::from(value.to_bits()),
        }
    }

    /// The value in a lane of `lane_bits` bits, or `None` if no value has these bits.
    #[inline]
    pub(crate) fn value_of(self, lane: u64, lane_bits: u32) -> Option<f64> {
        match self {
            Self::Bit | Self::Unsigned(_) => (lane >> self.bits() == 0).then_some(lane as f64),
            Self::Twos(width) => {
                let value = (lane << (64 - lane_bits)) as i64 >> (64 - lane_bits);
                matches!(value >> (width - 1), 0 | -1).then_some(value as f64)
            }
            Self::SignMagnitude(width) => {
                let magnitude = lane & low_bits(lane_bits - 1);
                let sign = if magnitude == lane { 1.0 } else { -1.0 };
                (magnitude >> (width - 1) == 0).then_some(sign * magnitude as f64)
            }
            Self::Float32 => u32::try_from(lane).ok().map(|bits| f32::from_bits(bits).into()),
        }
    }
}

impl fmt::Display for Encoding {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Bit => write!(formatter, "single bits"),
            Self::Twos(width) => write!(formatter, "{width}-bit two's complement"),
            Self::SignMagnitude(width) => write!(formatter, "{width}-bit sign-magnitude"),
            Self::Unsigned(width) => write!(formatter, "{width}-bit unsigned numbers"),
            Self::Float32 => write!(formatter, "32-bit floats"),
        }
    }
}

/// A mask of the lowest `count` bits, for a count from 1 to 64.
#[inline]
pub(crate) fn low_bits(count: u32) -> u64 {
    u64::MAX >> (64 - count)
}
