//! Works out, from a stretch of bytes alone, how long its records are and what fields they have.
//!
//! The high bytes of numbers resemble those one record earlier, so the record's length is the
//! distance at which most bytes are alike. Every way to read a field at every place in the record
//! then gets a rough cost, and the cheapest chain of fields that goes once round the record wins.

use fearless_simd::prelude::*;
use fearless_simd::u8x64;

use super::decimal::Decimals;
use super::field::{Field, Meaning};
use crate::simd::{SimdLevel, with_simd};

pub const MAX_STRIDE: usize = 256;
/// The length is judged from this many bytes, and the fields from this many records.
const COMPARED: usize = 768;
const RECORDS: usize = 64;
/// They come in runs of this many neighbours.
const RUN: usize = 16;
/// Costs count in bits for all of those records. Each field adds this, so that ties go to wide ones.
const FIELD_COST: u32 = RECORDS as u32 / 2;

/// The fields of records, and where one of them starts.
pub struct Record {
    pub fields: Vec<Field>,
    pub start: usize,
    pub cost: u32,
}

/// Bytes are alike if they differ by little, apart from a float's sign.
#[inline(always)]
pub fn are_alike(a: u8, b: u8) -> bool {
    a.wrapping_sub(b).wrapping_add(3) & 0x7f < 7
}

/// The length of the records at the start of `data`, if it seems to have any.
pub fn find_stride(data: &[u8], simd: SimdLevel) -> Option<usize> {
    let longest = MAX_STRIDE.min(data.len() / 24);
    let compared =
        data.get(..COMPARED.min(data.len() - longest - 1) / 64 * 64).filter(|_| longest > 0)?;
    if is_text(compared) {
        return None;
    }
    let mut scores = [0; MAX_STRIDE + 2];
    with_simd!(simd, simd => for stride in 1..=longest + 1 {
        let pairs = compared.as_chunks::<64>().0.iter().zip(data[stride..].as_chunks::<64>().0);
        let mut counts = u8x64::splat(simd, 0);
        for (a, b) in pairs {
            let change = u8x64::from_slice(simd, a) - u8x64::from_slice(simd, b);
            let alike = ((change + 3) & 0x7f).simd_lt(7).select(counts + 1, counts);
            counts = change.simd_eq(0).select(alike + 1, alike);
        }
        scores[stride] = counts.to_array().iter().map(|&it| usize::from(it)).sum();
    });
    let (best, worst) = (*scores[1..=longest].iter().max()?, *scores[1..=longest].iter().min()?);
    // Multiples of the length do as well as the length itself.
    let stride = (1..=longest).find(|&stride| scores[stride] + (best - worst) / 6 >= best)?;
    let beside = if stride == 1 { worst } else { scores[stride - 1].max(scores[stride + 1]) };
    (scores[stride] > beside + compared.len() / if stride == 1 { 3 } else { 8 }).then_some(stride)
}

fn is_text(bytes: &[u8]) -> bool {
    let is_control = |byte: u8| byte < b'\t' || (b'\r' < byte && byte < b' ');
    // The bytes may start and end within a character.
    let start = bytes.iter().take(3).take_while(|&&byte| byte & 0xc0 == 0x80).count();
    !bytes.iter().fold(false, |found, &byte| found | is_control(byte))
        && std::str::from_utf8(&bytes[start..]).err().is_none_or(|it| it.error_len().is_none())
}

/// The fields of the records at `start`, which seem to be `stride` long. A note in sound seems to
/// have records as long as its period, so short ones are taken if they do nearly as well.
pub fn find_record(data: &[u8], start: usize, stride: usize) -> Record {
    let mut best = find_fields(data, start, stride);
    if stride == 1 {
        // The bytes of a small signed number mostly equal their neighbours.
        let wider = [2, 4, 8].into_iter().filter(|it| start + 2 * RECORDS * it <= data.len());
        let costs = wider.map(|stride| (stride as u32, find_fields(data, start, stride)));
        return costs
            .chain([(1, best)])
            .min_by_key(|(stride, it)| 8 * it.cost / stride)
            .expect("one at least")
            .1;
    }
    let is_sound = best.fields.iter().filter(|it| it.width == 2).count() * 2 * 8 >= stride * 7;
    let allowed = best.cost as usize * if is_sound { 16 } else { 11 };
    for short in
        [8, 4, 2].into_iter().filter(|&it| it < stride && stride.is_multiple_of(it) && stride > 8)
    {
        let record = find_fields(data, start, short);
        if 10 * record.cost as usize * (stride / short) <= allowed {
            best = record;
        }
    }
    best
}

