//! Size and speed for each kind of data, as an SVG file of bars.

use std::fmt::Write;

use crate::page::grouped;
use crate::run::{Outcome, Race};

const LABELS: f64 = 150.0;
const PANEL_WIDTH: f64 = 280.0;
const BAR_ROOM: f64 = PANEL_WIDTH - 60.0;
const ROW: f64 = 14.0;
const TOP: f64 = 36.0;

pub fn svg(races: &[(&str, &Race)]) -> String {
    let (mut body, mut y) = (String::new(), TOP);
    let mut add = |element: std::fmt::Arguments<'_>| writeln!(body, "{element}").expect("a string");
    let left = |panel: usize| LABELS + PANEL_WIDTH * panel as f64;
    let titles = ["Size, zstd = 100 (shorter is better)", "Compress, MB/s", "Decompress, MB/s"];
    for (panel, title) in titles.into_iter().enumerate() {
        add(format_args!("<text x='{}' y='20' font-size='13'>{title}</text>", left(panel)));
    }
    for (kind, race) in races {
        let figures = |it: &Outcome| {
            [
                100.0 * race.score(it),
                it.megabytes_per_second(it.compress.to_file),
                it.megabytes_per_second(it.decompress.to_file),
            ]
        };
        let shown: Vec<_> = race
            .outcomes
            .iter()
            .filter(|it| {
                ["dcd -3", "dcd -9", "zstd -3", "gzip -6", "xz -6"].contains(&&*it.contestant.label)
            })
            .collect();
        add(format_args!(
            "<text x='8' y='{}' font-size='13' font-weight='bold'>{kind}</text>",
            y + 11.0
        ));
        for outcome in &shown {
            let colour = if outcome.contestant.family() == "dcd" { "#c2410c" } else { "#64748b" };
            let label = &outcome.contestant.label;
            add(format_args!(
                "<text x='{}' y='{}' text-anchor='end' fill='{colour}'>{label}</text>",
                LABELS - 8.0,
                y + 10.0
            ));
            for (panel, figure) in figures(outcome).into_iter().enumerate() {
                let longest = shown.iter().map(|it| figures(it)[panel]).fold(0.0, f64::max);
                let (x, width) = (left(panel), (BAR_ROOM * figure / longest).max(1.0));
                add(format_args!(
                    "<rect x='{x}' y='{y}' width='{width:.1}' height='11' fill='{colour}'/>"
                ));
                add(format_args!(
                    "<text x='{:.1}' y='{}'>{}</text>",
                    x + width + 4.0,
                    y + 10.0,
                    grouped(figure.round() as u64)
                ));
            }
            y += ROW;
        }
        y += ROW;
    }
    format!(
        "<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 {} {y}' font-family='sans-serif' font-size='11'>\n\
         <title>Size and speed of dcd, zstd, gzip and xz for each kind of data</title>\n\
         <rect width='100%' height='100%' fill='white'/>\n{body}</svg>\n",
        left(titles.len()),
    )
}
