//! One row for each file, and their total.

use std::path::{Path, PathBuf};

use dcd::Algorithm;
use dcd::internal::{Contender, Report, Score, counted};

use super::card::{Card, one_by_one};
use super::listing::Heading::{Figures, Words};
use super::listing::{Cell, Listing, ListingRow};
use crate::cli::files::input;

pub struct Overview {
    pub files: Vec<(PathBuf, Sizes)>,
    pub total: Sizes,
    has_levels: bool,
}

/// In bytes.
#[derive(Clone, Copy, Default)]
pub struct Sizes {
    pub original: u64,
    /// What gave the smallest file. A total has none, as it takes each file's own.
    pub winner: Option<Contender>,
    pub best: u64,
    /// `None` unless `auto` was tried, at one level.
    pub auto: Option<u64>,
    pub gzip: u64,
}

impl Sizes {
    /// Of the smallest file; `None` if there is no file.
    pub fn ratio(&self) -> Option<f64> {
        (self.best > 0).then(|| self.original as f64 / self.best as f64)
    }
}

impl Overview {
    pub fn new(contenders: &[Contender]) -> Self {
        let has_levels = contenders.array_windows().any(|[a, b]| a.name() == b.name());
        let has_auto = contenders.iter().any(|it| it.algorithm == Some(Algorithm::Auto));
        let total = Sizes { auto: (has_auto && !has_levels).then_some(0), ..Sizes::default() };
        Self { files: Vec::new(), total, has_levels }
    }

    pub fn add(&mut self, path: &Path, found: &Report) {
        let smallest = |fits: fn(Option<Algorithm>) -> bool| {
            let fitting = found.scores.iter().filter(|it| fits(it.contender.algorithm));
            // Of equals, the one whose name says what was done; `auto` comes first in the list.
            let is_telling =
                |it: &Score| it.codecs.iter().any(|id| id.name() == it.contender.name());
            fitting.min_by_key(|it| (it.compressed_bytes, !is_telling(it)))
        };
        let size = |score: Option<&Score>| score.map_or(0, |it| it.compressed_bytes);
        let best = smallest(|it| it.is_some());
        let sizes = Sizes {
            original: found.bytes,
            winner: best.map(|it| it.contender),
            best: size(best),
            auto: self.total.auto.map(|_| size(smallest(|it| it == Some(Algorithm::Auto)))),
            gzip: size(smallest(|it| it.is_none())),
        };
        self.total.original += sizes.original;
        self.total.best += sizes.best;
        self.total.auto = self.total.auto.zip(sizes.auto).map(|(sum, size)| sum + size);
        self.total.gzip += sizes.gzip;
        self.files.push((path.to_owned(), sizes));
    }

    pub fn card(&self) -> Card {
        let row = |name: String, sizes: &Sizes| {
            let name_of =
                |it: Contender| if self.has_levels { it.to_string() } else { it.name().to_owned() };
            let mut cells = vec![Cell::count(sizes.original), Cell::count(sizes.gzip)];
            cells.extend(sizes.auto.map(Cell::count));
            cells.extend([
                Cell::count(sizes.best),
                Cell::figure(sizes.ratio(), |it| format!("{it:.2}")),
                Cell::words(sizes.winner.map(name_of).unwrap_or_default()),
                Cell::words(name),
            ]);
            ListingRow { cells, ..ListingRow::default() }
        };
        let mut headings = vec![Figures("Bytes"), Figures("gzip")];
        headings.extend(self.total.auto.map(|_| Figures("auto")));
        headings.extend([Figures("Best"), Figures("Ratio"), Words("By"), Words("File")]);
        let listing = Listing {
            headings,
            rows: self.files.iter().map(|(path, sizes)| row(input::name(path), sizes)).collect(),
            total: Some(row("total".to_owned(), &self.total)),
            footnote: "Best: the smallest that dcd's algorithms gave; Ratio: Bytes over Best",
        };
        let title = format!("Summary of {}", counted(self.files.len(), "file"));
        Card { title, facts: vec![one_by_one()], listing, scores: Vec::new() }
    }
}
