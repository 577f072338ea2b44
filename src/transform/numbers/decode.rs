//! Reads a payload.

use super::columns::Earlier;
use super::decimal::Decimals;
use super::field::{Field, MAX_FIELDS, MAX_RECORDS, MAX_VALUES, with_width};
use crate::buffer::Buffer;
use crate::codec::DecodeError;
use crate::error::Defect;
use crate::simd::with_simd;
use crate::transform::column::{Ids, Reader};
use crate::transform::reserve;

pub fn decode(
    mut reader: Reader<'_>,
    others: &mut Buffer,
    (ids, numbers): (&mut Buffer<u32>, &mut Buffer<u64>),
    output: &mut [u8],
) -> Result<(), DecodeError> {
    let (mut done, mut gaps) = (0, Vec::new());
    while done < output.len() {
        let gap = reader.count(0..=output.len() - done)?;
        if gap > 0 {
            reserve(&mut gaps, 1)?;
            gaps.push(done..done + gap);
        }
        done += gap;
        if done < output.len() {
            done += read_records(&mut reader, ids, numbers, &mut output[done..])?;
        }
    }
    others.clear();
    let others = others.try_resize(gaps.iter().map(ExactSizeIterator::len).sum())?;
    reader.coder.read(&mut reader.input, others)?;
    let mut others = &others[..];
    for gap in gaps {
        output[gap.clone()]
            .copy_from_slice(others.split_off(..gap.len()).expect("the bytes that were counted"));
    }
    Ok(reader.input.finish()?)
}

/// Writes one part at the start of `output`, and returns its length.
fn read_records(
    reader: &mut Reader<'_>,
    ids: &mut Buffer<u32>,
    numbers: &mut Buffer<u64>,
    output: &mut [u8],
) -> Result<usize, DecodeError> {
    let count = reader.count(1..=MAX_FIELDS)?;
    let mut stride = 0;
    let mut fields = Vec::with_capacity(count);
    for &byte in reader.input.take(count)? {
        let field = Field::from_byte(byte)?;
        fields.push(Some((field, stride)));
        stride += field.width;
    }
    let records =
        reader.count(1..=MAX_RECORDS.min(MAX_VALUES / count).min(output.len() / stride))?;
    let output = &mut output[..records * stride];
    ids.clear();
    numbers.clear();
    let mut numbers_left = numbers.try_resize(count * records)?;
    let mut columns = Vec::with_capacity(count);
    for ids in ids.try_resize(count * records)?.chunks_exact_mut(records) {
        let (field, offset) =
            fields.get_mut(reader.input.varint()?).and_then(Option::take).ok_or(Defect::Field)?;
        let distinct = reader.ids(&Earlier(&columns), ids)?;
        let numbers = numbers_left.split_off_mut(..distinct).expect("no more entries than values");
        let decimals = match reader.input.byte()? {
            0 => None,
            byte => Some(Decimals::new(field, byte - 1).ok_or(Defect::Field)?),
        };
        let base = reader.base()?;
        reader.integers_into(numbers)?;
        reader.add_base(base, &Earlier(&columns), numbers)?;
        let mut corrections = reader.integers(decimals.map_or(0, |_| distinct))?;
        if let Some(decimals) = decimals {
            let entries = corrections.iter_mut().zip(&*numbers);
            entries.for_each(|(entry, &units)| *entry = entry.wrapping_add(decimals.entry(units)));
        }
        let entries = if decimals.is_some() { &corrections[..] } else { &*numbers };
        let output = &mut output[offset..];
        if distinct == records && stride == field.width {
            with_simd!(reader.coder.simd(), _ => write_array(field, entries, output));
        } else {
            with_width!(field.width, WIDTH => for (record, &id) in output.chunks_mut(stride).zip(&*ids) {
                record[..WIDTH].copy_from_slice(&field.word(entries[id as usize]).to_le_bytes()[..WIDTH]);
            });
        }
        reader.scratch.integers.give(corrections);
        columns.push(Ids { ids, distinct, numbers });
    }
    Ok(output.len())
}

#[inline(always)]
fn write_array(field: Field, entries: &[u64], output: &mut [u8]) {
    with_width!(field.width, WIDTH => for (bytes, &entry) in output.as_chunks_mut::<WIDTH>().0.iter_mut().zip(entries) {
        bytes.copy_from_slice(&field.word(entry).to_le_bytes()[..WIDTH]);
    });
}
