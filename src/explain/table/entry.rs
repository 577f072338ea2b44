//! What each form of table is read into.

use super::error::{Place, Problem, Quoted, TableError};
use super::number::DecimalMark;

/// A symbol, and its weight as written.
pub struct Listed {
    pub place: Place,
    pub symbol: String,
    pub weight: String,
}

impl Listed {
    pub fn new(place: Place, symbol: &str, weight: &str) -> Self {
        Self { place, symbol: symbol.to_owned(), weight: weight.to_owned() }
    }

    pub fn bad_weight(&self, problem: fn(Quoted) -> Problem) -> TableError {
        self.place.error(problem(self.weight.as_str().into()))
    }
}

pub struct Found {
    pub entries: Vec<Listed>,
    /// The lines above the first row.
    pub skipped: Vec<usize>,
    /// The decimal mark, if the form leaves only one.
    pub mark: Option<DecimalMark>,
    /// A sentence for each thing that the table left open, saying how it was read.
    pub assumptions: Vec<String>,
}

impl From<Vec<Listed>> for Found {
    /// For the forms in which a comma is never a decimal mark.
    fn from(entries: Vec<Listed>) -> Self {
        let mark = Some(DecimalMark::Point);
        Self { entries, skipped: Vec::new(), mark, assumptions: Vec::new() }
    }
}
