//! The main picture in Graphviz's language.

use super::markup::{escape, is_right_to_left};
use crate::explain::model::{Column, Explanation, Picture, Row, Span, Table};
use crate::explain::tree::{Forest, Shape};

/// A wider tree grows to the right instead of downwards.
const UPRIGHT_LEAVES: usize = 26;
const BAR_POINTS: f64 = 160.0;

pub fn document(explanation: &Explanation) -> String {
    let body = match &explanation.picture {
        Picture::Tree(forest) => tree(forest),
        Picture::Table(rows) => table(rows),
    };
    let label = quoted(&[explanation.title.clone(), explanation.headline.clone()], "\\n");
    format!(
        "digraph dcd {{\n  graph [label={label}, labelloc=t, fontname=\"Helvetica\", ordering=out];\n  \
         node [fontname=\"Courier\"];\n  edge [fontname=\"Courier\", arrowhead=none];\n{body}}}\n"
    )
}

/// Graphviz reads entities and backslashes even in plain labels.
fn quoted(lines: &[String], between: &str) -> String {
    let escape = |line: &String| {
        let text = line.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;");
        // The marks keep a right-to-left symbol from turning its neighbours round.
        if line.contains(is_right_to_left) { format!("&lrm;{text}&lrm;") } else { text }
    };
    format!("\"{}\"", lines.iter().map(escape).collect::<Vec<_>>().join(between))
}

fn tree(forest: &Forest) -> String {
    let layout = forest.layout(|_| 1);
    let (mut dot, between) = match layout.breadth > UPRIGHT_LEAVES {
        true => ("  graph [rankdir=LR, nodesep=0.08];\n  node [height=0.3];\n".to_owned(), "  "),
        false => (String::new(), "\\n"),
    };
    for (at, spot) in layout.spots.iter().enumerate() {
        let look = match spot.node.shape() {
            Shape::Inner => "shape=ellipse, width=0.5",
            Shape::Leaf | Shape::Folded => {
                "shape=box, style=\"rounded,filled\", fillcolor=\"#dcebfb\""
            }
        };
        dot += &format!("  n{at} [label={}, {look}];\n", quoted(&spot.node.lines(), between));
        if let (Some(parent), Some(bit)) = (spot.parent, spot.node.bit) {
            dot += &format!("  n{parent} -> n{at} [label=\" {} \"];\n", u8::from(bit));
        }
    }
    dot
}

fn table(table: &Table) -> String {
    let cell = |column: &Column, text: &str| {
        let side = if matches!(column, Column::Left(_)) { "left" } else { "right" };
        format!(
            "<td align=\"{side}\">{}</td>",
            escape(text).replace('\\', "\\\\").replace(']', "&#93;")
        )
    };
    let row = |row: &Row| {
        let cells: String =
            table.columns.iter().zip(&row.cells).map(|(it, text)| cell(it, text)).collect();
        format!("    <tr>{cells}{}</tr>\n", row.bar.map(bar).unwrap_or_default())
    };
    let headings: String = table.columns.iter().map(|it| cell(it, it.heading())).collect();
    let headings = headings.replace("<td ", "<td bgcolor=\"#dcebfb\" ");
    let rows: String = table.rows.iter().map(row).collect();
    format!(
        "  steps [shape=plain, label=<<table border=\"0\" cellborder=\"1\" cellspacing=\"0\" \
         cellpadding=\"4\" color=\"#c4ccd6\">\n    <tr>{headings}</tr>\n{rows}  </table>>];\n"
    )
}

fn bar(span: Span) -> String {
    let part = |share: f64, colour| {
        let points = (share * BAR_POINTS).round().max(1.0);
        format!(
            "<td width=\"{points}\" height=\"12\" fixedsize=\"true\" bgcolor=\"{colour}\"></td>"
        )
    };
    format!(
        "<td><table border=\"0\" cellspacing=\"0\" cellpadding=\"0\"><tr>{}{}{}</tr></table></td>",
        part(span.from, "#eef1f5"),
        part(span.to - span.from, "#3b82d6"),
        part(1.0 - span.to, "#eef1f5")
    )
}
