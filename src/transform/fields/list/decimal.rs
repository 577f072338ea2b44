//! Shapes with one signed decimal number, which is stored by its value however it is written.

use std::ops::Range;

use super::digits::{POWERS_OF_TEN, eight_digits};
use crate::error::Defect;
use crate::transform::fields::section::MARK;

/// A 64-bit number has at most this many digits.
const MAX_DIGITS: usize = 20;
/// The mark, and the three bytes of a [`Notation`].
pub const SPOT_LEN: usize = 4;

/// How a number is written.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Notation {
    /// The fewest digits before the point; zeros make them up.
    width: u8,
    /// The fewest digits after it; further zeros at the end are dropped. With none, so is the point.
    places: u8,
    point: u8,
}

/// The first number in a string.
pub struct Number {
    /// With its minus sign, unless it is zero.
    pub place: Range<usize>,
    /// All of its digits, with its sign.
    pub mantissa: i64,
    pub places: u8,
    width: u8,
    point: Option<u8>,
    has_leading_zero: bool,
    has_trailing_zero: bool,
}

impl Number {
    /// `None` if there is none, or if it is too long. It ends after `max_places` decimal places.
    #[inline(always)]
    pub fn first_in(value: &[u8], max_places: u8) -> Option<Self> {
        let start = value.iter().position(u8::is_ascii_digit)?;
        let (mut mantissa, mut end) = (0u64, start);
        let mut take_digits = |end: &mut usize, digits: &[u8]| {
            while let Some(digit @ b'0'..=b'9') = digits.get(*end) {
                mantissa = mantissa.wrapping_mul(10).wrapping_add(u64::from(digit - b'0'));
                *end += 1;
            }
        };
        take_digits(&mut end, value);
        let width = end - start;
        let mut point = None;
        if let [mark @ (b'.' | b','), b'0'..=b'9', ..] = value[end..]
            && max_places > 0
        {
            (point, end) = (Some(mark), end + 1);
            let last = value.len().min(end + usize::from(max_places));
            take_digits(&mut end, &value[..last]);
        }
        let places = end - start - width - usize::from(point.is_some());
        let mantissa = i64::try_from(mantissa).ok().filter(|_| width + places < MAX_DIGITS)?;
        let is_negative = mantissa != 0 && value[..start].ends_with(b"-");
        Some(Self {
            place: start - usize::from(is_negative)..end,
            mantissa: if is_negative { -mantissa } else { mantissa },
            places: places as u8,
            width: width as u8,
            point,
            has_leading_zero: width > 1 && value[start] == b'0',
            has_trailing_zero: places > 0 && value[end - 1] == b'0',
        })
    }

    /// Its decimal places without the error of a binary float: 3 for 3.2260000000000004.
    pub fn meant_places(&self) -> u8 {
        const FLOAT_DIGITS: u64 = 10u64.pow(14);
        const RUN: usize = 5;
        let size = self.mantissa.unsigned_abs();
        let digit = |from_end: u8| size / POWERS_OF_TEN[usize::from(from_end)] % 10;
        if size < FLOAT_DIGITS || !matches!(digit(2), 0 | 9) {
            return self.places;
        }
        let run = (2..self.places).take_while(|&at| digit(at) == digit(2)).count();
        if run < RUN { self.places } else { self.places - 2 - run as u8 }
    }

    /// Its value in units of the `scale`-th decimal place, if that is exact and fits.
    #[inline(always)]
    pub fn scaled(&self, scale: u8) -> Option<i64> {
        let factor = POWERS_OF_TEN[usize::from(scale.checked_sub(self.places)?)] as i64;
        self.mantissa.checked_mul(factor).filter(|_| usize::from(self.width + scale) <= MAX_DIGITS)
    }

    /// A signed integer that sorts as the number does, near enough.
    pub fn sort_key(&self) -> i64 {
        let size = self.mantissa.abs() as f64 / POWERS_OF_TEN[usize::from(self.places)] as f64;
        size.to_bits() as i64 * self.mantissa.signum()
    }

    /// A notation that writes it: `usual` as far as possible, so that a column has few.
    #[inline(always)]
    pub fn notation(&self, usual: Notation) -> Notation {
        let keep = |usual: u8, len: u8, is_padded: bool, least: u8| match is_padded {
            true => len,
            false if usual <= len => usual,
            false => least,
        };
        Notation {
            width: keep(usual.width, self.width, self.has_leading_zero, 1),
            places: keep(usual.places, self.places, self.has_trailing_zero, 0),
            point: self.point.unwrap_or(usual.point),
        }
    }
}

impl Notation {
    pub const PLAIN: Self = Self { width: 1, places: 0, point: b'.' };

    pub fn spot(self) -> [u8; SPOT_LEN] {
        [MARK, b'0' + self.width, b'0' + self.places, self.point]
    }

    /// The notation of the spot that `bytes` start with.
    pub fn of_spot(bytes: &[u8], scale: u8) -> Result<Self, Defect> {
        let &[_, width, places, point] = bytes.first_chunk().ok_or(Defect::Field)?;
        let [width, places] = [width, places].map(|it| it.wrapping_sub(b'0'));
        let is_valid = (1..=MAX_DIGITS as u8 - scale).contains(&width) && places <= scale;
        if is_valid { Ok(Self { width, places, point }) } else { Err(Defect::Field) }
    }

    /// Writes `number` at the start of `room`, with up to 64 bytes of excess, and returns its length.
    #[inline(always)]
    pub fn write(self, number: i64, scale: u8, room: &mut [u8]) -> usize {
        const END: usize = 24;
        let size = number.unsigned_abs();
        room[0] = b'-';
        let mut len = usize::from(number < 0);
        if size < 100_000_000 && self.width + scale <= 8 {
            // The usual case, in one register: the first digit is its lowest byte, and the point
            // takes the place of the last whole digit for the second store.
            let (digits, whole) = (u64::from_le_bytes(eight_digits(size)), 8 - u32::from(scale));
            let non_zero = digits & 0x0f0f_0f0f_0f0f_0f0f;
            let start = (non_zero.trailing_zeros() / 8).min(whole - u32::from(self.width));
            room[len..][..8].copy_from_slice(&(digits >> (8 * start)).to_le_bytes());
            len += (whole - start) as usize;
            let places = u32::from(scale)
                .saturating_sub(non_zero.leading_zeros() / 8)
                .max(self.places.into());
            room[len..][..8].copy_from_slice(
                &(digits >> (8 * whole - 8) & !0xff | u64::from(self.point)).to_le_bytes(),
            );
            return len + places as usize + usize::from(places > 0);
        }
        let mut digits = [b'0'; 2 * END];
        digits[16..END].copy_from_slice(&eight_digits(size % 100_000_000));
        digits[8..16].copy_from_slice(&eight_digits(size / 100_000_000 % 100_000_000));
        digits[..8].copy_from_slice(&eight_digits(size / 10_000_000_000_000_000));
        let point_at = END - usize::from(scale);
        let significant = size.checked_ilog10().map_or(0, |it| it as usize + 1);
        let start = (END - significant).min(point_at - usize::from(self.width));
        room[len..][..END].copy_from_slice(&digits[start..][..END]);
        len += point_at - start;
        let mut end = END;
        while end > point_at + usize::from(self.places) && digits[end - 1] == b'0' {
            end -= 1;
        }
        if end > point_at {
            room[len] = self.point;
            room[len + 1..][..END].copy_from_slice(&digits[point_at..][..END]);
            len += 1 + end - point_at;
        }
        len
    }
}
