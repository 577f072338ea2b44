//! The byte that says how a list is stored.

use crate::error::Defect;

pub const MAX_SCALE: u8 = 18;
pub const MAX_CLOCK_FRACTION: u8 = 10;

/// How the strings of a list are stored.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Style {
    /// As they are.
    Text,
    /// Without the double quotes that most have around them.
    Quoted,
    /// A shape and one signed number, counted in units of its last decimal place.
    Decimal {
        /// How many decimal places there are.
        scale: u8,
    },
    /// A shape, and all of its digits as integers.
    Digits(Radix),
}

/// What the digits in a shape count.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Radix {
    Ten,
    LowerHex,
    UpperHex,
    /// Decimal digits that end in hours, minutes, seconds and this many more.
    Clock {
        fraction: u8,
    },
}

impl Style {
    pub(super) fn to_byte(self) -> u8 {
        match self {
            Self::Text => 0,
            Self::Quoted => 1,
            Self::Digits(Radix::Ten) => 2,
            Self::Digits(Radix::LowerHex) => 3,
            Self::Digits(Radix::UpperHex) => 4,
            Self::Digits(Radix::Clock { fraction }) => 16 + fraction,
            Self::Decimal { scale } => 32 + scale,
        }
    }

    pub(super) fn from_byte(byte: u8) -> Result<Self, Defect> {
        Ok(match byte {
            0 => Self::Text,
            1 => Self::Quoted,
            2 => Self::Digits(Radix::Ten),
            3 => Self::Digits(Radix::LowerHex),
            4 => Self::Digits(Radix::UpperHex),
            16.. if byte - 16 <= MAX_CLOCK_FRACTION => {
                Self::Digits(Radix::Clock { fraction: byte - 16 })
            }
            32.. if byte - 32 <= MAX_SCALE => Self::Decimal { scale: byte - 32 },
            _ => return Err(Defect::Field),
        })
    }
}

impl std::fmt::Display for Style {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(match self {
            Self::Text | Self::Quoted => "text",
            Self::Decimal { scale: 0 } => "integers",
            Self::Decimal { .. } => "decimals",
            Self::Digits(Radix::Ten) => "digits",
            Self::Digits(Radix::LowerHex | Radix::UpperHex) => "hex",
            Self::Digits(Radix::Clock { .. }) => "times",
        })
    }
}
