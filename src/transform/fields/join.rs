//! Joins glue and values into the text again.
//!
//! Both lie in one buffer with slack at its end, so that nearly every copy is one vector, whose
//! excess the next copy overwrites.

use std::ops::Range;

use fearless_simd::prelude::*;
use fearless_simd::u8x32;

use super::list::TextReader;
use super::section::MARK;
use super::strings::{Span, slice};
use crate::bits::ByteReader;
use crate::error::Defect;
use crate::simd::{SimdLevel, with_simd};
use crate::transform::column::Ids;

const WIDE_COPY: usize = 32;

/// Some glue, and the spot after it.
pub struct Piece {
    glue: Span,
    pub column: u32,
    /// Where the column's dictionary starts among all entries.
    pub first_entry: u32,
}

pub struct Templates {
    /// Each template's pieces, and the glue after the last.
    forms: Vec<(Range<usize>, Span)>,
    pub pieces: Vec<Piece>,
}

impl Templates {
    /// Takes `count` templates from the text. They may have `max_spots` in all.
    pub fn read(
        text: &mut TextReader,
        count: usize,
        columns: usize,
        max_spots: usize,
    ) -> Result<Self, Defect> {
        let (strings, bytes) = text.take(count)?;
        let (mut forms, mut pieces) = (Vec::with_capacity(count), Vec::new());
        for mut rest in strings {
            let first = pieces.len();
            while let Some(glue_len) = slice(bytes, rest).iter().position(|&byte| byte == MARK) {
                let mut after = ByteReader::new(&slice(bytes, rest)[glue_len + 1..]);
                let column = after.varint()?;
                if !(1..columns).contains(&column) || pieces.len() == max_spots {
                    return Err(Defect::Field);
                }
                pieces.push(Piece {
                    glue: [rest[0], glue_len as u32],
                    column: column as u32,
                    first_entry: 0,
                });
                let left = after.rest().len() as u32;
                rest = [rest[0] + rest[1] - left, left];
            }
            forms.push((first..pieces.len(), rest));
        }
        Ok(Self { forms, pieces })
    }

    /// The template and the column of each spot.
    pub fn spots(&self) -> impl Iterator<Item = (u32, u32)> {
        (0..).zip(&self.forms).flat_map(|(template, (pieces, _))| {
            self.pieces[pieces.clone()].iter().map(move |piece| (template, piece.column))
        })
    }

    /// Puts the glue before a column's spots in front of its entries instead, where it is always the
    /// same and each entry is used several times. Joining then takes one copy for a value, not two.
    pub fn absorb_glue(
        &mut self,
        columns: &[Ids<'_>],
        mut entries: &mut [Span],
        text: &mut TextReader,
    ) {
        let mut absorbs: Vec<_> =
            columns.iter().map(|it| 8 * it.distinct <= it.ids.len()).collect();
        let mut glues = vec![None; columns.len()];
        for &Piece { glue, column, .. } in &self.pieces {
            let (first, absorbs) =
                (*glues[column as usize].get_or_insert(glue), &mut absorbs[column as usize]);
            *absorbs = *absorbs && slice(&text.bytes, first) == slice(&text.bytes, glue);
        }
        for ((column, glue), absorbs) in columns.iter().zip(glues).zip(&mut absorbs).skip(1) {
            let own = entries.split_off_mut(..column.distinct).expect("the column's entries");
            *absorbs = *absorbs && glue.is_some_and(|glue| text.prefix(glue, own));
        }
        self.pieces
            .iter_mut()
            .filter(|it| absorbs[it.column as usize])
            .for_each(|it| it.glue[1] = 0);
    }

    /// How many values each column has in these records.
    pub fn column_lens(&self, records: &[u32], columns: usize) -> Vec<usize> {
        let (mut uses, mut lens) = (vec![0; self.forms.len()], vec![0usize; columns]);
        for group in records.chunks(16) {
            match group.iter().fold(0, |other, &it| other | (it ^ group[0])) {
                0 => uses[group[0] as usize] += group.len(),
                _ => group.iter().for_each(|&template| uses[template as usize] += 1),
            }
        }
        for (template, column) in self.spots() {
            lens[column as usize] = lens[column as usize].saturating_add(uses[template as usize]);
        }
        lens
    }
}

/// Fills `output` with the records. `ids` has each column's in turn, from column 1 on.
pub fn join(
    templates: &Templates,
    records: &[u32],
    (ids, column_lens): (&[u32], &[usize]),
    entries: &[Span],
    text: &[u8],
    output: &mut [u8],
    simd: SimdLevel,
) -> Result<(), Defect> {
    let mut places = vec![0; column_lens.len()];
    (2..places.len()).for_each(|at| places[at] = places[at - 1] + column_lens[at - 1] as u32);
    let done = with_simd!(simd, simd => {
        let (output, places, mut done) = (&mut *output, &mut places[..], 0);
        for &template in records {
            let (pieces, tail) = &templates.forms[template as usize];
            for piece in &templates.pieces[pieces.clone()] {
                let place = &mut places[piece.column as usize];
                let value = entries[(piece.first_entry + ids[*place as usize]) as usize];
                *place += 1;
                if piece.glue[1] > 0 {
                    done = copy(simd, text, piece.glue, output, done)?;
                }
                done = copy(simd, text, value, output, done)?;
            }
            done = copy(simd, text, *tail, output, done)?;
        }
        Some(done)
    });
    if done == Some(output.len()) { Ok(()) } else { Err(Defect::Length) }
}

/// Copies a string to `at` and returns where it ends, if it fits.
#[inline(always)]
fn copy<S: Simd>(
    simd: S,
    text: &[u8],
    span @ [start, len]: Span,
    output: &mut [u8],
    at: usize,
) -> Option<usize> {
    // Places fit 32 bits; saying so spares the checks for overflow.
    let (start, len, at, mut done) = (start as usize, len as usize, at as u32 as usize, 0);
    if len <= WIDE_COPY
        && let Some(target) = output.get_mut(at..at + WIDE_COPY)
    {
        u8x32::from_slice(simd, &text[start..start + WIDE_COPY]).store_slice(target);
        return Some(at + len);
    }
    loop {
        let Some(target) = output.get_mut(at + done..at + done + WIDE_COPY) else {
            return copy_exactly(slice(text, span), output, at);
        };
        u8x32::from_slice(simd, &text[start + done..start + done + WIDE_COPY]).store_slice(target);
        done += WIDE_COPY;
        if done >= len {
            return Some(at + len);
        }
    }
}

#[cold]
fn copy_exactly(string: &[u8], output: &mut [u8], at: usize) -> Option<usize> {
    output.get_mut(at..at + string.len())?.copy_from_slice(string);
    Some(at + string.len())
}
