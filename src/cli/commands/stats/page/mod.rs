//! One offline page, with tables that sort and charts of size against speed.
//!
//! Everything is drawn here. The script is the same on every page and holds none of the input.

mod chart;

use dcd::internal::escape_markup as escape;

use super::card::Card;
use super::listing::{Heading, Listing, ListingRow};

/// The `open` cards, and then the `folded` ones, which open on a click.
pub fn document(open: &[Card], folded: &[Card]) -> String {
    let title = |card: &Card| format!("<bdi>{}</bdi>", escape(&card.title));
    let mut cards = String::new();
    for card in open {
        cards += &format!("<section><h2>{}</h2>\n{}</section>\n", title(card), body(card));
    }
    cards += if folded.is_empty() { "" } else { "<h2>Each file</h2>\n" };
    for card in folded {
        cards +=
            &format!("<details><summary>{}</summary>\n{}</details>\n", title(card), body(card));
    }
    format!(
        include_str!("page.html"),
        title = escape(&open[0].title),
        style = include_str!("page.css"),
        cards = cards,
        script = include_str!("sort.js"),
    )
}

fn body(card: &Card) -> String {
    let fact = |(label, fact): &(_, String)| format!("<dt>{label}</dt><dd>{}</dd>", escape(fact));
    let facts: String = card.facts.iter().map(fact).collect();
    let charts: String = chart::both(&card.scores).collect();
    format!("<dl>{facts}</dl>\n{}<div class=\"charts\">{charts}</div>\n", table(&card.listing))
}

fn table(listing: &Listing) -> String {
    let class = |heading: &Heading| match heading {
        Heading::Words(_) => "words",
        Heading::Figures(_) => "figures",
    };
    let heading = |it: &Heading| {
        format!("<th class=\"{}\"><button>{}</button></th>", class(it), it.in_one_line())
    };
    let row = |row: &ListingRow| {
        let mut html = format!("<tr{}>", if row.is_best { " class=\"best\"" } else { "" });
        for (cell, heading) in row.cells.iter().zip(&listing.headings) {
            let value = cell.value.map(|it| format!(" data-value=\"{it}\"")).unwrap_or_default();
            html += &format!("<td class=\"{}\"{value}>{}</td>", class(heading), escape(&cell.text));
        }
        html + "</tr>\n"
    };
    format!(
        "<div class=\"table\"><table>\n<thead><tr>{}</tr></thead>\n<tbody>\n{}</tbody>\n\
         <tfoot>{}</tfoot>\n</table></div>\n<p class=\"note\">{}.</p>\n",
        String::from_iter(listing.headings.iter().map(heading)),
        String::from_iter(listing.rows.iter().map(row)),
        String::from_iter(listing.total.iter().map(row)),
        escape(listing.footnote),
    )
}
