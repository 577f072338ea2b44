//! Why a table is refused.

use std::fmt;

use crate::explain::symbol::{Symbol, visible};

/// No line of a table, and no quoted symbol, is longer; the bound keeps the search for quotes quick.
pub const MAX_LINE_LEN: usize = 1000;

/// Why a table was refused, and where. The message is safe to print.
#[derive(Debug, thiserror::Error)]
#[error("{}{problem}", .place.map(|place| format!("{place}: ")).unwrap_or_default())]
pub struct TableError {
    place: Option<Place>,
    problem: Problem,
}

#[derive(Clone, Copy, Debug)]
pub enum Place {
    Line(usize),
    Item(usize),
}

impl From<Problem> for TableError {
    fn from(problem: Problem) -> Self {
        Self { place: None, problem }
    }
}

impl Place {
    pub fn error(self, problem: Problem) -> TableError {
        TableError { place: Some(self), problem }
    }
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
pub enum Problem {
    #[error(
        "the text is not valid in the encoding that it is marked with, or that --encoding names"
    )]
    Encoding,
    #[error("over {MAX_LINE_LEN} bytes long, so this is no table of symbols and weights")]
    LongLine,
    #[error("the table is empty: it needs a symbol with a weight above 0")]
    Empty,
    #[error("expected a symbol and its weight, as in a:5, but found {0}")]
    NotARow(Quoted),
    #[error("{0} has another separator than the other rows; a table has only one")]
    OtherSeparator(Quoted),
    #[error("no column has weights: the first is an index, since it has no heading")]
    OnlyAnIndex,
    #[error("the symbol is empty")]
    NoSymbol,
    #[error("not a table of weights in JSON: {0}")]
    Json(String),
    #[error("JSON starts here, below other text; remove that text, or start its lines with #")]
    TextAboveJson,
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
pub struct Quoted(String);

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
