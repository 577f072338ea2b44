//! Tables as terminal text.

use std::ops::RangeInclusive;

use super::line::{ACCENT, Line, QUIET, style};
use super::measure::{width, wrap};
use crate::explain::model::{Column, Mark, Span, Table};

const GAP: usize = 2;
/// No column is squeezed below this.
const NARROWEST: usize = 8;
const BAR_COLUMNS: RangeInclusive<usize> = 6..=32;

/// If it is too wide, the bars go first, and then the widest columns of text wrap.
pub fn draw(table: &Table, columns: usize) -> Vec<Line> {
    let gutter = if table.rows.iter().any(|row| row.mark == Mark::Focus) { GAP } else { 0 };
    let widths = squeezed(table, columns.saturating_sub(gutter));
    let start_of = |column: usize| gutter + widths[..column].iter().sum::<usize>() + GAP * column;
    let draw = |pointer: &str, cells: Vec<&str>, style| {
        let mut lines = vec![Line::new(pointer, style)];
        for (at, cell) in cells.into_iter().enumerate() {
            for (row, part) in wrap(cell, widths[at]).iter().enumerate() {
                let inset = match table.columns[at] {
                    Column::Left(_) => 0,
                    Column::Right(_) => widths[at].saturating_sub(width(part)),
                };
                lines.extend((row == lines.len()).then(Line::default));
                lines[row].put(start_of(at) + inset, part, style);
            }
        }
        lines
    };
    let headings = table.columns.iter().map(|it| it.heading()).collect();
    let mut lines = if table.has_headings() { draw("", headings, QUIET) } else { Vec::new() };
    let bars_at = start_of(widths.len());
    let bar_columns = columns.saturating_sub(bars_at).min(*BAR_COLUMNS.end());
    for row in &table.rows {
        let pointer = if row.mark == Mark::Focus { ">" } else { "" };
        let mut drawn =
            draw(pointer, row.cells.iter().map(String::as_str).collect(), style(row.mark));
        if let Some(span) = row.bar.filter(|_| BAR_COLUMNS.contains(&bar_columns)) {
            bar(&mut drawn[0], bars_at, span, bar_columns);
        }
        lines.extend(drawn);
    }
    lines
}

/// The columns' widths, narrowed to fit in `room` if they can be. Numbers keep theirs.
fn squeezed(table: &Table, room: usize) -> Vec<usize> {
    let mut widths = table.column_widths();
    let whole = widths.iter().sum::<usize>() + GAP * (widths.len() - 1);
    for _ in room..whole {
        let texts =
            widths.iter_mut().zip(&table.columns).filter(|it| matches!(it.1, Column::Left(_)));
        match texts.map(|(width, _)| width).max() {
            Some(widest) if *widest > NARROWEST => *widest -= 1,
            _ => break,
        }
    }
    widths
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
