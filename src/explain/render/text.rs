//! The explanation as terminal text.

use anstyle::Style;

use super::line::{ACCENT, HEADING, Line, QUIET, style};
use super::{Screen, text_tree, widest, width};
use crate::explain::model::{Block, Column, Explanation, Mark, Span, Step, Strip, Table};
use crate::explain::tree::Forest;

const INDENT: &str = "  ";
/// Longer lines of prose are hard to read.
const PROSE_COLUMNS: usize = 96;
const NARROWEST_WRAP: usize = 20;
const BAR_COLUMNS: std::ops::RangeInclusive<usize> = 6..=32;
/// A printed step's tree folds to about this height.
const STEP_ROWS: usize = 24;

pub fn document(explanation: &Explanation, screen: Screen) -> String {
    let columns = screen.columns.saturating_sub(INDENT.len());
    let mut text = Line::new(&explanation.title, HEADING).finish(screen.colour) + "\n";
    text += &format!("{}\n", explanation.headline);
    for section in &explanation.sections {
        let mut parts: Vec<_> = section.blocks.iter().map(|it| block(it, columns, None)).collect();
        for (number, step) in section.steps.iter().enumerate().filter(|_| section.prints_steps) {
            let mut lines = prose(&format!("{number}. {}", step.caption), columns, Style::new());
            let trees = step.blocks.iter().filter(|it| matches!(it, Block::Tree(_)));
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
        Block::Table(rows) => table(rows, columns),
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

/// At least one line.
fn wrap(text: &str, columns: usize) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in text.split(' ') {
        match lines.last_mut() {
            Some(line) if width(line) + 1 + width(word) <= columns => *line += &format!(" {word}"),
            _ => lines.push(word.to_owned()),
        }
    }
    lines
}

/// If it is too wide, the bars go first, and then the last column wraps.
fn table(table: &Table, columns: usize) -> Vec<Line> {
    let widths = table.column_widths();
    let gutter = if table.rows.iter().any(|row| row.mark == Mark::Focus) { 2 } else { 0 };
    let start_of = |column: usize| gutter + widths[..column].iter().map(|it| it + 2).sum::<usize>();
    let last = widths.len() - 1;
    let draw = |pointer: &str, cells: Vec<&str>, style| {
        let mut lines = vec![Line::new(pointer, style)];
        for (at, cell) in cells.into_iter().enumerate() {
            let inset = if matches!(table.columns[at], Column::Right(_)) {
                widths[at] - width(cell)
            } else {
                0
            };
            let room = if at == last { columns.saturating_sub(start_of(at)) } else { usize::MAX };
            for (row, part) in wrap(cell, room.max(NARROWEST_WRAP)).iter().enumerate() {
                lines.extend((row > 0).then(Line::default));
                lines[row].put(start_of(at) + inset, part, style);
            }
        }
        lines
    };
    let headings = table.columns.iter().map(|it| it.heading()).collect();
    let mut lines = if table.has_headings() { draw("", headings, QUIET) } else { Vec::new() };
    let bar_columns = columns.saturating_sub(start_of(last + 1)).min(*BAR_COLUMNS.end());
    for row in &table.rows {
        let pointer = if row.mark == Mark::Focus { ">" } else { "" };
        let mut drawn =
            draw(pointer, row.cells.iter().map(String::as_str).collect(), style(row.mark));
        if let Some(span) = row.bar.filter(|_| BAR_COLUMNS.contains(&bar_columns)) {
            bar(&mut drawn[0], start_of(last + 1), span, bar_columns);
        }
        lines.extend(drawn);
    }
    lines
}

fn bar(line: &mut Line, start: usize, span: Span, columns: usize) {
    let cell = |share: f64| (share * columns as f64).round() as usize;
    let from = cell(span.from).min(columns - 1);
    let to = cell(span.to).clamp(from, columns);
    if span.to <= span.from {
        return line.put(start, &"·".repeat(columns), QUIET);
    }
    line.put(start, &"·".repeat(from), QUIET);
    line.put(start, &if to == from { "▏".to_owned() } else { "█".repeat(to - from) }, ACCENT);
    line.put(start, &"·".repeat(columns - to.max(from + 1)), QUIET);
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
