//! The formats that people read as text: an aligned table, and Markdown.

use clap::builder::styling::{AnsiColor, Style};
use unicode_width::UnicodeWidthStr;

use super::card::Card;
use super::listing::{Heading, Listing, ListingRow};

const BOLD: Style = Style::new().bold();
const BEST: Style = AnsiColor::Green.on_default().bold();
const LABEL_WIDTH: usize = 9;
/// Where there is no terminal to fit.
const PLAIN_WIDTH: usize = 100;
/// A narrower bar says nothing, and a wider one nothing more.
const BAR_WIDTHS: [usize; 2] = [6, 30];

/// The card in columns; at a terminal, fitted to its width and with bars.
pub fn table(card: &Card, screen_width: Option<usize>) -> String {
    let mut text = format!("{BOLD}{}{BOLD:#}\n", card.title);
    for (label, fact) in &card.facts {
        text += &wrapped_fact(label, fact, screen_width.unwrap_or(PLAIN_WIDTH));
    }
    text += "\n";

    let Listing { headings, rows, total, footnote } = &card.listing;
    // A heading of two words takes two lines.
    let halves = headings.iter().map(|it| it.text().split_once(' ').unwrap_or(("", it.text())));
    let (upper, lower): (Vec<_>, Vec<_>) = halves.unzip();
    let width = |at: usize| {
        let cells = rows.iter().chain(total).map(|row| row.cells[at].text.width());
        cells.fold(upper[at].len().max(lower[at].len()), usize::max)
    };
    let widths: Vec<_> = (0..headings.len()).map(width).collect();
    let aligned = |mark: char, cells: &[&str]| {
        let padded = cells.iter().zip(headings).zip(&widths).map(|((cell, heading), width)| {
            let padding = " ".repeat(width - cell.width());
            match heading {
                Heading::Words(_) => format!("{cell}{padding}"),
                Heading::Figures(_) => format!("{padding}{cell}"),
            }
        });
        format!("{mark} {}", padded.collect::<Vec<_>>().join("  ").trim_end())
    };
    for half in [&upper, &lower].into_iter().filter(|half| half.iter().any(|it| !it.is_empty())) {
        text += &(aligned(' ', half) + "\n");
    }

    let room = screen_width.map(|width| width.saturating_sub(aligned(' ', &lower).len() + 2));
    let bar_width = room.filter(|&it| it >= BAR_WIDTHS[0]).map(|it| it.min(BAR_WIDTHS[1]));
    let largest = rows.iter().filter_map(|row| row.bar).fold(1, u64::max);
    let usual = rows.iter().map(|row| (row, if row.is_best { BEST } else { Style::new() }));
    for (row, style) in usual.chain(total.iter().map(|row| (row, BOLD))) {
        let line = aligned(if row.is_best { '*' } else { ' ' }, &texts(row));
        let share = row.bar.map(|size| size as f64 / largest as f64);
        let bar = share.zip(bar_width).map(|(share, width)| bar(share * width as f64));
        text += &format!("{style}{line}{}{style:#}\n", bar.unwrap_or_default());
    }
    text + &format!("  ({footnote})\n")
}

fn texts(row: &ListingRow) -> Vec<&str> {
    row.cells.iter().map(|cell| cell.text.as_str()).collect()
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

/// A gap and a bar of `len` cells, drawn to an eighth of a cell.
fn bar(len: f64) -> String {
    const TIPS: [&str; 8] = ["", "▏", "▎", "▍", "▌", "▋", "▊", "▉"];
    let eighths = ((len * 8.0).round() as usize).max(1);
    format!("  {}{}", "█".repeat(eighths / 8), TIPS[eighths % 8])
}

pub fn markdown(card: &Card) -> String {
    let mut text = format!("## {}\n\n", escape_markdown(&card.title));
    for (label, fact) in &card.facts {
        text += &format!("- {label}: {fact}\n");
    }
    let Listing { headings, rows, total, .. } = &card.listing;
    let rule = |heading: &Heading| match heading {
        Heading::Words(_) => "---|",
        Heading::Figures(_) => "--:|",
    };
    let names: Vec<_> = headings.iter().map(|it| it.in_one_line()).collect();
    text += &format!(
        "\n| {} |\n|{}\n",
        names.join(" | "),
        String::from_iter(headings.iter().map(rule))
    );
    for row in rows.iter().chain(total) {
        let mut cells: Vec<_> = texts(row).into_iter().map(escape_markdown).collect();
        if row.is_best {
            cells[0] = format!("**{}** (smallest)", cells[0]);
        }
        text += &format!("| {} |\n", cells.join(" | "));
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
