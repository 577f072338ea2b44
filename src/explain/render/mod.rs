//! Every way to draw an [`Explanation`].

mod dot;
mod html;
mod json;
mod line;
mod markup;
mod measure;
mod svg;
mod text;
mod text_table;
mod text_tree;

pub use self::markup::escape as escape_markup;
pub use self::measure::Screen;
use super::model::Explanation;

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
