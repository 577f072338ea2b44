//! Trees and tables as SVG. Text is monospaced, so its size is known without a font.

use super::markup::{class, escape};
use super::measure::{self, widest, width};
use crate::explain::model::{Column, Explanation, Picture, Table};
use crate::explain::tree::{Forest, Node, Shape};

pub const STYLE: &str = include_str!("figure.css");
/// The size of a character, in pixels.
const CHARACTER: usize = 9;
const LINE: usize = 17;
const MARGIN: usize = 16;
/// A wider tree grows to the right instead of downwards.
const UPRIGHT_WIDTH: usize = 1100;
const BAR_WIDTH: usize = 200;

pub struct Drawing {
    pub width: usize,
    pub height: usize,
    pub body: String,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Growth {
    Downwards,
    Rightwards,
}

pub fn document(explanation: &Explanation) -> String {
    let drawing = match &explanation.picture {
        Picture::Tree(forest) => fitted_tree(forest),
        Picture::Table(rows) => table(rows),
    };
    let headings = [explanation.title.clone(), explanation.headline.clone()];
    let inner = drawing.width.max(widest(&headings) * CHARACTER);
    let top = 2 * (MARGIN + LINE);
    let (width, height) = (inner + 2 * MARGIN, top + drawing.height + MARGIN);
    let [title, headline] = headings.map(|it| escape(&it));
    // The card has its own background, so the picture reads on a page of any colour.
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" class=\"figure\" role=\"img\" width=\"{width}\" \
         height=\"{height}\" viewBox=\"0 0 {width} {height}\">\n<title>{title}</title>\n\
         <style>\n{STYLE}</style>\n\
         <rect class=\"card\" x=\"0.5\" y=\"0.5\" width=\"{}\" height=\"{}\" rx=\"8\"/>\n\
         <text class=\"strong\" x=\"{middle}\" y=\"{}\">{title}</text>\n\
         <text class=\"note\" x=\"{middle}\" y=\"{}\">{headline}</text>\n\
         <g transform=\"translate({} {top})\">\n{}</g>\n</svg>\n",
        width - 1,
        height - 1,
        MARGIN + 12,
        MARGIN + 14 + LINE,
        (width - drawing.width) / 2,
        drawing.body,
        middle = width / 2,
    )
}

/// Upright, unless that is too wide to read.
pub fn fitted_tree(forest: &Forest) -> Drawing {
    let upright = tree(forest, Growth::Downwards);
    if upright.width <= UPRIGHT_WIDTH { upright } else { tree(forest, Growth::Rightwards) }
}

/// A node's text and the box around it.
struct Label {
    lines: Vec<String>,
    width: usize,
    height: usize,
}

impl Label {
    const INNER_HEIGHT: usize = LINE + 9;

    fn of(node: &Node, growth: Growth) -> Self {
        let lines = node.lines();
        let columns = match growth {
            Growth::Downwards => widest(&lines),
            Growth::Rightwards => width(&lines.join(" ")) + lines.len() - 1,
        };
        let rows = if growth == Growth::Downwards { lines.len() } else { 1 };
        Self { lines, width: (columns * CHARACTER + 12).max(28), height: rows * LINE + 9 }
    }

    /// Upright labels hang from their point, and the others start at it.
    fn draw(&self, shape: Shape, growth: Growth) -> String {
        let (width, height, top) = (self.width, self.height, Self::INNER_HEIGHT / 2);
        let beside = growth == Growth::Rightwards && shape != Shape::Inner;
        let left = if beside { top } else { width / 2 };
        let radius = if shape == Shape::Inner { top } else { 5 };
        let mut svg = format!(
            "<rect x=\"-{left}\" y=\"-{top}\" width=\"{width}\" height=\"{height}\" rx=\"{radius}\"/>"
        );
        let mut column = 0;
        for (at, line) in self.lines.iter().enumerate() {
            let look =
                ["strong", "note", "code"][if shape == Shape::Leaf { at } else { at.min(1) }];
            let look = if shape == Shape::Inner { "sum" } else { look };
            let middle = (2 * column + measure::width(line)) * CHARACTER / 2;
            let (x, y) =
                if beside { (middle as isize + 6 - left as isize, 5) } else { (0, 5 + at * LINE) };
            svg += &format!("<text class=\"{look}\" x=\"{x}\" y=\"{y}\">{}</text>", escape(line));
            column += measure::width(line) + 2;
        }
        svg
    }
}

