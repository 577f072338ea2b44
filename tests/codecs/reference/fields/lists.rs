//! `format/fields.md`, section 4.

use super::super::columns::{Parents, addends, ids, no_parents, sequence};
use super::super::input::Input;
use super::super::{Invalid, Result, require};
use super::text::Strings;

/// The byte of a shape that stands for a number, or for a digit.
const MARK: u8 = 1;

pub struct List {
    pub entries: Vec<Vec<u8>>,
    pub numbers: Vec<u64>,
}

/// What the lists of a section share.
pub struct Lists<'a> {
    pub strings: Strings<'a>,
    /// How many more bytes may be made from shapes.
    pub allowance: usize,
}

/// The styles that have shapes.
#[derive(Clone, Copy)]
enum Style {
    Digits,
    LowerHex,
    UpperHex,
    Clock { f: u32 },
    Decimal { scale: usize },
}

impl Lists<'_> {
    /// The list of a column with `d` entries and `n` values.
    pub fn read(
        &mut self,
        input: &mut Input,
        d: usize,
        n: usize,
        parents: Parents,
    ) -> Result<List> {
        let style = match input.byte()? {
            0 => return self.of_strings(d, <[u8]>::to_vec),
            1 => return self.of_strings(d, quoted),
            2 => Style::Digits,
            3 => Style::LowerHex,
            4 => Style::UpperHex,
            style @ 16..=26 => Style::Clock { f: u32::from(style) - 16 },
            style @ 32..=50 => Style::Decimal { scale: usize::from(style) - 32 },
            _ => return Err(Invalid::Field),
        };
        let (shape_count, shape_ids) = ids(input, d, &no_parents)?;
        let shapes = self.strings.take(shape_count)?.into_iter().map(|it| Shape::new(it, style));
        let shapes = shapes.collect::<Result<Vec<_>>>()?;
        let addends = addends(input, d, n, parents)?;

        let mut integers = vec![Vec::new(); d];
        for place in 0..4 {
            let takes_one = |i: &usize| shapes[shape_ids[*i]].takes() > place;
            let sequence = sequence(input, (0..d).filter(takes_one).count())?;
            for (i, integer) in (0..d).filter(takes_one).zip(sequence) {
                integers[i].push(integer.wrapping_add(if place == 0 { addends[i] } else { 0 }));
            }
        }

        let mut entries = Vec::new();
        for (&id, integers) in shape_ids.iter().zip(&integers) {
            let entry = shapes[id].entry(integers);
            self.allowance = self.allowance.checked_sub(entry.len()).ok_or(Invalid::Length)?;
            entries.push(entry);
        }
        let numbers = integers.iter().map(|integers| *integers.first().unwrap_or(&0)).collect();
        Ok(List { entries, numbers })
    }

    fn of_strings(&mut self, d: usize, entry: fn(&[u8]) -> Vec<u8>) -> Result<List> {
        let entries = self.strings.take(d)?.into_iter().map(entry).collect();
        Ok(List { entries, numbers: vec![0; d] })
    }
}

fn quoted(string: &[u8]) -> Vec<u8> {
    match string {
        [b'"', rest @ ..] => rest.to_vec(),
        _ => [b"\"", string, b"\""].concat(),
    }
}

enum Shape<'a> {
    Fixed(&'a [u8]),
    Decimal { before: &'a [u8], decimal: Decimal, after: &'a [u8] },
    Digits { bytes: &'a [u8], places: usize, style: Style },
}

impl<'a> Shape<'a> {
    fn new(bytes: &'a [u8], style: Style) -> Result<Self> {
        let Some(first_mark) = bytes.iter().position(|&byte| byte == MARK) else {
            return Ok(Self::Fixed(bytes));
        };
        if let Style::Decimal { scale } = style {
            let mut rest = Input::new(&bytes[first_mark + 1..]);
            let decimal = Decimal::read(&mut rest, scale)?;
            return Ok(Self::Decimal { before: &bytes[..first_mark], decimal, after: rest.left });
        }
        let places = bytes.iter().filter(|&&byte| byte == MARK).count();
        require(places <= 64, Invalid::Length)?;
        Ok(Self::Digits { bytes, places, style })
    }

    /// How many integers it takes.
    fn takes(&self) -> usize {
        match self {
            Self::Fixed(_) => 0,
            Self::Decimal { .. } => 1,
            Self::Digits { places, .. } => places.div_ceil(16),
        }
    }

    fn entry(&self, integers: &[u64]) -> Vec<u8> {
        match *self {
            Self::Fixed(bytes) => bytes.to_vec(),
            Self::Decimal { before, decimal, after } => {
                [before, &decimal.write(integers[0]), after].concat()
            }
            Self::Digits { bytes, style, .. } => with_digits(bytes, style, integers.to_vec()),
        }
    }
}

/// Section 4.1.
#[derive(Clone, Copy)]
struct Decimal {
    scale: usize,
    width: usize,
    places: usize,
    point: u8,
}

impl Decimal {
    fn read(shape: &mut Input, scale: usize) -> Result<Self> {
        let mut number = || usize::from(shape.byte()?).checked_sub(48).ok_or(Invalid::Field);
        let (width, places) = (number()?, number()?);
        require((1..=20 - scale).contains(&width) && places <= scale, Invalid::Field)?;
        Ok(Self { scale, width, places, point: shape.byte()? })
    }

    fn write(self, integer: u64) -> Vec<u8> {
        let (is_negative, magnitude) = ((integer as i64) < 0, (integer as i64).unsigned_abs());
        let digits = format!("{magnitude:0len$}", len = self.width + self.scale);
        let (whole, mut remainder) = digits.as_bytes().split_at(digits.len() - self.scale);
        while remainder.len() > self.places
            && let [rest @ .., b'0'] = remainder
        {
            remainder = rest;
        }
        let sign: &[u8] = if is_negative { b"-" } else { b"" };
        let point: &[u8] = if remainder.is_empty() { b"" } else { &[self.point] };
        [sign, whole, point, remainder].concat()
    }
}

/// Section 4.2.
fn with_digits(shape: &[u8], style: Style, mut integers: Vec<u64>) -> Vec<u8> {
    if let Style::Clock { f } = style {
        integers[0] = clock(integers[0], f);
    }
    let digits: &[u8] = match style {
        Style::LowerHex => b"0123456789abcdef",
        Style::UpperHex => b"0123456789ABCDEF",
        _ => b"0123456789",
    };
    let (radix, mut entry) = (digits.len() as u64, shape.to_vec());
    for (place, byte) in entry.iter_mut().rev().filter(|byte| **byte == MARK).enumerate() {
        let integer = &mut integers[place / 16];
        *byte = digits[(*integer % radix) as usize];
        *integer /= radix;
    }
    entry
}

fn clock(v: u64, f: u32) -> u64 {
    let (v, unit) = (u128::from(v), 10u128.pow(f));
    let t = v / unit;
    let time = t % 86_400 / 3600 * 10_000 + t % 3600 / 60 * 100 + t % 60;
    ((t / 86_400 * 1_000_000 + time) * unit + v % unit) as u64
}