/// Whether the records from `start` on are one number that keeps changing by the same amount.
pub fn is_counter(fields: &[Field], data: &[u8], start: usize) -> bool {
    let &[field] = fields else { return false };
    let values = sample(field, data, start, field.width);
    let step = values[1].wrapping_sub(values[0]);
    step != 0 && values[..RUN].windows(2).all(|pair| pair[1].wrapping_sub(pair[0]) == step)
}

/// Whether the records from `start` on are short integers that change little, as in sound.
pub fn is_smooth(fields: &[Field], data: &[u8], start: usize) -> bool {
    let stride: usize = fields.iter().map(|field| field.width).sum();
    let is_sound = stride <= 6 && fields.iter().all(|field| matches!(field.width, 2 | 3));
    is_sound && (cost_of(fields, data, start) as usize) < 6 * stride * RECORDS
}

/// The best fields for records of `stride` bytes from `start` on, of which `data` has two or more.
fn find_fields(data: &[u8], start: usize, stride: usize) -> Record {
    const WIDTHS: [usize; 5] = [8, 4, 2, 1, 3];
    let options_at = |offset: usize| {
        WIDTHS.map(|width| {
            let is_possible =
                width <= stride && (width != 3 || stride.is_multiple_of(3) && stride <= 24);
            let orders = [false, true]
                .into_iter()
                .take(if width == 1 { 1 } else { 2 })
                .filter(|_| is_possible);
            orders
                .map(|order| best_field(data, start + offset, stride, width, order))
                .min_by_key(|it| it.1)
        })
    };
    let options: Vec<_> = (0..stride).map(options_at).collect();
    let chain_from = |first: usize| {
        // For each place, the cost from there to the record's end and the field to start with.
        let mut rest: Vec<(u32, Option<Field>)> = vec![(0, None); stride + 1];
        for place in (0..stride).rev() {
            let fitting = options[(first + place) % stride]
                .iter()
                .flatten()
                .filter(|it| place + it.0.width <= stride);
            let totals = fitting.map(|&(field, cost)| {
                // Constant bytes can be split in any way, and should not be split oddly.
                let oddness = u32::from(!place.is_multiple_of(field.width)) * FIELD_COST
                    + u32::from(field.is_big_endian) * FIELD_COST / 4;
                (cost + oddness + rest[place + field.width].0, Some(field))
            });
            rest[place] = totals.min_by_key(|it| it.0).expect("a byte always fits");
        }
        let places = std::iter::successors(Some(0), |&place| Some(place + rest[place].1?.width));
        Record {
            fields: places.filter_map(|place| rest[place].1).collect(),
            start: start + first,
            cost: rest[0].0,
        }
    };
    (0..stride.min(8)).map(chain_from).min_by_key(|it| it.cost).expect("a record has a byte")
}

/// What these fields cost for the records from `start` on, in the units of [`Record::cost`].
pub fn cost_of(fields: &[Field], data: &[u8], mut start: usize) -> u32 {
    let stride = fields.iter().map(|field| field.width).sum();
    let cost = |field: &Field| {
        start += field.width;
        best_field(data, start - field.width, stride, field.width, field.is_big_endian).1
    };
    fields.iter().map(cost).sum()
}

/// Runs of neighbours, far enough apart for a counter to carry, which tells its byte order.
fn sample(field: Field, data: &[u8], start: usize, stride: usize) -> [u64; RECORDS] {
    const REACH: usize = 8 << 10;
    let records = (data.len().saturating_sub(start + field.width)).min(REACH.max(RECORDS * stride))
        / stride
        + 1;
    let skipped = (records.saturating_sub(RECORDS) / (RECORDS / RUN - 1)).min(300);
    std::array::from_fn(|index| {
        let at = start + (index + index / RUN * skipped) % records * stride;
        field.read(&data[at.min(data.len())..])
    })
}

