//! A table of words and figures, before it is laid out.

use indicatif::HumanCount;

#[derive(Clone, Copy)]
pub enum Heading {
    /// Over words, which keep to the left.
    Words(&'static str),
    /// Over figures, which keep to the right.
    Figures(&'static str),
}

impl Heading {
    /// A narrow table breaks it at its space.
    pub fn text(self) -> &'static str {
        let (Self::Words(text) | Self::Figures(text)) = self;
        text
    }

    pub fn in_one_line(self) -> String {
        self.text().replace("/ ", "/")
    }
}

pub struct Listing {
    pub headings: Vec<Heading>,
    pub rows: Vec<ListingRow>,
    pub total: Option<ListingRow>,
    /// Says what the marks and the columns mean.
    pub footnote: &'static str,
}

#[derive(Default)]
pub struct ListingRow {
    pub cells: Vec<Cell>,
    /// The size that a bar stands for.
    pub bar: Option<u64>,
    pub is_best: bool,
}

pub struct Cell {
    pub text: String,
    /// What a figure is sorted by.
    pub value: Option<f64>,
}

impl Cell {
    pub fn words(text: impl Into<String>) -> Self {
        Self { text: text.into(), value: None }
    }

    pub fn count(count: u64) -> Self {
        Self { text: HumanCount(count).to_string(), value: Some(count as f64) }
    }

    /// A dash if there is none.
    pub fn figure(value: Option<f64>, shown: impl Fn(f64) -> String) -> Self {
        Self { text: value.map_or_else(|| "-".to_owned(), shown), value }
    }
}
