//! The whole report, in any format. What can be is handed out as soon as its file is measured.

use std::path::Path;

use clap::ValueEnum;
use dcd::Algorithm;
use dcd::internal::{Report, Survey};

use super::card::{Card, Totals};
use super::summary::Overview;
use super::{data, layout, page};

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum ReportFormat {
    Table,
    Json,
    Csv,
    Markdown,
    Html,
}

use ReportFormat::{Csv, Html, Json, Markdown, Table};

impl ReportFormat {
    /// The format that the ending of `path` stands for.
    pub fn named_by(path: &Path) -> Option<Self> {
        match path.extension()?.to_string_lossy().to_lowercase().as_str() {
            "htm" => Some(Html),
            "md" => Some(Markdown),
            ending => Self::from_str(ending, false).ok(),
        }
    }
}

pub struct Reporter<'a> {
    format: ReportFormat,
    survey: &'a Survey,
    /// The algorithms that were asked for by name.
    named: &'a [Algorithm],
    is_summary: bool,
    /// Set at a terminal.
    screen_width: Option<usize>,
    totals: Totals,
    overview: Overview,
    /// A page starts with its totals, so its files wait here.
    cards: Vec<Card>,
}

impl<'a> Reporter<'a> {
    pub fn new(
        format: ReportFormat,
        survey: &'a Survey,
        named: &'a [Algorithm],
        is_summary: bool,
    ) -> Self {
        let (totals, overview) =
            (Totals::new(&survey.contenders), Overview::new(&survey.contenders));
        Self {
            format,
            survey,
            named,
            is_summary,
            screen_width: None,
            totals,
            overview,
            cards: Vec::new(),
        }
    }

    /// Fits tables to standard output, if that is a terminal.
    pub fn fit_terminal(&mut self) {
        self.screen_width = console::Term::stdout().size_checked().map(|(_, width)| width.into());
    }

    pub fn is_empty(&self) -> bool {
        self.totals.files == 0
    }

    pub fn opening(&self) -> String {
        match (self.format, self.is_summary) {
            (Json, false) => "[".to_owned(),
            (Csv, false) => data::csv_header(),
            _ => String::new(),
        }
    }

    pub fn entry(&mut self, path: &Path, name: &str, found: &Report) -> String {
        let is_first = self.is_empty();
        self.totals.add(found);
        if self.is_summary || self.format == Html {
            self.overview.add(path, found);
        }
        let card = || Card::of_file(name, found, self.survey.encoding, self.named);
        let (separator, entry) = match self.format {
            _ if self.is_summary => return String::new(),
            Json => (",", data::json(path, found)),
            Csv => ("", data::csv(path, found)),
            Table | Markdown => ("\n", self.laid_out(&card())),
            Html => {
                self.cards.push(card());
                return String::new();
            }
        };
        if is_first { entry } else { separator.to_owned() + &entry }
    }

    pub fn closing(&self) -> String {
        let has_totals = self.totals.files > 1;
        let totals = || self.totals.card(self.named);
        match (self.format, self.is_summary) {
            (Json, false) => "\n]\n".to_owned(),
            (Json, true) => data::summary_json(&self.overview),
            (Csv, true) => data::summary_csv(&self.overview),
            (Table | Markdown, true) if !self.is_empty() => self.laid_out(&self.overview.card()),
            (Table | Markdown, false) if has_totals => format!("\n{}", self.laid_out(&totals())),
            (Html, _) if has_totals || self.is_summary || self.is_empty() => {
                page::document(&[self.overview.card(), totals()], &self.cards)
            }
            (Html, _) => page::document(&self.cards, &[]),
            _ => String::new(),
        }
    }

    fn laid_out(&self, card: &Card) -> String {
        match self.format {
            Markdown => layout::markdown(card),
            _ => layout::table(card, self.screen_width),
        }
    }
}
