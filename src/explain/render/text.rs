//! The explanation as terminal text.

use anstyle::Style;

use super::line::{ACCENT, HEADING, Line, QUIET, style};
use super::measure::{Screen, widest, width, wrap};
use super::{text_table, text_tree};
use crate::explain::model::{Block, Explanation, Mark, Step, Strip};
use crate::explain::tree::Forest;

const INDENT: &str = "  ";
/// Longer lines of prose are hard to read.
const PROSE_COLUMNS: usize = 96;
/// A printed step's tree folds to about this height.
const STEP_ROWS: usize = 24;

pub fn document(explanation: &Explanation, screen: Screen) -> String {
    let columns = screen.columns.saturating_sub(INDENT.len());
    let top = [(&explanation.title, HEADING), (&explanation.headline, Style::new())];
    let top = top.into_iter().flat_map(|(text, style)| prose(text, screen.columns, style));
    let mut text: String = top.map(|line| line.finish(screen.colour) + "\n").collect();
    for section in &explanation.sections {
        let mut parts: Vec<_> = section.blocks.iter().map(|it| block(it, columns, None)).collect();
        for (number, step) in section.steps.iter().enumerate().filter(|_| section.prints_steps) {
            let mut lines = prose(&format!("{number}. {}", step.caption), columns, Style::new());
            let trees =
                step.blocks.iter().filter(|it| step.prints_trees && matches!(it, Block::Tree(_)));
            lines.extend(trees.flat_map(|it| block(it, columns, Some(STEP_ROWS))));
            parts.push(lines);
        }
        text += &format!("\n{}\n", Line::new(&section.title, HEADING).finish(screen.colour));
        for line in parts.join(&Line::default()) {
            text += if line.width() == 0 { "" } else { INDENT };
            text += &(line.finish(screen.colour) + "\n");
        }
    }
    text
}

pub fn slide(step: &Step, screen: Screen, rows: usize) -> Vec<String> {
    let mut lines = prose(&step.caption, screen.columns, HEADING);
    for it in &step.blocks {
        lines.push(Line::default());
        lines.extend(block(it, screen.columns, Some(rows.saturating_sub(lines.len()))));
    }
    lines.iter().map(|line| line.finish(screen.colour)).collect()
}

/// Given `rows`, a tree folds to fit in them.
fn block(block: &Block, columns: usize, rows: Option<usize>) -> Vec<Line> {
    match block {
        Block::Text(text) => prose(text, columns, Style::new()),
        Block::Table(rows) => text_table::draw(rows, columns),
        Block::Strip(tiles) => strip(tiles, columns),
        Block::Tree(forest) => {
            let Some(rows) = rows else { return tree(forest, columns) };
            let fits = |folded: &Forest| {
                text_tree::is_upright(folded, columns) && tree(folded, columns).len() <= rows
            };
            let mut foldings = (4..=Forest::STEP_LEAVES).rev().map(|leaves| forest.folded(leaves));
            tree(&foldings.find(fits).unwrap_or_else(|| forest.folded(4)), columns)
        }
    }
}

fn tree(forest: &Forest, columns: usize) -> Vec<Line> {
    let mut lines = text_tree::draw(forest, columns);
    lines.extend(forest.footnote().iter().flat_map(|note| prose(note, columns, QUIET)));
    lines
}

fn prose(text: &str, columns: usize, style: Style) -> Vec<Line> {
    wrap(text, columns.min(PROSE_COLUMNS)).iter().map(|line| Line::new(line, style)).collect()
}

/// Marks are underlined as well, so that they show without colour.
fn strip(strip: &Strip, columns: usize) -> Vec<Line> {
    let height = strip.tiles.first().map_or(1, |tile| tile.lines.len());
    let margin = if strip.label.is_empty() { 0 } else { width(strip.label) + 2 };
    let mut bands = vec![vec![Line::default(); height + 1]];
    bands[0][0].push(strip.label, QUIET);
    let mut left = margin;
    for tile in &strip.tiles {
        let room = widest(&tile.lines);
        if left > margin && left + room > columns {
            bands.push(vec![Line::default(); height + 1]);
            left = margin;
        }
        let band = bands.last_mut().expect("a band");
        for (at, (line, text)) in band.iter_mut().zip(&tile.lines).enumerate() {
            line.put(
                left,
                text,
                if at > 0 && tile.mark == Mark::Plain { ACCENT } else { style(tile.mark) },
            );
        }
        let underline = match tile.mark {
            Mark::Focus => "^",
            Mark::Related => "~",
            Mark::Plain | Mark::Faint => "",
        };
        band[height].put(left, &underline.repeat(room), style(tile.mark));
        left += room + 1;
    }
    let mut lines = bands.concat();
    lines.pop_if(|line| line.width() == 0);
    lines
}
