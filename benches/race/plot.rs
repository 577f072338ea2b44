//! Size against speed, as an SVG file with a panel for each direction.

use std::fmt::Write;
use std::time::Duration;

use crate::page::grouped;
use crate::run::Outcome;

const PANEL_WIDTH: f64 = 500.0;
const HEIGHT: f64 = 440.0;
const LEFT: f64 = 50.0;
const RIGHT: f64 = PANEL_WIDTH - 30.0;
const TOP: f64 = 40.0;
const BOTTOM: f64 = HEIGHT - 50.0;
/// The speed axis is logarithmic, from 1 MB/s to this power of ten.
const DECADES: u32 = 4;
const OURS: &str = "#c2410c";
const THEIRS: &str = "#334155";

/// The space that a label or a dot takes.
#[derive(Clone, Copy)]
struct Area {
    x: f64,
    y: f64,
    width: f64,
}

impl Area {
    const HEIGHT: f64 = 11.0;

    fn overlaps(self, other: Self) -> bool {
        self.x < other.x + other.width
            && other.x < self.x + self.width
            && (self.y - other.y).abs() < Self::HEIGHT
    }
}

pub fn svg(outcomes: &[Outcome]) -> String {
    // Programs that hardly compress would only stretch the axis.
    let shown: Vec<_> = outcomes.iter().filter(|it| ratio(it) > 2.2).collect();
    let width = 2.0 * PANEL_WIDTH;
    format!(
        "<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 {width} {HEIGHT}' font-family='sans-serif' font-size='11'>\n\
         <title>Compression ratio against speed; up and right is better</title>\n\
         <rect width='100%' height='100%' fill='white'/>\n<g>\n{}</g>\n<g transform='translate({PANEL_WIDTH})'>\n{}</g>\n</svg>\n",
        panel("Compress", &shown, |it| it.compress.to_file),
        panel("Decompress", &shown, |it| it.decompress.to_file),
    )
}

fn ratio(outcome: &Outcome) -> f64 {
    outcome.original_bytes as f64 / outcome.bytes() as f64
}

fn panel(title: &str, outcomes: &[&Outcome], time: fn(&Outcome) -> Duration) -> String {
    let top_ratio = outcomes.iter().map(|it| ratio(it)).fold(3.0, f64::max).ceil();
    let x_of = |speed: f64| {
        LEFT + (RIGHT - LEFT) * speed.log10().clamp(0.0, DECADES.into()) / f64::from(DECADES)
    };
    let y_of = |ratio: f64| BOTTOM - (BOTTOM - TOP) * (ratio - 2.0) / (top_ratio - 2.0);
    let mut svg = String::new();
    let mut add = |element: std::fmt::Arguments<'_>| writeln!(svg, "{element}").expect("a string");

    let middle = (LEFT + RIGHT) / 2.0;
    add(format_args!(
        "<text x='{middle}' y='22' text-anchor='middle' font-size='15'>{title}</text>"
    ));
    add(format_args!(
        "<text x='{middle}' y='{}' text-anchor='middle'>MB/s, file to file</text>",
        BOTTOM + 36.0
    ));
    add(format_args!(
        "<text transform='translate(18 {}) rotate(-90)' text-anchor='middle'>compression ratio</text>",
        (TOP + BOTTOM) / 2.0
    ));
    for speed in (0..=DECADES).map(|decade| 10u64.pow(decade)) {
        let x = x_of(speed as f64);
        add(format_args!("<path d='M{x} {TOP}V{BOTTOM}' stroke='#e2e8f0'/>"));
        add(format_args!(
            "<text x='{x}' y='{}' text-anchor='middle'>{}</text>",
            BOTTOM + 16.0,
            grouped(speed)
        ));
    }
    for ratio in 2..=top_ratio as u32 {
        let y = y_of(ratio.into());
        add(format_args!("<path d='M{LEFT} {y:.1}H{RIGHT}' stroke='#e2e8f0'/>"));
        add(format_args!(
            "<text x='{}' y='{:.1}' text-anchor='end'>{ratio}</text>",
            LEFT - 8.0,
            y + 4.0
        ));
    }

    let points: Vec<_> = outcomes
        .iter()
        .map(|it| (x_of(it.megabytes_per_second(time(it))), y_of(ratio(it))))
        .collect();
    let mut taken: Vec<_> =
        points.iter().map(|&(x, y)| Area { x: x - 4.0, y, width: 8.0 }).collect();
    for (outcome, &(x, y)) in outcomes.iter().zip(&points) {
        let (label, is_ours) = (&outcome.contestant.label, outcome.contestant.family() == "dcd");
        let colour = if is_ours { OURS } else { THEIRS };
        let area = free_area(x, y, 6.0 * label.len() as f64, is_ours, &taken);
        taken.push(area);
        add(format_args!("<circle cx='{x:.1}' cy='{y:.1}' r='3.5' fill='{colour}'/>"));
        add(format_args!(
            "<text x='{:.1}' y='{:.1}' fill='{colour}'>{label}</text>",
            area.x,
            area.y + 4.0
        ));
    }
    svg
}

/// The nearest place for a label that covers nothing. Ours prefer the right side, peers' the left.
fn free_area(x: f64, y: f64, width: f64, prefers_right: bool, taken: &[Area]) -> Area {
    let (right, left) = (x + 7.0, x - 6.0 - width);
    let sides = if prefers_right { [right, left] } else { [left, right] };
    let places = [0.0, 5.0, -5.0, 11.0, -11.0, 22.0, -22.0]
        .map(|shift| sides.map(|x| Area { x, y: y + shift, width }));
    let is_free =
        |area: &&Area| area.x + width < PANEL_WIDTH && !taken.iter().any(|it| it.overlaps(**area));
    *places.as_flattened().iter().find(is_free).unwrap_or(&places[0][0])
}
