//! Reads a block's sections. All that can be wrong with one is found before or while it is joined.

use super::join::{Piece, Templates, join};
use super::list::{self, Target, TextReader};
use super::records::{Columns, ParentsOf, Records};
use super::section::{self, MAX_COLUMN_LEN, MAX_COLUMNS, MAX_TEMPLATE_SPOTS, MAX_VALUES};
use super::strings::Span;
use crate::bits::ByteReader;
use crate::buffer::{Buffer, catch_out_of_memory};
use crate::codec::DecodeError;
use crate::error::Defect;
use crate::transform::StreamCoder;
use crate::transform::column::{self, Ids, NoParents, Reader};

#[derive(Default)]
pub struct Decoder {
    text: TextReader,
    /// Column after column, from column 0 on.
    ids: Buffer<u32>,
    /// The dictionaries, likewise.
    entries: Buffer<Span>,
    numbers: Buffer<u64>,
    scratch: column::Scratch,
}

impl Decoder {
    pub fn decode(
        &mut self,
        input: ByteReader<'_>,
        mut output: &mut [u8],
        coder: &mut dyn StreamCoder,
    ) -> Result<(), DecodeError> {
        let Self { text, ids, entries, numbers, scratch } = self;
        let mut reader = Reader::new(input, coder, scratch);
        while !output.is_empty() {
            let len = reader.count(1..=output.len())?;
            let output = output.split_off_mut(..len).expect("a length that was checked");
            // `Records` is shared with the encoder, so its buffers unwind when they are refused.
            catch_out_of_memory(|| {
                read_section(&mut reader, text, ids, entries, numbers, output)
            })??;
        }
        Ok(reader.input.finish()?)
    }
}

fn read_section(
    reader: &mut Reader<'_>,
    text: &mut TextReader,
    ids: &mut Buffer<u32>,
    entries: &mut Buffer<Span>,
    numbers: &mut Buffer<u64>,
    output: &mut [u8],
) -> Result<(), DecodeError> {
    let len = output.len();
    let record_count = reader.count(1..=len.min(MAX_COLUMN_LEN))?;
    let value_count = reader.count(0..=(len + 1).min(MAX_VALUES))?;
    let column_count = 1 + reader.count(0..=value_count.min(MAX_COLUMNS))?;
    let max_text_len = section::max_text_len(len, value_count, record_count);
    text.read(reader, (max_text_len, value_count + record_count), len)?;

    ids.clear();
    let (record_ids, value_ids) =
        ids.try_resize(record_count + value_count)?.split_at_mut(record_count);
    let template_count = reader.ids(&NoParents, record_ids)?;
    let max_spots = value_count.min(MAX_TEMPLATE_SPOTS);
    let mut templates = Templates::read(text, template_count, column_count, max_spots)?;
    let column_lens = templates.column_lens(record_ids, column_count);
    let is_in_range = |len: &usize| (1..=MAX_COLUMN_LEN).contains(len);
    if !column_lens[1..].iter().all(is_in_range)
        || column_lens[1..].iter().sum::<usize>() != value_count
    {
        return Err(Defect::Length.into());
    }

    let mut columns = vec![Ids { ids: record_ids, distinct: template_count, numbers: &[] }];
    let records = Records::new(columns[0], column_count, templates.spots());
    let (mut ids_left, mut first_entries) = (&mut *value_ids, vec![0; column_count]);
    entries.clear();
    let entries = entries.try_resize(value_count)?;
    numbers.clear();
    let (mut entry_count, mut numbers_left) = (0, numbers.try_resize(value_count)?);
    for (child, &child_len) in column_lens.iter().enumerate().skip(1) {
        let ids = ids_left.split_off_mut(..child_len).expect("lengths that add up");
        let family = Columns { records: &records, columns: &columns };
        let parents = &ParentsOf { family, child, child_len };
        let distinct = reader.ids(parents, ids)?;
        let (entries, numbers) =
            (&mut entries[entry_count..][..distinct], &mut numbers_left[..distinct]);
        let has_numbers = list::read(reader, text, Target { entries, numbers, parents })?;
        let numbers = numbers_left.split_off_mut(..if has_numbers { distinct } else { 0 });
        columns.push(Ids { ids, distinct, numbers: numbers.expect("a number for each entry") });
        (first_entries[child], entry_count) = (entry_count as u32, entry_count + distinct);
    }
    text.finish()?;
    templates.absorb_glue(&columns, entries, text);
    for Piece { column, first_entry, .. } in &mut templates.pieces {
        *first_entry = first_entries[*column as usize];
    }
    let values = (&value_ids[..], &column_lens[..]);
    Ok(join(&templates, record_ids, values, entries, &text.bytes, output, reader.coder.simd())?)
}
