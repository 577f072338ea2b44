//! Finds the symbols and weights in a saved table, among its titles, headers and other columns.

use super::cells::{Cells, split, symbol_in};
use super::number::Number;
use super::{Entry, Place, Problem, TableError};

const SYMBOL_HEADINGS: [&str; 4] = ["symbol", "char", "letter", "sym"];
const WEIGHT_HEADINGS: [&str; 7] = ["count", "weight", "freq", "occur", "prob", "percent", "p("];
const SHORT_WEIGHT_HEADINGS: [&str; 5] = ["p", "f", "n", "w", "%"];
/// With a number, these make a title that would pass for a row.
const TITLE_WORDS: [&str; 6] = ["table", "exercise", "example", "problem", "question", "figure"];
const MAX_TITLES: usize = 8;

pub struct Found {
    pub entries: Vec<Entry>,
    /// The lines above the first row.
    pub skipped: Vec<usize>,
    /// Whether commas separate the cells, so that they cannot be decimal marks.
    pub comma_separated: bool,
}

struct Line {
    number: usize,
    text: String,
    cells: Vec<String>,
    separator: Option<char>,
    has_weight: bool,
}

impl Line {
    fn error(&self, problem: Problem) -> TableError {
        TableError { place: Some(Place::Line(self.number)), problem }
    }

    fn starts_with_symbol(&self) -> bool {
        is_symbol(&self.cells[0])
    }

    fn is_header(&self) -> bool {
        let short = |cell: &String| SHORT_WEIGHT_HEADINGS.contains(&cell.to_lowercase().as_str());
        let named = column_named(&self.cells, &WEIGHT_HEADINGS).is_some();
        !self.has_weight && self.cells.len() > 1 && (named || self.cells[1..].iter().any(short))
    }

    /// Whether this, found above any row, is no row itself. A row with a bad weight must not pass.
    fn is_title(&self, last: &Line) -> bool {
        if self.is_header() {
            return true;
        }
        if self.starts_with_symbol() && self.cells.len() <= 2 + usize::from(self.has_weight) {
            return false;
        }
        if let Some(separator) = last.separator.filter(|&it| it != ' ')
            && let [symbol, _, ..] = &split(&self.text, separator)[..]
            && is_symbol(symbol)
        {
            return false;
        }
        let words = self.cells.iter().filter(|it| !Number::is_numeric(it)).count();
        let is_numbered = TITLE_WORDS.contains(&self.cells[0].to_lowercase().as_str())
            && last.starts_with_symbol();
        !self.has_weight
            || is_numbered
            || self.separator != last.separator
            || self.cells.len() != last.cells.len() && words > 1
    }
}

fn is_symbol(cell: &str) -> bool {
    symbol_in(cell).chars().count() == 1
}

/// How many lines come before the first row.
fn preamble_len(lines: &[Line], last: &Line) -> usize {
    // A title such as `Results, 2024` reads like a row, but rows do not come before the header.
    let candidates = lines.iter().take_while(|it| it.is_title(last) || !it.starts_with_symbol());
    let header =
        candidates.take(MAX_TITLES).position(|it| it.is_header() && it.separator == last.separator);
    match header {
        // Between spaces, a title's words can pass for a header too.
        Some(at) if last.separator != Some(' ') => at + 1,
        _ => {
            let start = header.unwrap_or(0);
            start + lines[start..].iter().take_while(|line| line.is_title(last)).count()
        }
    }
}

/// Lines end in `\n`.
pub fn find_entries(text: &str) -> Result<Found, TableError> {
    let lines = lines(text);
    let Some(last) = lines.iter().rfind(|line| line.has_weight) else {
        let broken = lines.iter().find(|line| !line.is_title(line));
        return Err(match (broken, lines.last()) {
            (Some(line), _) => line.error(bad_row(line)),
            (None, Some(line)) => line.error(Problem::Empty),
            (None, None) => TableError { place: Some(Place::Line(1)), problem: Problem::Empty },
        });
    };
    let (above, rows) = lines.split_at(preamble_len(&lines, last));
    let header = above.last().filter(|it| it.cells.len() > 1 && it.separator == last.separator);
    let rows: Vec<_> =
        rows.iter().filter(|row| header.is_none_or(|it| it.cells != row.cells)).collect();

    let wide = header.filter(|it| it.cells.len() > 2 && last.cells.len() > 2);
    let usual = last.separator.or(above.last().and_then(|it| it.separator).filter(|&it| it != ' '));
    let entries = match wide {
        Some(header) => wide_entries(header, &rows)?,
        None => narrow_entries(header, &rows, usual)?,
    };
    let skipped = above.iter().map(|line| line.number).collect();
    Ok(Found { entries, skipped, comma_separated: last.separator == Some(',') })
}

