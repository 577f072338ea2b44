//! Cuts a saved table into lines of cells, and tells its titles and header from its rows.

use super::cells::{SHORT_WEIGHT_HEADINGS, WEIGHT_HEADINGS, is_symbol};
use super::error::{Place, Problem, TableError};
use super::number::Number;
use super::separator::{Separator, has_weight, tidied};

/// With a number, these make a title that would pass for a row.
const TITLE_WORDS: [&str; 6] = ["table", "exercise", "example", "problem", "question", "figure"];
const MAX_TITLES: usize = 8;

pub struct SheetLine {
    pub number: usize,
    pub text: String,
    /// Those that are not empty; at least one.
    pub cells: Vec<String>,
    pub has_weight: bool,
}

/// The lines that say something, without comments and rules.
pub struct Sheet {
    pub separator: Separator,
    pub records: Vec<SheetLine>,
}

impl SheetLine {
    pub fn error(&self, problem: Problem) -> TableError {
        Place::Line(self.number).error(problem)
    }

    fn starts_with_symbol(&self) -> bool {
        is_symbol(&self.cells[0])
    }

    /// `Table 3: letters` is no header, even where a colon is the separator.
    pub fn is_caption(&self) -> bool {
        let words = self.cells[0].split_once(' ');
        words.is_some_and(|(word, number)| {
            TITLE_WORDS.contains(&word.to_lowercase().as_str()) && Number::is_numeric(number)
        })
    }

    fn is_header(&self) -> bool {
        let is_named = |(at, cell): (usize, &String)| {
            let cell = cell.to_lowercase();
            WEIGHT_HEADINGS.iter().any(|name| cell.contains(name))
                || at > 0 && SHORT_WEIGHT_HEADINGS.contains(&cell.as_str())
        };
        !self.has_weight && self.cells.len() > 1 && self.cells.iter().enumerate().any(is_named)
    }
}

impl Sheet {
    /// Lines end in `\n`.
    pub fn new(text: &str) -> Self {
        let lines = lines(text);
        let separator = Separator::of(&Vec::from_iter(lines.iter().map(|(_, text)| text.as_str())));
        let record = |(number, text): (usize, String)| {
            let cells = separator.cells(&text);
            SheetLine { number, has_weight: has_weight(&cells), text, cells }
        };
        let mut records: Vec<_> = lines.into_iter().map(record).collect();
        records.retain(|record| !record.cells.is_empty());
        let mut sheet = Self { separator, records };
        sheet.rejoin_symbols();
        sheet
    }

    /// In a table of plainly two columns, a further separator is part of a symbol.
    fn rejoin_symbols(&mut self) {
        let separator = self.separator;
        let is_pair =
            |it: &&SheetLine| it.cells.len() == 2 && separator.places(tidied(&it.text)).len() == 2;
        let pairs: Vec<_> = self.records.iter().filter(is_pair).collect();
        if 2 * pairs.len() < self.records.iter().filter(|it| it.has_weight).count() {
            return;
        }
        let numbers =
            |at: usize| pairs.iter().filter(|it| Number::is_numeric(&it.cells[at])).count();
        let is_weight_last = numbers(1) >= numbers(0);
        for record in &mut self.records {
            if let Some(cells) = separator.rejoined(&record.text, is_weight_last) {
                (record.cells, record.has_weight) = (cells, true);
            }
        }
    }

    /// Whether `record`, found above any row, is no row itself. A row with a bad weight or another
    /// separator must not pass.
    pub fn is_title(&self, record: &SheetLine, last: &SheetLine) -> bool {
        // `x,y,z` is a header, and over nothing but numbers so is `x,y`.
        let is_numbers = |it: &SheetLine| it.cells.iter().all(|cell| Number::is_numeric(cell));
        let below = &self.records[self.records.partition_point(|it| it.number <= record.number)..];
        let heads_numbers = !record.has_weight
            && last.has_weight
            && record.cells.len() == last.cells.len()
            && (record.cells.len() > 2 || below.iter().all(is_numbers));
        if record.is_header() || heads_numbers || self.is_pandas_header(record, last) {
            return true;
        }
        let is_row_by = |separator: Separator| {
            let cells = separator.cells(&record.text);
            cells.len() == 2 && has_weight(&cells) && is_symbol(&cells[0])
        };
        let most_cells = match self.separator {
            Separator::Blanks => 2 + usize::from(record.has_weight),
            _ => usize::MAX,
        };
        if record.starts_with_symbol() && record.cells.len() <= most_cells
            || Separator::ALL.into_iter().any(is_row_by)
        {
            return false;
        }
        let words = record.cells.iter().filter(|it| !Number::is_numeric(it)).count();
        let is_numbered = TITLE_WORDS.contains(&record.cells[0].to_lowercase().as_str())
            && last.starts_with_symbol();
        !record.has_weight || is_numbered || record.cells.len() != last.cells.len() && words > 1
    }

    /// pandas leaves its index unnamed, and numbers the columns that have no name: `,0,1`.
    fn is_pandas_header(&self, record: &SheetLine, last: &SheetLine) -> bool {
        let (headings, row) =
            (self.separator.places(&record.text), self.separator.places(&last.text));
        let is_heading = |(at, cell): (usize, &String)| {
            *cell == at.to_string() || !cell.is_empty() && !Number::is_numeric(cell)
        };
        record.number == self.records[0].number
            && headings.len() == row.len()
            && headings[0].is_empty()
            && !row[0].is_empty()
            && headings[1..].iter().enumerate().all(is_heading)
    }

    /// How many records come before the first row.
    pub fn preamble_len(&self, last: &SheetLine) -> usize {
        // A title such as `Results, 2024` reads like a row, but rows do not come before the header.
        let records = self.records.iter();
        let above = records.take_while(|it| self.is_title(it, last) || !it.starts_with_symbol());
        match above.take(MAX_TITLES).position(SheetLine::is_header) {
            // Between spaces, a title's words can pass for a header too.
            Some(at) if self.separator != Separator::Blanks => at + 1,
            header => {
                let (start, is_title) =
                    (header.unwrap_or(0), |it: &&SheetLine| self.is_title(it, last));
                start + self.records[start..].iter().take_while(is_title).count()
            }
        }
    }
}

fn lines(text: &str) -> Vec<(usize, String)> {
    let mut raw = text.split('\n').zip(1..).peekable();
    let mut lines = Vec::new();
    while let Some((line, number)) = raw.next() {
        let mut text = line.trim_start_matches('\u{feff}').to_owned();
        // A quoted line end as the symbol, which other cells may come before.
        let opens = line.strip_suffix('"').is_some_and(|it| tidied(it) != it || it.is_empty());
        let closes =
            |&(next, _): &(&str, _)| next.starts_with('"') && next.matches('"').count() % 2 == 1;
        if opens && let Some((rest, _)) = raw.next_if(closes) {
            text = format!("{text}\n{rest}");
        }
        let is_rule = text.chars().all(|it| "-=+|:`,;".contains(it) || it.is_whitespace());
        if !is_rule && !is_comment(&text) {
            lines.push((number, text));
        }
    }
    lines
}

/// `#` is also a symbol, and starts a hashtag.
pub fn is_comment(line: &str) -> bool {
    let is_row_by = |separator: Separator| {
        let cells = separator.cells(line);
        // Between blanks, any word of a comment could be a number.
        let near = if separator == Separator::Blanks { cells.len().min(2) } else { cells.len() };
        has_weight(&cells[..near]) && !cells[0].contains(' ')
    };
    line.starts_with('#')
        && line.contains(char::is_alphabetic)
        && !Separator::ALL.into_iter().any(is_row_by)
}
