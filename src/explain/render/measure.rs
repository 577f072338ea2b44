//! How much room text takes, and how much there is.

use crate::explain::model::{Column, Table};

/// What a terminal can show.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Screen {
    /// Its width.
    pub columns: usize,
    /// Whether to use ANSI colours.
    pub colour: bool,
}

/// How many terminal columns `text` takes.
pub fn width(text: &str) -> usize {
    unicode_width::UnicodeWidthStr::width(text)
}

pub fn widest(lines: &[String]) -> usize {
    lines.iter().map(|line| width(line)).max().unwrap_or(0)
}

/// At least one line. They break at spaces, and inside only those words that fit on no line.
pub fn wrap(text: &str, columns: usize) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for mut word in text.split(' ') {
        match lines.last_mut() {
            Some(line) if width(line) + 1 + width(word) <= columns => *line += &format!(" {word}"),
            _ => loop {
                let line;
                (line, word) = word.split_at(fitting_len(word, columns));
                lines.push(line.to_owned());
                if word.is_empty() {
                    break;
                }
            },
        }
    }
    lines
}

/// How much of `word` goes on a line: at least a character, and no half of an escape like `\xff`.
fn fitting_len(word: &str, columns: usize) -> usize {
    let mut used = 0;
    let overflows = |&(at, character): &(usize, char)| {
        used += width(character.encode_utf8(&mut [0; 4]));
        at > 0 && used > columns
    };
    let Some((len, _)) = word.char_indices().find(overflows) else { return word.len() };
    word[..len].rfind('\\').filter(|&at| at > 0 && len - at < r"\xff".len()).unwrap_or(len)
}

impl Table {
    pub(super) fn column_widths(&self) -> Vec<usize> {
        let column = |(at, column): (usize, &Column)| {
            self.rows
                .iter()
                .map(|row| width(&row.cells[at]))
                .fold(width(column.heading()), usize::max)
        };
        self.columns.iter().enumerate().map(column).collect()
    }

    pub(super) fn has_headings(&self) -> bool {
        self.columns.iter().any(|column| !column.heading().is_empty())
    }
}
