//! One field of a record, and the integer that stands for its bytes.

use crate::bits::load_padded;
use crate::error::Defect;

pub const MAX_FIELDS: usize = 512;
/// The most records in a part, and the most values.
pub const MAX_RECORDS: usize = 1 << 20;
pub const MAX_VALUES: usize = 1 << 22;

/// How the bytes of a field are a number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Field {
    /// From 1 to 8 bytes.
    pub width: usize,
    pub is_big_endian: bool,
    pub meaning: Meaning,
}

/// What a field's top bit means.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Meaning {
    Unsigned = 0,
    /// Two's complement.
    Signed = 1,
    /// A sign before a magnitude. Its integer sorts as the float does.
    Float = 2,
}

impl Field {
    pub(super) fn to_byte(self) -> u8 {
        (self.width as u8 - 1) | u8::from(self.is_big_endian) << 3 | (self.meaning as u8) << 4
    }

    pub(super) fn from_byte(byte: u8) -> Result<Self, Defect> {
        let meanings = [Meaning::Unsigned, Meaning::Signed, Meaning::Float];
        let meaning = *meanings.get(usize::from(byte >> 4)).ok_or(Defect::Field)?;
        Ok(Self { width: usize::from(byte & 7) + 1, is_big_endian: byte & 8 != 0, meaning })
    }

    /// The integer for the field in the low bytes of `word`, which was loaded little-endian.
    #[inline(always)]
    pub(super) fn integer(self, word: u64) -> u64 {
        let spare = 64 - 8 * self.width as u32;
        let top = if self.is_big_endian { word.swap_bytes() } else { word << spare };
        match self.meaning {
            Meaning::Unsigned => top >> spare,
            _ => self.reflect((top as i64 >> spare) as u64),
        }
    }

    /// Undoes [`Self::integer`]. The other bytes of the word are of no use.
    #[inline(always)]
    pub(super) fn word(self, integer: u64) -> u64 {
        let bits = self.reflect(integer);
        if self.is_big_endian { (bits << (64 - 8 * self.width)).swap_bytes() } else { bits }
    }

    /// Turns a negative float's magnitude around, or back.
    #[inline(always)]
    pub(super) fn reflect(self, value: u64) -> u64 {
        let magnitude =
            if self.meaning == Meaning::Float { u64::MAX >> (65 - 8 * self.width) } else { 0 };
        value ^ ((value as i64 >> 63) as u64 & magnitude)
    }

    /// The integer of the field at the start of `bytes`.
    #[inline(always)]
    pub(super) fn read(self, bytes: &[u8]) -> u64 {
        self.integer(load_padded(bytes))
    }
}

impl std::fmt::Display for Field {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let letter = ['u', 'i', 'f'][self.meaning as usize];
        write!(f, "{letter}{}{}", 8 * self.width, if self.is_big_endian { "be" } else { "" })
    }
}

/// Expands `$body` for each width, with `$width` as a constant.
macro_rules! with_width {
    ($value:expr, $width:ident => $body:expr) => {
        $crate::transform::numbers::field::with_width!(@arms $value, $width, $body, 1 2 3 4 5 6 7 8)
    };
    (@arms $value:expr, $width:ident, $body:expr, $($count:literal)*) => {
        match $value {
            $($count => {
                const $width: usize = $count;
                $body
            })*
            _ => unreachable!("a field has one to eight bytes"),
        }
    };
}
pub(super) use with_width;
