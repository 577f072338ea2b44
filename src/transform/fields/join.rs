//! Joins glue and values into the text again.
//!
//! Both lie in one buffer with slack at its end, so that nearly every copy is one vector, whose
//! excess the next copy overwrites.

use std::ops::Range;

use super::list::TextReader;
use super::section::MARK;
use super::strings::{Span, slice};
use crate::bits::ByteReader;
use crate::buffer::Buffer;
use crate::codec::DecodeError;
use crate::error::Defect;
use crate::simd::{SimdLevel, with_simd};
use crate::transform::column::Ids;
use crate::transform::reserve;

const NARROW: usize = 16;
const WIDE: usize = 64;
/// So many records with one template are joined without keeping count for each column.
const RUN: usize = 64;

/// Some glue, and the spot after it.
pub struct Piece {
    glue: Span,
    pub column: u32,
    /// Where the column's dictionary starts among all entries.
    pub first_entry: u32,
}

/// A template: its pieces, and the glue after the last.
struct Form {
    pieces: Range<usize>,
    tail: Span,
    repeats_a_column: bool,
}

pub struct Templates {
    forms: Vec<Form>,
    pub pieces: Vec<Piece>,
}

impl Templates {
    /// Takes `count` templates from the text. They may have `max_spots` in all.
    pub fn read(
        text: &mut TextReader,
        count: usize,
        columns: usize,
        max_spots: usize,
    ) -> Result<Self, DecodeError> {
        let (strings, bytes) = text.take(count)?;
        let (mut forms, mut pieces) = (Vec::new(), Vec::new());
        reserve(&mut forms, count)?;
        let mut last_forms = vec![None; columns];
        for mut rest in strings {
            let (first, mut repeats_a_column) = (pieces.len(), false);
            while let Some(glue_len) = slice(bytes, rest).iter().position(|&byte| byte == MARK) {
                let mut after = ByteReader::new(&slice(bytes, rest)[glue_len + 1..]);
                let column = after.varint()?;
                if !(1..columns).contains(&column) || pieces.len() == max_spots {
                    return Err(Defect::Field.into());
                }
                reserve(&mut pieces, 1)?;
                pieces.push(Piece {
                    glue: [rest[0], glue_len as u32],
                    column: column as u32,
                    first_entry: 0,
                });
                repeats_a_column |= last_forms[column].replace(forms.len()) == Some(forms.len());
                let left = after.rest().len() as u32;
                rest = [rest[0] + rest[1] - left, left];
            }
            forms.push(Form { pieces: first..pieces.len(), tail: rest, repeats_a_column });
        }
        Ok(Self { forms, pieces })
    }

    /// The template and the column of each spot.
    pub fn spots(&self) -> impl Iterator<Item = (u32, u32)> {
        (0..).zip(&self.forms).flat_map(|(template, Form { pieces, .. })| {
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
        let (mut room, mut lens) = (Buffer::<usize>::default(), vec![0usize; columns]);
        let uses = room.resize(self.forms.len());
        uses.fill(0);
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
    let joiner = Joiner { templates, ids, entries, text };
    // A store that crosses a cache line takes longer, and short values have no use for a wide one.
    let done = match output.len() < NARROW * ids.len() / 2 {
        true => with_simd!(simd, _ => joiner.join::<NARROW>(records, &mut places, output)),
        false => with_simd!(simd, _ => joiner.join::<WIDE>(records, &mut places, output)),
    };
    if done == Some(output.len()) { Ok(()) } else { Err(Defect::Length) }
}

#[derive(Clone, Copy)]
struct Joiner<'a> {
    templates: &'a Templates,
    ids: &'a [u32],
    entries: &'a [Span],
    text: &'a [u8],
}

/// A spot in a run of records that have one value of its column each.
struct Lane<'a> {
    glue: Span,
    ids: &'a [u32; RUN],
    entries: &'a [Span],
}

impl Joiner<'_> {
    /// `places` has each column's next id. Returns how much it wrote, if that fits.
    #[inline(always)]
    fn join<const COPY: usize>(
        self,
        records: &[u32],
        places: &mut [u32],
        output: &mut [u8],
    ) -> Option<usize> {
        let Self { templates, ids, entries, text } = self;
        let (mut done, mut lanes) = (0, Vec::new());
        for group in records.chunks(RUN) {
            let form = &templates.forms[group[0] as usize];
            let is_run = group.len() == RUN
                && group.iter().fold(0, |other, &it| other | (it ^ group[0])) == 0;
            if is_run && !form.repeats_a_column {
                lanes.clear();
                lanes.extend(templates.pieces[form.pieces.clone()].iter().map(|piece| {
                    let place = &mut places[piece.column as usize];
                    let ids = ids[*place as usize..].first_chunk().expect("an id for each record");
                    *place += RUN as u32;
                    Lane { glue: piece.glue, ids, entries: &entries[piece.first_entry as usize..] }
                }));
                for record in 0..RUN {
                    for lane in &lanes {
                        if lane.glue[1] > 0 {
                            done = copy::<COPY>(text, lane.glue, output, done)?;
                        }
                        done = copy::<COPY>(
                            text,
                            lane.entries[lane.ids[record] as usize],
                            output,
                            done,
                        )?;
                    }
                    done = copy::<COPY>(text, form.tail, output, done)?;
                }
                continue;
            }
            for form in group.iter().map(|&template| &templates.forms[template as usize]) {
                for piece in &templates.pieces[form.pieces.clone()] {
                    let place = &mut places[piece.column as usize];
                    let value = entries[(piece.first_entry + ids[*place as usize]) as usize];
                    *place += 1;
                    done = copy::<COPY>(text, piece.glue, output, done)?;
                    done = copy::<COPY>(text, value, output, done)?;
                }
                done = copy::<COPY>(text, form.tail, output, done)?;
            }
        }
        Some(done)
    }
}

/// Copies a string to `at`, `COPY` bytes at a time, and returns where it ends, if it fits.
#[inline(always)]
fn copy<const COPY: usize>(
    text: &[u8],
    span @ [start, len]: Span,
    output: &mut [u8],
    at: usize,
) -> Option<usize> {
    // Places fit 32 bits; saying so spares the checks for overflow.
    let (start, len, at) = (start as usize, len as usize, at as u32 as usize);
    let mut piece = |done: usize| {
        let source: [u8; COPY] = *text[start + done..start + done + COPY].first_chunk()?;
        *output.get_mut(at + done..at + done + COPY)?.first_chunk_mut()? = source;
        Some(())
    };
    let mut done = 0;
    while piece(done).is_some() {
        done += COPY;
        if done >= len {
            return Some(at + len);
        }
    }
    copy_exactly(slice(text, span), output, at)
}

#[cold]
fn copy_exactly(string: &[u8], output: &mut [u8], at: usize) -> Option<usize> {
    output.get_mut(at..at + string.len())?.copy_from_slice(string);
    Some(at + string.len())
}
