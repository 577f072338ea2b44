//! Writes a payload.

use std::ops::Range;

use super::columns::Earlier;
use super::decimal::Decimals;
use super::field::{Field, Meaning, with_width};
use super::{Layout, Numbers};
use crate::bits::varint;
use crate::buffer::Buffer;
use crate::simd::with_simd;
use crate::transform::column::{
    Bits, Column, Effort, Entries, Ids, Interner, Lineage, Plan, Sample, Writer, choose_parents,
};
use crate::transform::{Coding, StreamCoder};

/// A part has at most this many values, and an array a quarter as many, which keeps them in the cache.
const PART_VALUES: usize = 1 << 19;

/// Arrays of floats look alike even where one ends and another starts, so their parts are shorter.
const FLOAT_ARRAY_LEN: usize = 1 << 15;

/// A part of records, as it was written.
pub struct PartReport {
    pub place: Range<usize>,
    /// In the order of the record.
    pub columns: Vec<ColumnReport>,
}

#[derive(Clone, Copy)]
pub struct ColumnReport {
    pub field: Field,
    /// How many decimal places its floats were found to have.
    pub places: Option<u8>,
    /// `None` if it needs no ids.
    pub plan: Option<Plan>,
    pub distinct: usize,
    /// The field whose numbers its own are differences from.
    pub base: Option<usize>,
    pub coded_bytes: usize,
}

impl Numbers {
    /// Appends the start of the payload: those parts of records that columns do best on.
    pub(super) fn write_parts(
        &mut self,
        data: &[u8],
        layout: &Layout,
        coder: &mut dyn StreamCoder,
        payload: &mut Buffer,
    ) -> Vec<PartReport> {
        let (mut parts, mut done) = (Vec::new(), 0);
        for region in &layout.regions {
            let stride = region.stride();
            let records = region.place.len() / stride;
            let most = match region.fields[..] {
                [Field { meaning: Meaning::Float, .. }] => FLOAT_ARRAY_LEN,
                _ if layout.effort == Effort::Trial => 2 * PART_VALUES / region.fields.len().max(4),
                _ => PART_VALUES / region.fields.len().max(4),
            };
            let part_len = records.div_ceil(records.div_ceil(most)) * stride;
            for start in region.place.clone().step_by(part_len) {
                let (place, before) =
                    (start..region.place.end.min(start + part_len), payload.len());
                payload.extend_from_slice(&varint(start - done));
                let columns = self.write_records(
                    &data[place.clone()],
                    &region.fields,
                    layout.effort,
                    coder,
                    payload,
                );
                if general_codec_wins(&data[place.clone()], before, coder, payload) {
                    payload.truncate(before);
                    continue;
                }
                done = place.end;
                parts.push(PartReport { place, columns });
            }
        }
        parts
    }

    /// Appends the rest of the payload, after its `parts`.
    pub(super) fn write_others(
        &mut self,
        data: &[u8],
        parts: &[PartReport],
        coder: &mut dyn StreamCoder,
        payload: &mut Buffer,
    ) {
        self.others.clear();
        let mut done = 0;
        for part in parts {
            self.others.extend_from_slice(&data[done..part.place.start]);
            done = part.place.end;
        }
        if done < data.len() {
            payload.extend_from_slice(&varint(data.len() - done));
            self.others.extend_from_slice(&data[done..]);
        }
        coder.write(&self.others, Coding::General, payload);
    }

    fn write_records(
        &mut self,
        data: &[u8],
        fields: &[Field],
        effort: Effort,
        coder: &mut dyn StreamCoder,
        payload: &mut Buffer,
    ) -> Vec<ColumnReport> {
        let stride: usize = fields.iter().map(|field| field.width).sum();
        let records = data.len() / stride;
        payload.extend_from_slice(&varint(fields.len()));
        fields.iter().for_each(|field| payload.push(field.to_byte()));
        payload.extend_from_slice(&varint(records));

        let Self { ids, entries, scratch, .. } = self;
        let writer = &mut Writer { coder, scratch, effort };
        ids.clear();
        entries.clear();
        let mut rooms = (ids.resize(fields.len() * records).chunks_exact_mut(records))
            .zip(entries.resize(fields.len() * records).chunks_exact_mut(records));
        let mut offset = 0;
        let mut dictionaries = Vec::with_capacity(fields.len());
        for (&field, (ids, values)) in fields.iter().zip(&mut rooms) {
            with_simd!(writer.coder.simd(), _ => read_values(field, &data[offset..], stride, values));
            offset += field.width;
            let distinct = intern(field, fields.len(), values, ids);
            dictionaries.push((&*ids, Dictionary::new(field, &values[..distinct], records)));
        }
        let mut columns: Vec<_> = dictionaries
            .iter()
            .map(|(ids, it)| Column::new(ids, it.entries.len(), Some(it), writer))
            .collect();
        let all_ids: Vec<Ids<'_>> = columns.iter().map(Column::as_ids).collect();
        let family = Earlier(&all_ids);
        let Lineage { links, order, numbers } = choose_parents(&mut columns, 0, &family, writer);

        let mut reports = Vec::with_capacity(fields.len());
        for index in order {
            let (column, dictionary, start) =
                (&mut columns[index], &dictionaries[index].1, payload.len());
            payload.extend_from_slice(&varint(index));
            let base = column.write(links[index], &family, &numbers, writer, payload);
            payload.push(dictionary.decimals.map_or(0, |it| it.places + 1));
            let mut values = column.in_entry_order(dictionary.numbers(), writer);
            writer.subtract_base(base, &mut values, payload);
            writer.samples(&mut values, payload);
            writer.scratch.integers.give(values);
            if dictionary.decimals.is_some() {
                let mut corrections = column.in_entry_order(&dictionary.corrections, writer);
                writer.integers(&mut corrections, payload);
                writer.scratch.integers.give(corrections);
            }
            reports.push(ColumnReport {
                field: fields[index],
                places: dictionary.decimals.map(|it| it.places),
                plan: (!column.has_no_ids()).then(|| column.plan()),
                distinct: column.distinct,
                base: base.map(|it| it.parent),
                coded_bytes: payload.len() - start,
            });
        }
        numbers.iter().map(|&number| reports[number]).collect()
    }
}

