//! Trees in box-drawing characters: upright if they fit, or else as an outline.

use super::line::{ACCENT, Line, QUIET, style};
use super::{widest, width};
use crate::explain::model::Mark;
use crate::explain::tree::{Forest, Layout, Node, Spot};

pub fn draw(forest: &Forest, columns: usize) -> Vec<Line> {
    if is_upright(forest, columns) {
        return upright(&layout(forest));
    }
    let mut lines = Vec::new();
    for root in &forest.roots {
        outline(root, "", "", &mut lines);
    }
    lines
}

pub fn is_upright(forest: &Forest, columns: usize) -> bool {
    layout(forest).breadth <= columns
}

/// Siblings must be four columns apart for `┌0┴1┐` to fit.
fn layout(forest: &Forest) -> Layout<'_> {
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

fn upright(layout: &Layout<'_>) -> Vec<Line> {
    let mut pieces = Vec::new();
    for (index, spot) in layout.spots.iter().enumerate() {
        for (at, text) in text_of(spot.node).into_iter().enumerate() {
            let look = if at == 2 { ACCENT } else { style(spot.node.mark) };
            pieces.push((2 * spot.depth + at, spot.centre - width(&text) / 2, text, look));
        }
        let children: Vec<_> = layout.spots.iter().filter(|it| it.parent == Some(index)).collect();
        if let Some(first) = children.first() {
            pieces.push((2 * spot.depth + 1, first.centre, fork(spot, &children), QUIET));
        }
    }
    pieces.sort_by_key(|&(row, column, ..)| (row, column));
    let mut lines = vec![Line::default(); pieces.last().map_or(0, |&(row, ..)| row + 1)];
    for (row, column, text, look) in pieces {
        lines[row].put(column, &text, look);
    }
    lines
}

fn fork(parent: &Spot<'_>, children: &[&Spot<'_>]) -> String {
    let arm = |child: &Spot<'_>| "─".repeat(child.centre.abs_diff(parent.centre).saturating_sub(2));
    match children {
        [zero, one] => format!("┌0{}┴{}1┐", arm(zero), arm(one)),
        _ => {
            children.iter().filter_map(|only| only.node.bit).map(|bit| format!("│{bit}")).collect()
        }
    }
}

fn outline(node: &Node, lead: &str, indent: &str, lines: &mut Vec<Line>) {
    let mut line = Line::new(lead, QUIET);
    for (at, text) in text_of(node).iter().enumerate() {
        let column = if at == 0 { 0 } else { line.width() + 2 };
        line.put(column, text, if at == 2 { ACCENT } else { style(node.mark) });
    }
    lines.push(line);
    for (at, child) in node.children.iter().enumerate() {
        let (corner, rail) =
            if at + 1 == node.children.len() { ('└', ' ') } else { ('├', '│') };
        let bit = child.bit.unwrap_or('─');
        outline(child, &format!("{indent}{corner}{bit}─ "), &format!("{indent}{rail}   "), lines);
    }
}
