//! One offline page: a player for the steps, and the whole story below it.
//!
//! Everything is drawn here. The script is the same on every page and holds none of the input.
//! A step is a template that holds its caption and then its blocks.

use super::markup::{class, escape, isolated};
use super::svg::{self, Drawing, Growth};
use crate::explain::model::{Block, Column, Explanation, Row, Section, Strip, Table};
use crate::explain::tree::Forest;

pub fn document(explanation: &Explanation) -> String {
    let slides: String = explanation
        .slides()
        .map(|(section, step)| {
            let blocks = blocks(&step.blocks, |forest| svg::tree(forest, Growth::Downwards));
            let (chapter, caption) = (escape(&section.title), isolated(&step.caption));
            format!("<template data-chapter=\"{chapter}\"><p>{caption}</p>{blocks}</template>\n")
        })
        .collect();
    format!(
        include_str!("page.html"),
        title = escape(&explanation.title),
        heading = isolated(&explanation.title),
        headline = escape(&explanation.headline),
        style = format_args!("{}{}", include_str!("page.css"), svg::STYLE),
        sections = explanation.sections.iter().map(section).collect::<String>(),
        slides = slides,
        script = include_str!("player.js"),
    )
}

fn section(section: &Section) -> String {
    let mut body = blocks(&section.blocks, svg::fitted_tree);
    if section.prints_steps {
        let items =
            section.steps.iter().map(|step| format!("<li>{}</li>", isolated(&step.caption)));
        body += &format!("<ol start=\"0\">{}</ol>", items.collect::<String>());
    }
    format!("<section><h2>{}</h2>\n{body}</section>\n", escape(&section.title))
}

fn blocks(blocks: &[Block], draw: impl Fn(&Forest) -> Drawing) -> String {
    let block = |block: &Block| match block {
        Block::Text(text) => format!("<p>{}</p>\n", isolated(text)),
        Block::Table(rows) => table(rows),
        Block::Strip(tiles) => strip(tiles),
        Block::Tree(forest) => {
            let Drawing { width, height, body } = draw(forest);
            let note = forest.footnote().map(|it| format!("<p class=\"note\">{}</p>", escape(&it)));
            format!(
                "<div class=\"tree\"><svg class=\"figure\" role=\"img\" aria-label=\"code tree\" \
                 width=\"{width}\" height=\"{height}\" viewBox=\"0 0 {width} {height}\" \
                 style=\"--width:{width}px;--height:{height}px\">\n{body}</svg></div>{}\n",
                note.unwrap_or_default()
            )
        }
    };
    blocks.iter().map(block).collect()
}

fn table(table: &Table) -> String {
    let cell = |tag: &str, column: &Column, text: &str| {
        let side = if matches!(column, Column::Right(_)) { " class=\"right\"" } else { "" };
        format!("<{tag}{side}>{}</{tag}>", isolated(text))
    };
    let row = |row: &Row| {
        let cells: String =
            table.columns.iter().zip(&row.cells).map(|(it, text)| cell("td", it, text)).collect();
        let bar = row.bar.map(|span| {
            let (left, width) = (100.0 * span.from, 100.0 * (span.to - span.from));
            format!("<td><div class=\"track\"><div style=\"left:{left:.2}%;width:{width:.2}%\"></div></div></td>")
        });
        format!("<tr class=\"{}\">{cells}{}</tr>\n", class(row.mark), bar.unwrap_or_default())
    };
    let headings: String = table.columns.iter().map(|it| cell("th", it, it.heading())).collect();
    let head = if table.has_headings() { format!("<tr>{headings}</tr>\n") } else { String::new() };
    format!(
        "<div class=\"table\"><table>{head}{}</table></div>\n",
        table.rows.iter().map(row).collect::<String>()
    )
}

fn strip(strip: &Strip) -> String {
    let mut html = format!("<div class=\"strip\"><span class=\"note\">{}</span>", strip.label);
    for tile in &strip.tiles {
        let lines: String = tile.lines.iter().map(|it| format!("<i>{}</i>", escape(it))).collect();
        html += &format!("<span class=\"tile {}\">{lines}</span>", class(tile.mark));
    }
    html + "</div>\n"
}
