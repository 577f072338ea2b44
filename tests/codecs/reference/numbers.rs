//! `format/numbers.md`.

use super::codecs::stream;
use super::columns::{Parent, addends, ids, sequence};
use super::input::Input;
use super::{Invalid, Result, require};

/// Section 1.
pub fn read(input: &mut Input, len: usize) -> Result<Vec<u8>> {
    let (mut output, mut gaps) = (Vec::new(), Vec::new());
    while output.len() < len {
        let gap = input.varint_in(..=len - output.len())?;
        gaps.push(output.len()..output.len() + gap);
        output.resize(output.len() + gap, 0);
        if output.len() < len {
            output.extend(part(input, len - output.len())?);
        }
    }
    let bytes = stream(input, gaps.iter().map(|gap| gap.len()).sum())?;
    for (at, byte) in gaps.into_iter().flatten().zip(bytes) {
        output[at] = byte;
    }
    Ok(output)
}

struct Column {
    ids: Vec<usize>,
    numbers: Vec<u64>,
    entries: Vec<u64>,
}

/// Section 2. The block has `left` bytes to go.
fn part(input: &mut Input, left: usize) -> Result<Vec<u8>> {
    let f = input.varint_in(1..=512)?;
    let fields = input.bytes(f)?.iter().map(|&byte| Field::new(byte));
    let fields = fields.collect::<Result<Vec<_>>>()?;
    let r = input.varint_in(1..=1 << 20)?;
    let record_len: usize = fields.iter().map(|field| field.w).sum();
    require(f * r <= 1 << 22 && r * record_len <= left, Invalid::Length)?;

    let (mut columns, mut column_of) = (Vec::new(), vec![None; f]);
    for number in 0..f {
        let field = input.varint_in(..f)?;
        require(column_of[field].replace(number).is_none(), Invalid::Field)?;
        columns.push(column(input, fields[field], r, &columns)?);
    }

    let mut output = Vec::new();
    for record in 0..r {
        for (field, &number) in fields.iter().zip(column_of.iter().flatten()) {
            let Column { ids, entries, .. } = &columns[number];
            field.write(entries[ids[record]], &mut output);
        }
    }
    Ok(output)
}

/// Reads what follows a column's field.
fn column(input: &mut Input, field: Field, r: usize, earlier: &[Column]) -> Result<Column> {
    let parents = |parent: usize| {
        let Column { ids, numbers, .. } = earlier.get(parent).ok_or(Invalid::Field)?;
        Ok(Parent { keys: ids.iter().copied().map(Some).collect(), numbers })
    };
    let (d, ids) = ids(input, r, &parents)?;
    let p = input.byte()?;
    require(p == 0 || (field.is_float && matches!(field.w, 4 | 8) && p <= 19), Invalid::Field)?;
    let addends = addends(input, d, r, &parents)?;
    let numbers = sums(addends.into_iter(), sequence(input, d)?);
    let entries = match p {
        0 => numbers.clone(),
        _ => sums(numbers.iter().map(|&number| field.float(number, p)), sequence(input, d)?),
    };
    Ok(Column { ids, numbers, entries })
}

fn sums(these: impl Iterator<Item = u64>, those: Vec<u64>) -> Vec<u64> {
    these.zip(those).map(|(this, that)| this.wrapping_add(that)).collect()
}

/// Section 3.
#[derive(Clone, Copy)]
struct Field {
    w: usize,
    is_big_endian: bool,
    is_float: bool,
}

impl Field {
    fn new(byte: u8) -> Result<Self> {
        require(byte >> 4 <= 2, Invalid::Field)?;
        let w = usize::from(byte & 7) + 1;
        Ok(Self { w, is_big_endian: byte & 8 != 0, is_float: byte >> 4 == 2 })
    }

    /// Section 2: the entry for a number, before its correction.
    fn float(self, number: u64, p: u8) -> u64 {
        let float = number as i64 as f64 / 10u64.pow(u32::from(p) - 1) as f64;
        self.reflect(match self.w {
            4 => i64::from((float as f32).to_bits() as i32) as u64,
            _ => float.to_bits(),
        })
    }

    fn reflect(self, integer: u64) -> u64 {
        if integer >> 63 == 1 { integer ^ ((1 << (8 * self.w - 1)) - 1) } else { integer }
    }

    fn write(self, entry: u64, output: &mut Vec<u8>) {
        let entry = if self.is_float { self.reflect(entry) } else { entry };
        if self.is_big_endian {
            output.extend(&entry.to_be_bytes()[8 - self.w..]);
        } else {
            output.extend(&entry.to_le_bytes()[..self.w]);
        }
    }
}