/// The lines that say something, without comments and rules.
fn lines(text: &str) -> Vec<Line> {
    let mut raw = text.trim_end_matches('\x1a').split('\n').zip(1..).peekable();
    let mut lines = Vec::new();
    while let Some((line, number)) = raw.next() {
        let mut text = line.trim_start_matches('\u{feff}').to_owned();
        // A quoted line end as the symbol.
        if let Some((rest, _)) = raw.next_if(|(next, _)| line == "\"" && next.starts_with('"')) {
            text = format!("\"\n{rest}");
        }
        let found = Cells::of(&text);
        let has_weight = found.has_weight();
        let is_comment = text.starts_with('#')
            && !(has_weight && found.cells[0] == "#" && Number::is_numeric(&found.cells[1]));
        let is_rule = text.chars().all(|it| "-=+|:` ".contains(it));
        if !(found.cells.is_empty() || is_rule || is_comment && text.contains(char::is_alphabetic))
        {
            lines.push(Line {
                number,
                text,
                cells: found.cells,
                separator: found.separator,
                has_weight,
            });
        }
    }
    lines
}

fn column_named(header: &[String], names: &[&str]) -> Option<usize> {
    names.iter().find_map(|name| header.iter().position(|it| it.to_lowercase().contains(name)))
}

/// The symbol's column and the weight's: by their headings, or else by where the numbers are.
fn columns(header: &[String], rows: &[Vec<String>]) -> (usize, usize) {
    let numbers = |at: usize| {
        rows.iter().filter_map(|row| row.get(at)).filter(|it| Number::is_numeric(it)).count()
    };
    let filled = |at: usize| rows.iter().any(|row| row.get(at).is_some_and(|it| !it.is_empty()));
    let all = 0..header.len().max(2);
    let named_weight = column_named(header, &WEIGHT_HEADINGS);
    let others = || all.clone().filter(|&at| Some(at) != named_weight && filled(at));
    let symbol = column_named(header, &SYMBOL_HEADINGS)
        .filter(|&at| Some(at) != named_weight)
        .or_else(|| others().find(|&at| 2 * numbers(at) < rows.len()))
        .or_else(|| others().next())
        .unwrap_or(0);
    let beside = (symbol + 1..all.end).chain(0..symbol).find(|&at| numbers(at) > 0);
    (symbol, named_weight.or(beside).unwrap_or(usize::from(symbol == 0)))
}

/// Rows of two cells, each with any separator.
fn narrow_entries(
    header: Option<&Line>,
    rows: &[&Line],
    usual: Option<char>,
) -> Result<Vec<Entry>, TableError> {
    for row in rows {
        // Among rows such as `a,5`, the row `,5` has lost its symbol.
        let lost_symbol =
            row.separator.is_none() && usual.is_some_and(|it| row.cells[0].starts_with(it));
        if row.cells.len() != 2 || lost_symbol {
            return Err(row.error(bad_row(row)));
        }
    }
    let header = header.filter(|it| it.cells.len() == 2).map_or(&[][..], |it| &it.cells);
    let cells: Vec<_> = rows.iter().map(|row| row.cells.clone()).collect();
    let (symbol, weight) = columns(header, &cells);
    Ok(rows
        .iter()
        .map(|row| Entry::new(Place::Line(row.number), &row.cells[symbol], &row.cells[weight]))
        .collect())
}

/// Rows under a header of three columns or more, where an empty cell keeps its place.
fn wide_entries(header: &Line, rows: &[&Line]) -> Result<Vec<Entry>, TableError> {
    let separator = header.separator.unwrap_or(' ');
    let cut = |line: &Line| {
        let mut cells = split(&line.text, separator);
        cells.retain(|cell| separator != ' ' || !cell.is_empty());
        cells
    };
    let (headings, cells) = (cut(header), rows.iter().map(|row| cut(row)).collect::<Vec<_>>());
    let (symbol, weight) = columns(&headings, &cells);
    let entry = |(row, cells): (&&Line, &Vec<String>)| {
        let cell = |at: usize| cells.get(at).filter(|it| !it.is_empty());
        let overflows = cells.iter().skip(headings.len()).any(|it| !it.is_empty());
        match (cell(symbol), cell(weight), overflows) {
            (Some(symbol), Some(weight), false) => {
                Ok(Entry::new(Place::Line(row.number), symbol, weight))
            }
            (.., true) => Err(row.error(Problem::ExtraCells(row.text.as_str().into()))),
            _ => Err(row.error(Problem::NotARow(row.text.as_str().into()))),
        }
    };
    rows.iter().zip(&cells).map(entry).collect()
}

fn bad_row(line: &Line) -> Problem {
    match &line.cells[..] {
        [_, weight] if !line.has_weight => Problem::NotANumber(weight.as_str().into()),
        [_, _, _, ..] if line.has_weight => Problem::ExtraCells(line.text.as_str().into()),
        _ => Problem::NotARow(line.text.as_str().into()),
    }
}
