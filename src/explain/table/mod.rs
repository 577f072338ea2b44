//! Tables of symbols and weights, from the command line or as people save them.

mod cells;
mod file;
mod list;
mod number;

use std::collections::HashMap;
use std::fmt;

use encoding_rs::WINDOWS_1252;

use self::cells::symbol_in;
use self::number::{DecimalMark, Fraction, Number};
use super::ExplainError;
use super::symbol::{Alphabet, Symbol, Weight, visible};
use super::words::counted;
use crate::stats::encoding::{candidates, decode_text};

/// Weights stay below this in their common unit, so that no sum of them times a length overflows.
const MAX_WEIGHT: Weight = 10u128.pow(31);
/// No line of a table is longer; the bound keeps the search for quotes quick.
const MAX_LINE_LEN: usize = 1000;

/// Distinct symbols with exact weights, not all of them 0.
#[derive(Debug)]
pub struct WeightTable {
    entries: Vec<(Symbol, Weight)>,
    unit: Weight,
    /// The numbers of the lines that were no entries.
    skipped: Vec<usize>,
    /// Whether the file was no Unicode, so that its encoding is a guess.
    is_guessed: bool,
}

/// Why a table was refused, and where. The message is safe to print.
#[derive(Debug, thiserror::Error)]
#[error("{}{problem}", .place.map(|place| format!("{place}: ")).unwrap_or_default())]
pub struct TableError {
    place: Option<Place>,
    problem: Problem,
}

#[derive(Clone, Copy, Debug)]
enum Place {
    Line(usize),
    Item(usize),
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Line(number) => write!(f, "line {number}"),
            Self::Item(number) => write!(f, "item {number}"),
        }
    }
}

#[derive(Debug, thiserror::Error)]
enum Problem {
    #[error("the text is not valid in the encoding that it is marked with")]
    Encoding,
    #[error("over {MAX_LINE_LEN} bytes long, so this is no table of symbols and weights")]
    LongLine,
    #[error("the table is empty: it needs a symbol with a weight above 0")]
    Empty,
    #[error("expected a symbol and its weight, as in a:5, but found {0}")]
    NotARow(Quoted),
    #[error(
        "{0} is ambiguous: it has more than a symbol and a weight; put a weight that has commas \
         or spaces in quotes, or name the columns in a header row"
    )]
    ExtraCells(Quoted),
    #[error("the weight {0} is not a number")]
    NotANumber(Quoted),
    #[error("the weight {0} is negative")]
    Negative(Quoted),
    #[error(
        "the weight {0} is ambiguous: its mark may set off thousands or decimals; drop the mark \
         for thousands, or add a 0 for decimals"
    )]
    Ambiguous(Quoted),
    #[error("the weight {0} is ambiguous: write all weights with % or none")]
    MixedPercentages(Quoted),
    #[error(
        "the weight {0} is too large or too fine beside the others: 30 digits must hold them all"
    )]
    OutOfRange(Quoted),
    #[error("the symbol '{0}' is repeated; it is first on {1}")]
    Repeated(Symbol, Place),
}

/// A piece of the table, short and safe to print.
#[derive(Debug)]
struct Quoted(String);

impl From<&str> for Quoted {
    fn from(text: &str) -> Self {
        let start = &text[..text.floor_char_boundary(60)];
        Self(visible(start.as_bytes()) + if start.len() < text.len() { "…" } else { "" })
    }
}

impl fmt::Display for Quoted {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "'{}'", self.0)
    }
}

/// A symbol and its weight, as written.
struct Entry {
    place: Place,
    symbol: String,
    weight: String,
}

impl Entry {
    fn new(place: Place, symbol: &str, weight: &str) -> Self {
        Self { place, symbol: symbol_in(symbol).to_owned(), weight: weight.to_owned() }
    }

    fn error(&self, problem: Problem) -> TableError {
        TableError { place: Some(self.place), problem }
    }

    fn bad_weight(&self, problem: fn(Quoted) -> Problem) -> TableError {
        self.error(problem(self.weight.as_str().into()))
    }
}

impl WeightTable {
    /// Reads a saved table. Any bytes are safe to pass.
    pub fn from_file(bytes: &[u8]) -> Result<Self, TableError> {
        let text =
            decode_text(bytes).ok_or(TableError { place: None, problem: Problem::Encoding })?;
        let text = text.replace("\r\n", "\n").replace('\r', "\n");
        if let Some(index) = text.split('\n').position(|line| line.len() > MAX_LINE_LEN) {
            return Err(TableError {
                place: Some(Place::Line(index + 1)),
                problem: Problem::LongLine,
            });
        }
        let found = file::find_entries(&text)?;
        let mark = found.comma_separated.then_some(DecimalMark::Point);
        let quotes_commas = found.entries.iter().any(|entry| entry.weight.contains(','));
        let mut table = Self::new(&found.entries, mark.filter(|_| !quotes_commas))?;
        table.skipped = found.skipped;
        table.is_guessed =
            candidates(bytes).contains(&WINDOWS_1252) && str::from_utf8(bytes).is_err();
        if let Some(Entry { place: Place::Line(number), .. }) = found.entries.last()
            && table.ends_with_its_total()
        {
            table.entries.pop();
            table.skipped.push(*number);
        }
        Ok(table)
    }

    /// Reads `a:5,b:1`, or just `5,1`.
    pub fn from_list(list: &str) -> Result<Self, TableError> {
        Self::new(&list::find_entries(list)?, Some(DecimalMark::Point))
    }

    fn new(entries: &[Entry], mark: Option<DecimalMark>) -> Result<Self, TableError> {
        let mut seen = HashMap::new();
        for entry in entries {
            if let Some(first) = seen.insert(&entry.symbol, entry.place) {
                return Err(
                    entry.error(Problem::Repeated(Symbol::Text(entry.symbol.clone()), first))
                );
            }
        }
        let values = values(entries, mark)?;
        let mut unit: Weight = 1;
        for (entry, value) in entries.iter().zip(&values) {
            let multiple = unit.checked_mul(value.denominator / gcd(unit, value.denominator));
            unit = multiple.ok_or_else(|| entry.bad_weight(Problem::OutOfRange))?;
        }
        let weigh = |(entry, value): (&Entry, &Fraction)| {
            let weight = value.numerator.checked_mul(unit / value.denominator);
            let weight = weight
                .filter(|&it| it < MAX_WEIGHT)
                .ok_or_else(|| entry.bad_weight(Problem::OutOfRange))?;
            Ok((Symbol::Text(entry.symbol.clone()), weight))
        };
        let weighed: Vec<_> = entries.iter().zip(&values).map(weigh).collect::<Result<_, _>>()?;
        if weighed.iter().all(|&(_, weight)| weight == 0) {
            return Err(TableError {
                place: entries.last().map(|it| it.place),
                problem: Problem::Empty,
            });
        }
        Ok(Self { entries: weighed, unit, skipped: Vec::new(), is_guessed: false })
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
        if self.is_guessed {
            text += " The file is not UTF-8, and was read as Windows-1252.";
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

/// The weights, under the one convention for marks that the table as a whole shows.
fn values(entries: &[Entry], known: Option<DecimalMark>) -> Result<Vec<Fraction>, TableError> {
    let parse = |entry: &Entry| Number::parse(&entry.weight).map_err(|it| entry.error(it));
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
    let value = |(entry, number): (&Entry, &Number)| match number.resolve(mark) {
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