fn best_field(
    data: &[u8],
    start: usize,
    stride: usize,
    width: usize,
    is_big_endian: bool,
) -> (Field, u32) {
    let unsigned = Field { width, is_big_endian, meaning: Meaning::Unsigned };
    let bits = sample(unsigned, data, start, stride);
    let as_integers =
        |field: Field| bits.map(|it| Field { is_big_endian: false, ..field }.integer(it));
    let with = |meaning| {
        let field = Field { meaning, ..unsigned };
        (field, cost(field, &as_integers(field)))
    };
    if are_floats(&bits, width) {
        let field = Field { meaning: Meaning::Float, ..unsigned };
        let values = as_integers(field);
        return match Decimals::find(field, &values) {
            Some(decimals) => (
                field,
                cost(field, &values.map(|it| decimals.units(it))).min(cost(field, &values)) / 2,
            ),
            // Planes take the exponents apart from the noise, which this measure does not show.
            None => (field, cost(field, &values) * 11 / 16),
        };
    }
    let has_top_bit = bits.iter().any(|&it| it >> (8 * width - 1) != 0);
    let plain = with(Meaning::Unsigned);
    if has_top_bit { std::cmp::min_by_key(with(Meaning::Signed), plain, |it| it.1) } else { plain }
}

/// Whether nearly all are floats of everyday size, zero or not a number.
fn are_floats(bits: &[u64; RECORDS], width: usize) -> bool {
    let count = |exponent_of: fn(u64) -> u64, bias: u64, below: u64, above: u64| {
        let is_usual = |it: &&u64| (bias - below..=bias + above).contains(&exponent_of(**it));
        let is_special = |it: &&u64| **it == 0 || exponent_of(**it) == 2 * bias + 1;
        let usual = bits.iter().filter(is_usual).count();
        usual > 0 && usual + bits.iter().filter(is_special).count() >= RECORDS - 2
    };
    let are_singles = || count(|it| it >> 23 & 0xff, 127, 32, 26);
    let is_ascii = || {
        bits.iter().all(|it| it.to_le_bytes()[..width].iter().all(|it| (b' '..=b'~').contains(it)))
    };
    match width {
        4 => are_singles() && !is_ascii(),
        8 => count(|it| it >> 52 & 0x7ff, 1023, 40, 44) && !are_singles() && !is_ascii(),
        _ => false,
    }
}

/// The least of what the values cost as differences, around their middle, and from a dictionary.
fn cost(field: Field, values: &[u64; RECORDS]) -> u32 {
    let varying = values.iter().fold(0, |all, &it| all | (it ^ values[0]));
    if varying == 0 {
        return FIELD_COST;
    }
    let size = |change: u64| {
        ((change as i64).unsigned_abs() >> varying.trailing_zeros())
            .checked_ilog2()
            .map_or(0, |it| it + 2)
    };
    let changes: [u64; RECORDS] =
        std::array::from_fn(|at| values[at.max(1)].wrapping_sub(values[at.max(1) - 1]));
    let (mut as_changes, mut as_steady) = (0, 0);
    for at in 0..RECORDS {
        as_changes += size(changes[at]) + 1;
        as_steady += size(changes[at].wrapping_sub(changes[at.max(1) - 1])) + 1;
    }
    let mut seen = [0u64; 4];
    for value in values {
        let hash = (value ^ value >> 29).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 56;
        seen[hash as usize / 64] |= 1 << (hash % 64);
    }
    let distinct: u32 = seen.iter().map(|it| it.count_ones()).sum();
    let as_ids = if distinct <= RECORDS as u32 / 4 {
        RECORDS as u32 * (distinct.ilog2() + 1)
    } else {
        u32::MAX
    };
    // Low bytes that never change are more likely the high bytes of the field before.
    let is_shifted = varying.trailing_zeros() >= 8 && field.meaning != Meaning::Float;
    FIELD_COST * (1 + 2 * u32::from(is_shifted))
        + as_changes.min(as_steady).min(as_ids).min((8 * field.width * RECORDS) as u32)
}
