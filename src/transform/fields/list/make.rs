//! Makes strings from shapes and integers.

use std::ops::Range;

use fearless_simd::prelude::*;
use fearless_simd::{u8x16, u8x32};

use super::decimal::{Notation, SPOT_LEN};
use super::digits::{MAX_DIGITS, WORD_DIGITS};
use super::style::Radix;
use crate::codec::DecodeError;
use crate::error::Defect;
use crate::transform::fields::section::MARK;
use crate::transform::fields::strings::{Span, slice};
use crate::transform::reserve;

const WIDE_COPY: usize = 32;

/// A way to make strings from shapes and integers.
pub trait Maker {
    type Shape;

    /// The shape at `span`, and how many integers it takes.
    fn shape(&mut self, bytes: &[u8], span: Span) -> Result<(Self::Shape, usize), DecodeError>;

    /// Writes a string at `at`, with some excess, and returns where it ends. `None` means that
    /// there is no room.
    fn make<S: Simd>(
        &self,
        simd: S,
        shape: &Self::Shape,
        words: &[u64],
        bytes: &mut [u8],
        at: usize,
    ) -> Option<usize>;
}

/// Copies a string to `at`, with some excess, and returns where it ends, if all of that fits.
#[inline(always)]
fn copy<S: Simd>(simd: S, bytes: &mut [u8], [start, len]: Span, at: usize) -> Option<usize> {
    let (start, len) = (start as usize, len as usize);
    bytes.get(at..at + len + WIDE_COPY)?;
    for done in (0..len).step_by(WIDE_COPY) {
        let piece = u8x32::from_slice(simd, &bytes[start + done..][..WIDE_COPY]);
        piece.store_slice(&mut bytes[at + done..][..WIDE_COPY]);
    }
    Some(at + len)
}

/// Makes decimal numbers with this scale.
pub struct Decimals(pub u8);

pub struct DecimalShape {
    before: Span,
    notation: Notation,
    after: Span,
}

impl Maker for Decimals {
    type Shape = DecimalShape;

    fn shape(
        &mut self,
        bytes: &[u8],
        span @ [start, len]: Span,
    ) -> Result<(DecimalShape, usize), DecodeError> {
        let string = slice(bytes, span);
        let Some(spot) = string.iter().position(|&byte| byte == MARK) else {
            return Ok((
                DecimalShape { before: span, notation: Notation::PLAIN, after: [0, 0] },
                0,
            ));
        };
        let notation = Notation::of_spot(&string[spot..], self.0)?;
        let rest = (spot + SPOT_LEN) as u32;
        Ok((
            DecimalShape {
                before: [start, spot as u32],
                notation,
                after: [start + rest, len - rest],
            },
            1,
        ))
    }

    #[inline(always)]
    fn make<S: Simd>(
        &self,
        simd: S,
        shape: &DecimalShape,
        words: &[u64],
        bytes: &mut [u8],
        at: usize,
    ) -> Option<usize> {
        let mut end = copy(simd, bytes, shape.before, at)?;
        if let &[number] = words {
            end += shape.notation.write(number as i64, self.0, bytes.get_mut(end..end + 64)?);
        }
        copy(simd, bytes, shape.after, end)
    }
}

/// Copies a shape, and shuffles each integer's digits onto its marks, sixteen places at a time.
pub struct Digits {
    radix: Radix,
    /// Those of all shapes.
    stencils: Vec<Stencil>,
}

/// Which digits of one integer go where in sixteen bytes of a string.
struct Stencil {
    offset: u32,
    word: u8,
    digits: [u8; WORD_DIGITS],
}

impl Digits {
    const NO_DIGIT: u8 = u8::MAX;

    pub fn new(radix: Radix) -> Self {
        Self { radix, stencils: Vec::new() }
    }
}

impl Maker for Digits {
    type Shape = (Span, Range<usize>);

    fn shape(&mut self, bytes: &[u8], span: Span) -> Result<(Self::Shape, usize), DecodeError> {
        let (first, mut count) = (self.stencils.len(), 0);
        for (place, _) in slice(bytes, span).iter().enumerate().rev().filter(|it| *it.1 == MARK) {
            if count == MAX_DIGITS {
                return Err(Defect::Field.into());
            }
            let (offset, word) = (place as u32 & !15, (count / WORD_DIGITS) as u8);
            if self.stencils[first..].last().is_none_or(|it| (it.offset, it.word) != (offset, word))
            {
                reserve(&mut self.stencils, 1)?;
                self.stencils.push(Stencil { offset, word, digits: [Self::NO_DIGIT; _] });
            }
            let stencil = self.stencils.last_mut().expect("one was added");
            stencil.digits[place % 16] = (WORD_DIGITS - 1 - count % WORD_DIGITS) as u8;
            count += 1;
        }
        Ok(((span, first..self.stencils.len()), count.div_ceil(WORD_DIGITS)))
    }

    #[inline(always)]
    fn make<S: Simd>(
        &self,
        simd: S,
        (span, stencils): &Self::Shape,
        words: &[u64],
        bytes: &mut [u8],
        at: usize,
    ) -> Option<usize> {
        let end = copy(simd, bytes, *span, at)?;
        let (mut made, mut digits) = (None, u8x16::splat(simd, 0));
        for &Stencil { offset, word, digits: places } in &self.stencils[stencils.clone()] {
            if made.replace(word) != Some(word) {
                digits = u8x16::from_slice(
                    simd,
                    &self.radix.digits_of(word.into(), words[usize::from(word)]),
                );
            }
            let (room, places) =
                (&mut bytes[at + offset as usize..][..16], u8x16::from_slice(simd, &places));
            let kept = u8x16::from_slice(simd, room);
            places
                .simd_eq(Self::NO_DIGIT)
                .select(kept, digits.swizzle_dyn(places))
                .store_slice(room);
        }
        Some(end)
    }
}
