//! Chooses one separator for a whole table, and cuts lines with it.
//!
//! A CSV reader does not fit here: people leave out the quotes around a symbol that is the
//! separator, or that has it inside.

use std::cmp::Reverse;

use super::cells::{is_plain_weight_heading, split};
use super::number::Number;

const SIGNS: [char; 6] = ['\t', ';', '=', ':', '|', ','];

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Separator {
    Sign(char),
    /// Any run of spaces and tabs.
    Blanks,
    /// As in `A77`.
    Nothing,
}

use Separator::{Blanks, Nothing, Sign};

/// Whether these cells could be a row.
pub fn has_weight(cells: &[String]) -> bool {
    cells.len() > 1 && cells.iter().any(|cell| Number::is_numeric(cell))
}

impl Separator {
    /// The earlier wins a tie. The comma comes late, because it is also a decimal mark.
    pub const ALL: [Self; 8] =
        [Sign('\t'), Sign(';'), Sign('='), Sign(':'), Sign('|'), Blanks, Sign(','), Nothing];

    /// The one that makes rows of the most lines, then leaves the least doubt about them, and then
    /// also fits the header.
    pub fn of(lines: &[&str]) -> Self {
        let score = |separator: &Self| {
            let lines: Vec<_> = lines.iter().map(|line| separator.cells(line)).collect();
            let rows = lines.iter().filter(|cells| has_weight(cells));
            let doubt: usize = rows.clone().map(|cells| separator.doubt(cells)).sum();
            let header = lines.iter().take_while(|cells| !has_weight(cells)).last();
            let header = header.filter(|cells| cells.len() > 1);
            let is_named = header.is_some_and(|it| it.iter().any(|it| is_plain_weight_heading(it)));
            let cut_lines = lines.iter().filter(|cells| cells.len() > 1).count();
            let rows = rows.count();
            (rows, Reverse(doubt), is_named, if rows == 0 { cut_lines } else { 0 })
        };
        Self::ALL.into_iter().rev().max_by_key(score).expect("there are separators")
    }

    /// How much a row looks cut in the wrong place.
    fn doubt(self, cells: &[String]) -> usize {
        let [first, .., last] = cells else { return 0 };
        // `said:,4` at the colon, and `12:30 5` too.
        let splits_a_symbol = last.starts_with(',') && Number::is_numeric(last)
            || last.starts_with(|it: char| it.is_ascii_digit())
                && last.contains(' ')
                && !Number::is_numeric(last);
        // `a, 5` and `a , 5` at the blanks.
        let leaves_a_sign = self == Blanks
            && (first.len() > 1 && first.contains(SIGNS)
                || cells.len() > 2 && cells[1..].iter().any(|it| it.starts_with(SIGNS)));
        2 * usize::from(splits_a_symbol) + usize::from(leaves_a_sign)
    }

    /// The cells that are not empty.
    pub fn cells(self, line: &str) -> Vec<String> {
        let tidy = self.filled(tidied(line));
        // Only after a weight is a last comma no part of a symbol.
        let ends_in_weight =
            has_weight(&tidy) && tidy.last().is_some_and(|it| Number::is_numeric(it));
        if ends_in_weight { tidy } else { self.filled(line.trim_end()) }
    }

    fn filled(self, line: &str) -> Vec<String> {
        let mut cells = self.led_by_sign(line).unwrap_or_else(|| self.places(line));
        cells.retain(|cell| !cell.is_empty());
        if let [_, _, sign] = &cells[..]
            && sign == "%"
        {
            cells.pop();
            cells[1].push('%');
        }
        cells
    }

    /// Every cell in its place, empty or not.
    pub fn places(self, line: &str) -> Vec<String> {
        match self {
            Sign(sign) => split(line, sign),
            Blanks => split(line, ' ').into_iter().filter(|cell| !cell.is_empty()).collect(),
            Nothing => glued(line)
                .or_else(|| glued(line.trim_start()))
                .unwrap_or_else(|| vec![line.trim().to_owned()]),
        }
    }

    /// `,,5` and ` ;5`.
    fn led_by_sign(self, line: &str) -> Option<Vec<String>> {
        let mut rest = line.chars();
        let symbol = rest.next().filter(|it| *it == ' ' || SIGNS.contains(it))?;
        let weight = match self {
            Sign(sign) => rest.as_str().strip_prefix(sign)?,
            Blanks => rest.as_str().strip_prefix([' ', '\t'])?,
            Nothing => return None,
        };
        let weight = weight.trim().trim_matches('"');
        Number::is_numeric(weight).then(|| vec![symbol.to_string(), weight.to_owned()])
    }

    /// The two cells of `said,,4` or `a,b,4`, whose symbol has the separator in it. `a,0,5` has a
    /// second reading, and a line with spaces or quotes is more likely a title.
    pub fn rejoined(self, line: &str, is_weight_last: bool) -> Option<Vec<String>> {
        let Sign(sign @ '!'..) = self else { return None };
        let line = if is_weight_last { tidied(line) } else { line.trim_end() };
        let (symbol, weight, neighbour) = if is_weight_last {
            let (symbol, weight) = line.rsplit_once(sign)?;
            (symbol, weight, symbol.rsplit_once(sign)?.1)
        } else {
            let (weight, symbol) = line.split_once(sign)?;
            (symbol, weight, symbol.split_once(sign)?.0)
        };
        let is_bare = !symbol.contains(|it: char| it.is_whitespace() || it == '"');
        let is_cut = split(symbol, sign).len() > 1;
        let mut cells = vec![symbol.to_owned(), weight.trim().to_owned()];
        cells.rotate_left(usize::from(!is_weight_last));
        (is_bare && is_cut && Number::is_numeric(weight) && !Number::is_numeric(neighbour))
            .then_some(cells)
    }
}

/// Without the comma or semicolon that may end a row.
pub fn tidied(line: &str) -> &str {
    line.trim_end_matches(|it: char| it.is_whitespace() || matches!(it, ',' | ';'))
}

fn glued(line: &str) -> Option<Vec<String>> {
    let mut rest = line.chars();
    let symbol = rest.next().filter(|it| !it.is_ascii_digit())?;
    let weight = rest.as_str().trim();
    (Number::is_numeric(weight) && !weight.starts_with(','))
        .then(|| vec![symbol.to_string(), weight.to_owned()])
}
