//! Tables of symbols and weights, from the command line or as people save them.

mod cells;
mod entry;
mod error;
mod file;
mod json;
mod lines;
mod list;
mod number;
mod separator;
mod uniq;
mod wrapping;

use std::collections::HashMap;

use encoding_rs::Encoding;

use self::entry::{Found, Listed};
use self::error::{MAX_LINE_LEN, Place, Problem, TableError};
use self::number::{DecimalMark, Fraction, Number};
use super::error::ExplainError;
use super::symbol::{Alphabet, Symbol, Weight};
use super::words::counted;
use crate::stats::encoding::decode_text;

/// Weights stay below this in their common unit, so that no sum of them times a length overflows.
const MAX_WEIGHT: Weight = 10u128.pow(31);

/// Distinct symbols with exact weights, not all of them 0.
#[derive(Debug)]
pub struct WeightTable {
    entries: Vec<(Symbol, Weight)>,
    unit: Weight,
    /// The numbers of the lines that were no entries.
    skipped: Vec<usize>,
    /// A sentence for each guess that reading it took.
    pub(super) assumptions: Vec<String>,
}

impl WeightTable {
    /// Reads a saved table. Any bytes are safe to pass.
    pub fn from_file(bytes: &[u8]) -> Result<Self, TableError> {
        Self::from_file_in(bytes, None)
    }

    /// Reads a saved table in this encoding, or in one that must be found out.
    pub fn from_file_in(
        bytes: &[u8],
        encoding: Option<&'static Encoding>,
    ) -> Result<Self, TableError> {
        let (text, charset) = decode_text(bytes, encoding).ok_or(Problem::Encoding)?;
        let mut found = find_entries(text.trim_start_matches('\u{feff}').trim_end_matches('\x1a'))?;
        found.assumptions.splice(..0, charset.caveat());
        let last = found.entries.last().map(|entry| entry.place);
        let mut table = Self::new(found)?;
        if let Some(Place::Line(number)) = last
            && table.ends_with_its_total()
        {
            table.entries.pop();
            table.skipped.push(number);
        }
        Ok(table)
    }

    /// Reads `a:5,b:1`, or just `5,1`.
    pub fn from_list(list: &str) -> Result<Self, TableError> {
        Self::new(list::find_entries(list)?.into())
    }

    fn new(Found { entries, skipped, mark, assumptions }: Found) -> Result<Self, TableError> {
        let mut seen = HashMap::new();
        for entry in &entries {
            if let Some(first) = seen.insert(&entry.symbol, entry.place) {
                return Err(entry
                    .place
                    .error(Problem::Repeated(Symbol::Text(entry.symbol.clone()), first)));
            }
        }
        let values = values(&entries, mark)?;
        let mut unit: Weight = 1;
        for (entry, value) in entries.iter().zip(&values) {
            let multiple = unit.checked_mul(value.denominator / gcd(unit, value.denominator));
            unit = multiple.ok_or_else(|| entry.bad_weight(Problem::OutOfRange))?;
        }
        let weigh = |(entry, value): (&Listed, &Fraction)| {
            let weight = value.numerator.checked_mul(unit / value.denominator);
            let weight = weight
                .filter(|&it| it < MAX_WEIGHT)
                .ok_or_else(|| entry.bad_weight(Problem::OutOfRange))?;
            Ok::<_, TableError>((Symbol::Text(entry.symbol.clone()), weight))
        };
        let weighed: Vec<_> = entries.iter().zip(&values).map(weigh).collect::<Result<_, _>>()?;
        if weighed.iter().all(|&(_, weight)| weight == 0) {
            let last = entries.last();
            return Err(last.map_or(Problem::Empty.into(), |it| it.place.error(Problem::Empty)));
        }
        Ok(Self { entries: weighed, unit, skipped, assumptions })
    }

