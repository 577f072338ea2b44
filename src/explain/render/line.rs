//! A line of terminal text that knows its width.

use anstyle::{AnsiColor, Style};

use super::measure::width;
use crate::explain::model::Mark;

pub const HEADING: Style = Style::new().bold();
pub const QUIET: Style = Style::new().dimmed();
pub const ACCENT: Style = AnsiColor::Cyan.on_default();

pub fn style(mark: Mark) -> Style {
    match mark {
        Mark::Plain => Style::new(),
        Mark::Focus => AnsiColor::Yellow.on_default().bold(),
        Mark::Related => AnsiColor::Green.on_default(),
        Mark::Faint => QUIET,
    }
}

#[derive(Clone, Default)]
pub struct Line {
    pieces: Vec<(String, Style)>,
    width: usize,
}

impl Line {
    pub fn new(text: &str, style: Style) -> Self {
        let mut line = Self::default();
        line.push(text, style);
        line
    }

    pub fn width(&self) -> usize {
        self.width
    }

    pub fn push(&mut self, text: &str, style: Style) {
        self.pieces.push((text.to_owned(), style));
        self.width += width(text);
    }

    /// Appends `text` at `column`, or as soon after it as there is room.
    pub fn put(&mut self, column: usize, text: &str, style: Style) {
        if !text.is_empty() {
            self.push(&" ".repeat(column.saturating_sub(self.width)), Style::new());
            self.push(text, style);
        }
    }

    pub fn finish(&self, colour: bool) -> String {
        let piece = |(text, style): &(String, Style)| match colour {
            true => format!("{style}{text}{style:#}"),
            false => text.clone(),
        };
        self.pieces.iter().map(piece).collect()
    }
}
