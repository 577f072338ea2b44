//! Every way to draw an [`Explanation`].

mod dot;
mod html;
mod json;
mod line;
mod markup;
mod svg;
mod text;
mod text_tree;

use super::model::{Explanation, Table};

/// What an explanation is written as.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    /// For reading at a terminal.
    Text(Screen),
    /// The figures and the steps, for programs.
    Json,
    /// The main picture, for Graphviz.
    Dot,
    /// The main picture.
    Svg,
    /// One offline page that plays the steps.
    Html,
}

/// What a terminal can show.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Screen {
    /// Its width.
    pub columns: usize,
    /// Whether to use ANSI colours.
    pub colour: bool,
}

/// One step, drawn for a terminal.
pub struct Slide {
    /// The explanation's title, and the section's.
    pub heading: String,
    /// Without line ends.
    pub lines: Vec<String>,
}

impl Explanation {
    /// The whole document.
    pub fn render(&self, format: Format) -> String {
        match format {
            Format::Text(screen) => text::document(self, screen),
            Format::Json => json::document(self),
            Format::Dot => dot::document(self),
            Format::Svg => svg::document(self),
            Format::Html => html::document(self),
        }
    }

    /// How many steps there are to play; at least one.
    pub fn slide_count(&self) -> usize {
        self.slides().count()
    }

    /// The step with this index, its trees folded to fit in `rows` if they can.
    pub fn slide(&self, index: usize, screen: Screen, rows: usize) -> Option<Slide> {
        let (section, step) = self.slides().nth(index)?;
        let heading = format!("{}: {}", self.title, section.title);
        Some(Slide { heading, lines: text::slide(step, screen, rows) })
    }
}

/// How many terminal columns `text` takes.
fn width(text: &str) -> usize {
    unicode_width::UnicodeWidthStr::width(text)
}

fn widest(lines: &[String]) -> usize {
    lines.iter().map(|line| width(line)).max().unwrap_or(0)
}

impl Table {
    fn column_widths(&self) -> Vec<usize> {
        let column = |(at, column): (usize, &super::model::Column)| {
            self.rows
                .iter()
                .map(|row| width(&row.cells[at]))
                .fold(width(column.heading()), usize::max)
        };
        self.columns.iter().enumerate().map(column).collect()
    }

    fn has_headings(&self) -> bool {
        self.columns.iter().any(|column| !column.heading().is_empty())
    }
}