pub fn tree(forest: &Forest, growth: Growth) -> Drawing {
    let upright = growth == Growth::Downwards;
    let layout =
        forest.layout(|node| if upright { Label::of(node, growth).width + 10 } else { 31 });
    let labels: Vec<_> = layout.spots.iter().map(|spot| Label::of(spot.node, growth)).collect();
    let inner = layout.spots.iter().zip(&labels).filter(|(it, _)| it.node.shape() == Shape::Inner);
    let inner_width = inner.map(|(_, label)| label.width).max().unwrap_or(0).max(28);
    let point = |at: usize| match (&layout.spots[at], growth) {
        (spot, Growth::Downwards) => (spot.centre, 15 + spot.depth * 58),
        (spot, Growth::Rightwards) => {
            (2 + inner_width / 2 + spot.depth * (inner_width + 38), spot.centre)
        }
    };
    let ([mut edges, mut lit, mut nodes], mut extent) = ([const { String::new() }; 3], (0, 0));
    for (at, (spot, label)) in layout.spots.iter().zip(&labels).enumerate() {
        let (node, (x, y)) = (spot.node, point(at));
        let right = if upright { label.width / 2 + 5 } else { label.width };
        extent = (extent.0.max(x + right), extent.1.max(y + label.height - 11));
        let shape = match node.shape() {
            Shape::Inner => "inner",
            Shape::Leaf => "leaf",
            Shape::Folded => "folded",
        };
        let (id, mark, text) = (node.id, class(node.mark), label.draw(node.shape(), growth));
        nodes += &format!(
            "<g class=\"node {shape} {mark}\" data-id=\"{id}\" transform=\"translate({x} {y})\">{text}</g>\n"
        );
        if let (Some(parent), Some(bit)) = (spot.parent, node.bit) {
            let from = layout.spots[parent].node;
            // A lit path is drawn last, over the stubs that it shares.
            let (layer, look) =
                if node.is_lit { (&mut lit, "edge lit") } else { (&mut edges, "edge") };
            let path = edge(point(parent), (x, y), growth, bit.into());
            *layer += &format!(
                "<g class=\"{look}\" data-from=\"{}\" data-to=\"{id}\">{path}</g>\n",
                from.id
            );
        }
    }
    Drawing { width: extent.0, height: extent.1, body: edges + &lit + &nodes }
}

/// A bracket from parent to child, with the bit beside its last leg. Brackets never cross a node.
fn edge(
    (from_x, from_y): (usize, usize),
    (x, y): (usize, usize),
    growth: Growth,
    bit: u8,
) -> String {
    let (path, label_x, label_y) = match growth {
        Growth::Downwards => {
            let side = if x < from_x { x - 8 } else { x + 8 };
            (format!("V{}H{x}V{y}", from_y + 24), side, y - 18)
        }
        Growth::Rightwards => {
            let side = if y <= from_y { y - 4 } else { y + 13 };
            (format!("V{y}H{x}"), from_x.midpoint(x), side)
        }
    };
    format!(
        "<path d=\"M{from_x} {from_y}{path}\"/><text x=\"{label_x}\" y=\"{label_y}\">{bit}</text>"
    )
}

fn table(table: &Table) -> Drawing {
    const ROW: usize = LINE + 6;
    let widths = table.column_widths();
    let cells_width: usize = widths.iter().map(|columns| (columns + 2) * CHARACTER).sum();
    let width = cells_width + if table.has_bars() { BAR_WIDTH } else { 0 };
    let line = |cells: Vec<&str>, row: usize, look: &str| {
        let (mut svg, mut left) = (String::new(), 0);
        for ((cell, column), columns) in cells.iter().zip(&table.columns).zip(&widths) {
            let (side, x) = match column {
                Column::Left(_) => ("left", left),
                Column::Right(_) => ("right", left + columns * CHARACTER),
            };
            svg += &format!(
                "<text class=\"{side} {look}\" x=\"{x}\" y=\"{}\">{}</text>",
                row * ROW + 15,
                escape(cell)
            );
            left += (columns + 2) * CHARACTER;
        }
        svg + "\n"
    };
    let mut body = line(table.columns.iter().map(|it| it.heading()).collect(), 0, "strong");
    body += &format!("<g class=\"edge\"><path d=\"M0 {}H{width}\"/></g>\n", ROW - 1);
    for (row, at) in table.rows.iter().zip(1..) {
        body += &line(row.cells.iter().map(String::as_str).collect(), at, class(row.mark));
        if let Some(span) = row.bar {
            let rect = |look, from: f64, len: f64| {
                let (x, len) = (
                    cells_width as f64 + from * BAR_WIDTH as f64,
                    (len * BAR_WIDTH as f64).max(1.5),
                );
                format!(
                    "<rect class=\"{look}\" x=\"{x:.1}\" y=\"{}\" width=\"{len:.1}\" height=\"12\"/>",
                    at * ROW + 5
                )
            };
            body += &(rect("track", 0.0, 1.0) + &rect("bar", span.from, span.to - span.from));
        }
    }
    Drawing { width, height: (table.rows.len() + 1) * ROW, body }
}