/// Whether a stretch of `data` says that a general codec does better than `payload` from `start` on.
fn general_codec_wins(
    data: &[u8],
    start: usize,
    coder: &mut dyn StreamCoder,
    payload: &mut Buffer,
) -> bool {
    let len = (data.len() / 32).max(4096).min(data.len());
    let end = payload.len();
    for stretch in [1, 3].map(|quarters| &data[(data.len() - len / 2) * quarters / 4..][..len / 2])
    {
        coder.write(stretch, Coding::General, payload);
    }
    let sample_len = payload.len() - end;
    payload.truncate(end);
    // The stretches may have been quiet ones, and the whole block gets a trial too if it is close.
    5 * (sample_len as u64 * data.len() as u64) < 4 * ((end - start) as u64 * len as u64)
}

#[inline(always)]
fn read_values(field: Field, data: &[u8], stride: usize, values: &mut [u64]) {
    if stride != field.width {
        return values
            .iter_mut()
            .zip((0..).step_by(stride))
            .for_each(|(value, at)| *value = field.read(&data[at..]));
    }
    with_width!(field.width, WIDTH => for (value, bytes) in values.iter_mut().zip(data.as_chunks::<WIDTH>().0) {
        let mut word = [0; 8];
        word[..WIDTH].copy_from_slice(bytes);
        *value = field.integer(u64::from_le_bytes(word));
    });
}

/// Fills `ids`, leaves the dictionary at the start of `values`, and returns its length. It holds
/// every value, unless a sample shows that values come again often enough to be worth the search.
fn intern(field: Field, fields: usize, values: &mut [u64], ids: &mut [u32]) -> usize {
    const SAMPLED: usize = 1024;
    let sample: Vec<u64> = values.iter().step_by((values.len() / SAMPLED) | 1).copied().collect();
    let distinct = Interner::number(&sample, &mut ids[..sample.len()]).len();
    let pays = if field.width <= 2 && fields <= 2 {
        // Short integers on their own, as in sound, come again by chance, and a dictionary adds nothing.
        distinct <= 24
    } else {
        // So many entries give so many birthdays in common, and an id takes their logarithm.
        let entries =
            (sample.len().pow(2) / 2).checked_div(sample.len() - distinct).unwrap_or(usize::MAX);
        let is_dear = || {
            Sample::of(values.len(), |at| values[at]).bits()
                > (values.len() * entries.ilog2() as usize) as Bits
        };
        8 * distinct <= 7 * sample.len() || (entries < values.len() / 2 && is_dear())
    };
    if !pays {
        ids.iter_mut().zip(0..).for_each(|(id, next)| *id = next);
        return values.len();
    }
    let entries = Interner::number(values, ids);
    values[..entries.len()].copy_from_slice(&entries);
    entries.len()
}

/// A column's entries.
struct Dictionary<'a> {
    entries: &'a [u64],
    is_reused: bool,
    decimals: Option<Decimals>,
    /// With decimals, each entry's units and what they leave.
    units: Vec<u64>,
    corrections: Vec<u64>,
}

impl<'a> Dictionary<'a> {
    fn new(field: Field, entries: &'a [u64], records: usize) -> Self {
        let (decimals, mut units, mut corrections) =
            (Decimals::find(field, entries), Vec::new(), Vec::new());
        if let Some(decimals) = decimals {
            units.extend(entries.iter().map(|&entry| decimals.units(entry)));
            corrections.extend(
                entries
                    .iter()
                    .zip(&units)
                    .map(|(entry, &it)| entry.wrapping_sub(decimals.entry(it))),
            );
        }
        Self { entries, is_reused: 2 * entries.len() <= records, decimals, units, corrections }
    }
}

impl Entries for Dictionary<'_> {
    fn sort_keys(&self) -> Option<&[u64]> {
        self.is_reused.then_some(self.entries)
    }

    fn numbers(&self) -> &[u64] {
        if self.decimals.is_some() { &self.units } else { self.entries }
    }

    fn bits(&self, order: &[u32]) -> Option<Bits> {
        let sequences = [self.numbers(), &self.corrections].into_iter().filter(|it| !it.is_empty());
        Some(sequences.map(|it| Sample::of(order.len(), |at| it[order[at] as usize]).bits()).sum())
    }
}
