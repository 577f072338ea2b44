//! Trees in box-drawing characters: upright if they fit, or else as an outline.

use anstyle::Style;

use super::line::{ACCENT, Line, QUIET, style};
use super::measure::{widest, width};
use crate::explain::model::Mark;
use crate::explain::tree::{Forest, Node, Placement, Spot};

pub fn draw(forest: &Forest, columns: usize) -> Vec<Line> {
    if is_upright(forest, columns) {
        return upright(&layout(forest));
    }
    let lines_for = |is_tight| {
        let mut lines = Vec::new();
        forest.roots.iter().for_each(|root| outline(root, "", "", is_tight, &mut lines));
        lines
    };
    let roomy = lines_for(false);
    if roomy.iter().all(|line| line.width() <= columns) { roomy } else { lines_for(true) }
}

pub fn is_upright(forest: &Forest, columns: usize) -> bool {
    layout(forest).breadth <= columns
}

/// Siblings must be four columns apart for `┌0┴1┐` to fit.
fn layout(forest: &Forest) -> Placement<'_> {
    forest.layout(|node| (widest(&text_of(node)) + 1).max(4))
}

/// Brackets show the focus without colour.
fn text_of(node: &Node) -> Vec<String> {
    let mut lines = node.lines();
    if node.mark == Mark::Focus {
        lines[0] = format!("[{}]", lines[0]);
    }
    lines
}

fn upright(layout: &Placement<'_>) -> Vec<Line> {
    let mut pieces = Vec::new();
    for (index, spot) in layout.spots.iter().enumerate() {
        for (at, text) in text_of(spot.node).into_iter().enumerate() {
            let look = if at == 2 { ACCENT } else { style(spot.node.mark) };
            pieces.push((2 * spot.depth + at, spot.centre - width(&text) / 2, text, look));
        }
        let children: Vec<_> = layout.spots.iter().filter(|it| it.parent == Some(index)).collect();
        if let Some(first) = children.first() {
            let mut column = first.centre;
            for (text, is_lit) in fork(spot, &children) {
                let start = column;
                column += width(&text);
                pieces.push((2 * spot.depth + 1, start, text, edge_style(is_lit)));
            }
        }
    }
    pieces.sort_by_key(|&(row, column, ..)| (row, column));
    let mut lines = vec![Line::default(); pieces.last().map_or(0, |&(row, ..)| row + 1)];
    for (row, column, text, look) in pieces {
        lines[row].put(column, &text, look);
    }
    lines
}

fn edge_style(is_lit: bool) -> Style {
    if is_lit { style(Mark::Related) } else { QUIET }
}

/// The pieces of the line below a parent, and whether each is lit. Heavy strokes show that without
/// colour.
fn fork(parent: &Spot<'_>, children: &[&Spot<'_>]) -> Vec<(String, bool)> {
    let arm = |child: &Spot<'_>| {
        let len = child.centre.abs_diff(parent.centre).saturating_sub(2);
        if child.node.is_lit { "━" } else { "─" }.repeat(len)
    };
    let [zero, one] = children else {
        let Node { bit, is_lit, .. } = *children[0].node;
        let stroke = if is_lit { '┃' } else { '│' };
        return vec![(format!("{stroke}{}", u8::from(bit == Some(true))), is_lit)];
    };
    let [left, middle, right] = match (zero.node.is_lit, one.node.is_lit) {
        (true, _) => ['┏', '┹', '┐'],
        (_, true) => ['┌', '┺', '┓'],
        _ => ['┌', '┴', '┐'],
    };
    vec![
        (format!("{left}0{}", arm(zero)), zero.node.is_lit),
        (middle.to_string(), zero.node.is_lit || one.node.is_lit),
        (format!("{}1{right}", arm(one)), one.node.is_lit),
    ]
}

/// A tight outline takes one column for each level instead of four.
fn outline(node: &Node, lead: &str, indent: &str, is_tight: bool, lines: &mut Vec<Line>) {
    let mut line = Line::new(lead, edge_style(node.is_lit));
    for (at, text) in text_of(node).iter().enumerate() {
        let column = if at == 0 { 0 } else { line.width() + 2 };
        line.put(column, text, if at == 2 { ACCENT } else { style(node.mark) });
    }
    lines.push(line);
    for (at, child) in node.children.iter().enumerate() {
        let (corner, rail) = match (at + 1 == node.children.len(), child.is_lit) {
            (true, true) => ('┕', ' '),
            (true, false) => ('└', ' '),
            (false, true) => ('┝', '│'),
            (false, false) => ('├', '│'),
        };
        let bit = u8::from(child.bit == Some(true));
        let (arm, gap) = match (is_tight, child.is_lit) {
            (true, _) => ("", ""),
            (false, true) => ("━", "   "),
            (false, false) => ("─", "   "),
        };
        let (lead, indent) =
            (format!("{indent}{corner}{bit}{arm} "), format!("{indent}{rail}{gap}"));
        outline(child, &lead, &indent, is_tight, lines);
    }
}