    /// Whether the last entry is called a total and is one, give or take rounding.
    fn ends_with_its_total(&self) -> bool {
        let Some(((Symbol::Text(name), total), rest)) = self.entries.split_last() else {
            return false;
        };
        let sum: f64 = rest.iter().map(|&(_, weight)| weight as f64).sum();
        let name = name.to_lowercase();
        (name.contains("total") || name.starts_with("sum") || name == "σ")
            && (sum / *total as f64 - 1.0).abs() < 0.02
    }

    /// Says what was read, and what was passed over.
    pub(super) fn describe(&self) -> String {
        let (zeros, used): (Vec<_>, Vec<_>) =
            self.entries.iter().partition(|(_, weight)| *weight == 0);
        let mut text = format!("{} with given weights.", counted(used.len(), "symbol"));
        if !zeros.is_empty() {
            let names: Vec<_> = zeros.iter().map(|(symbol, _)| symbol.to_string()).collect();
            text += &format!(" No codeword is made for weight 0: {}.", names.join(" "));
        }
        if !self.skipped.is_empty() {
            let numbers: Vec<_> = self.skipped.iter().map(ToString::to_string).collect();
            text += &format!(" Read as a title, header or total: line {}.", numbers.join(", "));
        }
        text
    }

    pub(super) fn into_alphabet(self) -> Result<Alphabet, ExplainError> {
        Alphabet::new(self.entries, self.unit)
    }
}

/// Tries the forms that show plainly what they are, and then rows and columns.
fn find_entries(text: &str) -> Result<Found, TableError> {
    let text = wrapping::without_fences(text);
    let uncommented = json::without_comments(&text);
    if json::is_json(&uncommented) {
        return Ok(json::find_entries(&uncommented)?.into());
    }
    if let Some(found) = uniq::find_entries(&text) {
        return Ok(found);
    }
    let text = text.replace("\r\n", "\n").replace('\r', "\n");
    if let Some(entries) = list::saved_list(&text) {
        return Ok(entries.into());
    }
    if let Some(number) = json::object_below_text(&text) {
        return Err(Place::Line(number).error(Problem::TextAboveJson));
    }
    let rows = match text.split('\n').position(|line| line.len() > MAX_LINE_LEN) {
        Some(index) => Err(Place::Line(index + 1).error(Problem::LongLine)),
        None => file::find_entries(&text),
    };
    rows.or_else(|error| list::saved_weights(&text).map(Found::from).ok_or(error))
}

/// The weights, under the one convention for marks that the table as a whole shows.
fn values(entries: &[Listed], known: Option<DecimalMark>) -> Result<Vec<Fraction>, TableError> {
    let parse = |entry: &Listed| Number::parse(&entry.weight).map_err(|it| entry.place.error(it));
    let numbers: Vec<_> = entries.iter().map(parse).collect::<Result<_, _>>()?;
    let marks = [DecimalMark::Point, DecimalMark::Comma];
    let only = |fits: &dyn Fn(DecimalMark) -> bool| match marks.map(fits) {
        [true, false] => Some(marks[0]),
        [false, true] => Some(marks[1]),
        _ => None,
    };
    let sum = |mark| {
        numbers.iter().filter_map(|it| it.resolve(Some(mark))).map(Fraction::value).sum::<f64>()
    };
    let mark = known
        .or_else(|| only(&|mark| numbers.iter().any(|it| it.evidence() == Some(mark))))
        .or_else(|| only(&|mark| (sum(mark) - 100.0).abs() < 0.01));

    let percentages = numbers.iter().any(|number| number.is_percentage);
    let value = |(entry, number): (&Listed, &Number)| match number.resolve(mark) {
        None => Err(entry.bad_weight(Problem::Ambiguous)),
        Some(value) if value.numerator > 0 && number.is_percentage != percentages => {
            Err(entry.bad_weight(Problem::MixedPercentages))
        }
        Some(value) => Ok(value),
    };
    entries.iter().zip(&numbers).map(value).collect()
}

fn gcd(a: u128, b: u128) -> u128 {
    if b == 0 { a } else { gcd(b, a % b) }
}
