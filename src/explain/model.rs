//! What every lesson fills in and every renderer draws.
//!
//! All strings in here are printable text on one line. Renderers only escape their own syntax.

use serde_json::{Map, Value};

pub use super::mark::Mark;
use super::tree::Forest;

/// One algorithm's work on one input.
pub struct Explanation {
    pub(super) title: String,
    /// The outcome in one line.
    pub(super) headline: String,
    /// What the formats that hold a single picture draw.
    pub(super) picture: Picture,
    pub(super) sections: Vec<Section>,
    /// The top level of the JSON form.
    pub(super) facts: Facts,
}

impl Explanation {
    /// What was guessed in reading the input, in sentences.
    pub fn assumptions(&self) -> impl Iterator<Item = &str> {
        self.facts
            .get("assumptions")
            .and_then(Value::as_array)
            .into_iter()
            .flatten()
            .flat_map(Value::as_str)
    }

    /// Every step that a player shows, with its section.
    pub(super) fn slides(&self) -> impl Iterator<Item = (&Section, &Step)> {
        self.sections.iter().flat_map(|section| section.steps.iter().map(move |it| (section, it)))
    }
}

/// Named values for programs to read.
pub type Facts = Map<String, Value>;

/// Like `json!`, for an object.
macro_rules! facts {
    ($($name:literal: $value:expr),* $(,)?) => {
        $crate::explain::model::Facts::from_iter([$(($name.to_owned(), serde_json::json!($value))),*])
    };
}
pub(super) use facts;

pub enum Picture {
    Tree(Forest),
    Table(Table),
}

/// One part of the story. Its blocks are for reading, and its steps for playing.
pub struct Section {
    pub title: String,
    pub blocks: Vec<Block>,
    pub steps: Vec<Step>,
    /// Whether the steps say more than the blocks do, so that plain text must print them too.
    pub prints_steps: bool,
}

impl Section {
    pub fn new(title: impl Into<String>, blocks: Vec<Block>) -> Self {
        Self { title: title.into(), blocks, steps: Vec::new(), prints_steps: false }
    }

    pub fn with_steps(self, steps: Vec<Step>) -> Self {
        Self { steps, ..self }
    }

    /// Has players show the blocks themselves, as one step.
    pub fn with_slide(self, caption: impl Into<String>) -> Self {
        let slide = Step::new(caption, self.blocks.clone());
        self.with_steps(vec![slide])
    }
}

pub struct Step {
    pub caption: String,
    pub blocks: Vec<Block>,
    /// Steps that have these make up `steps` in the JSON form.
    pub facts: Option<Facts>,
    /// Whether plain text, where it prints the step, draws its trees too.
    pub prints_trees: bool,
}

impl Step {
    pub fn new(caption: impl Into<String>, blocks: Vec<Block>) -> Self {
        Self { caption: caption.into(), blocks, facts: None, prints_trees: true }
    }

    pub fn with_facts(self, facts: Facts) -> Self {
        Self { facts: Some(facts), ..self }
    }
}

#[derive(Clone)]
pub enum Block {
    Text(String),
    Table(Table),
    Strip(Strip),
    Tree(Forest),
}

impl Block {
    pub fn text(text: impl Into<String>) -> Self {
        Self::Text(text.into())
    }
}

/// A heading, and the side that its cells keep to.
#[derive(Clone, Copy)]
pub enum Column {
    Left(&'static str),
    Right(&'static str),
}

impl Column {
    pub fn heading(self) -> &'static str {
        let (Self::Left(heading) | Self::Right(heading)) = self;
        heading
    }
}

#[derive(Clone)]
pub struct Table {
    pub columns: Vec<Column>,
    pub rows: Vec<Row>,
}

impl Table {
    pub fn new(columns: &[Column], rows: impl IntoIterator<Item = Row>) -> Self {
        Self { columns: columns.to_vec(), rows: rows.into_iter().collect() }
    }

    pub fn has_bars(&self) -> bool {
        self.rows.iter().any(|row| row.bar.is_some())
    }

    /// The few rows that lead up to `current`, which is in focus.
    pub fn up_to(&self, current: usize) -> Self {
        const SHOWN: usize = 8;
        let mut rows = self.rows[(current + 1).saturating_sub(SHOWN)..=current].to_vec();
        rows.last_mut().expect("the current row").mark = Mark::Focus;
        Self::new(&self.columns, rows)
    }
}

#[derive(Clone)]
pub struct Row {
    pub cells: Vec<String>,
    pub mark: Mark,
    /// Drawn after the cells.
    pub bar: Option<Span>,
}

impl Row {
    pub fn marked(self, mark: Mark) -> Self {
        Self { mark, ..self }
    }

    pub fn with_bar(self, from: f64, to: f64) -> Self {
        Self { bar: Some(Span { from, to }), ..self }
    }
}

/// A [`Row`] of anything that can be displayed.
macro_rules! row {
    ($($cell:expr),* $(,)?) => {
        $crate::explain::model::Row {
            cells: vec![$($cell.to_string()),*],
            mark: Default::default(),
            bar: None,
        }
    };
}
pub(super) use row;

/// A part of the line from 0 to 1.
#[derive(Clone, Copy)]
pub struct Span {
    pub from: f64,
    pub to: f64,
}

/// Small items side by side, wrapped like words.
#[derive(Clone)]
pub struct Strip {
    pub label: &'static str,
    pub tiles: Vec<Tile>,
}

impl Strip {
    /// How many tiles a step shows at once.
    pub const PAGE: usize = 16;

    pub fn block(label: &'static str, tiles: impl IntoIterator<Item = Tile>) -> Block {
        Block::Strip(Self { label, tiles: tiles.into_iter().collect() })
    }

    /// The page of `tiles` that holds `current`, marked by progress.
    pub fn page(label: &'static str, tiles: &[Tile], current: usize) -> Block {
        let page = tiles.iter().enumerate().skip(current - current % Self::PAGE).take(Self::PAGE);
        Self::block(label, page.map(|(at, it)| it.clone().marked(Mark::progress(at, current))))
    }
}

#[derive(Clone)]
pub struct Tile {
    /// From top to bottom.
    pub lines: Vec<String>,
    pub mark: Mark,
}

impl Tile {
    pub fn new<const LINES: usize>(lines: [String; LINES]) -> Self {
        Self { lines: lines.into(), mark: Mark::Plain }
    }

    pub fn marked(self, mark: Mark) -> Self {
        Self { mark, ..self }
    }
}
