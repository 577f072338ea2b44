//! The formats that people read: an aligned table, and Markdown.

use clap::builder::styling::{AnsiColor, Style};

use super::section::{COLUMNS, Section};

const BOLD: Style = Style::new().bold();
const BEST: Style = AnsiColor::Green.on_default().bold();
const LABEL_WIDTH: usize = 9;
/// A narrower bar says nothing, and a wider one nothing more.
const BAR_WIDTHS: [usize; 2] = [6, 30];

/// The section in columns; at a terminal, fitted to its width and with bars.
pub fn table(section: &Section) -> String {
    let screen_width = console::Term::stdout().size_checked().map(|(_, width)| usize::from(width));
    let mut text = format!("{BOLD}{}{BOLD:#}\n", section.title);
    for (label, fact) in &section.facts {
        text += &wrapped_fact(label, fact, screen_width.unwrap_or(usize::MAX));
    }
    text += "\n";

    // A heading of two words takes two lines.
    let headings = COLUMNS.map(|heading| heading.split_once(' ').unwrap_or(("", heading)));
    let widths: [usize; COLUMNS.len()] = std::array::from_fn(|column| {
        let cells = section.rows.iter().map(|row| row.cells[column].len());
        cells.fold(headings[column].0.len().max(headings[column].1.len()), usize::max)
    });
    let upper = aligned(' ', headings.map(|heading| heading.0), widths);
    text += &format!("{upper}\n{}\n", aligned(' ', headings.map(|heading| heading.1), widths));

    let room = screen_width.map(|width| width.saturating_sub(upper.len() + 2));
    let bar_width = room.filter(|&it| it >= BAR_WIDTHS[0]).map(|it| it.min(BAR_WIDTHS[1]));
    let largest = section.rows.iter().map(|row| row.bytes).fold(1, u64::max);
    for row in &section.rows {
        let (mark, style) = if row.best { ('*', BEST) } else { (' ', Style::new()) };
        let line = aligned(mark, row.cells.each_ref().map(String::as_str), widths);
        let bar = bar_width.map(|width| bar(row.bytes as f64 / largest as f64 * width as f64));
        text += &format!("{style}{line}{}{style:#}\n", bar.unwrap_or_default());
    }
    text + "  (* smallest)\n"
}

/// Goes on to another line, after a comma or the like, where one would be too long.
fn wrapped_fact(label: &str, fact: &str, screen_width: usize) -> String {
    let room = screen_width.saturating_sub(LABEL_WIDTH + 2);
    let breaks = fact.match_indices(' ').filter(|&(at, _)| fact[..at].ends_with([',', ';', ':']));
    match breaks.map(|(at, _)| at).rfind(|&at| fact.len() > room && at <= room) {
        None => format!("  {label:LABEL_WIDTH$}{fact}\n"),
        Some(at) => {
            wrapped_fact(label, &fact[..at], screen_width)
                + &wrapped_fact("", &fact[at + 1..], screen_width)
        }
    }
}

fn aligned(mark: char, cells: [&str; COLUMNS.len()], widths: [usize; COLUMNS.len()]) -> String {
    let figures = cells.iter().zip(widths).skip(1).map(|(cell, width)| format!("  {cell:>width$}"));
    format!("{mark} {:width$}{}", cells[0], figures.collect::<String>(), width = widths[0])
}

/// A gap and a bar of `len` cells, drawn to an eighth of a cell.
fn bar(len: f64) -> String {
    const TIPS: [&str; 8] = ["", "▏", "▎", "▍", "▌", "▋", "▊", "▉"];
    let eighths = ((len * 8.0).round() as usize).max(1);
    format!("  {}{}", "█".repeat(eighths / 8), TIPS[eighths % 8])
}

pub fn markdown(section: &Section) -> String {
    let mut text = format!("## {}\n\n", escape_markdown(&section.title));
    for (label, fact) in &section.facts {
        text += &format!("- {label}: {fact}\n");
    }
    text += &format!("\n| {} |\n", COLUMNS.join(" | ").replace("/ ", "/"));
    text += &format!("|---|{}\n", "--:|".repeat(COLUMNS.len() - 1));
    for row in &section.rows {
        let [algorithm, figures @ ..] = &row.cells;
        let name = if row.best { format!("**{algorithm}** (smallest)") } else { algorithm.clone() };
        text += &format!("| {name} | {} |\n", figures.join(" | "));
    }
    text
}

fn escape_markdown(text: &str) -> String {
    let escape = |character| match character {
        '<' => "&lt;".to_owned(),
        '>' => "&gt;".to_owned(),
        '&' => "&amp;".to_owned(),
        '\\' | '`' | '*' | '_' | '[' | ']' | '|' | '~' | '#' | '$' | ':' | '@' => {
            format!("\\{character}")
        }
        _ => character.to_string(),
    };
    text.chars().map(escape).collect()
}
