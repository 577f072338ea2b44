//! Size against speed, as SVG. Text is monospaced, so labels can be placed without a font.

use std::f64::consts::TAU;

use dcd::internal::Score;

const WIDTH: f64 = 420.0;
const HEIGHT: f64 = 340.0;
/// Where the dots go.
const PLOT: Area = Area { left: 56.0, top: 12.0, right: WIDTH - 24.0, bottom: HEIGHT - 44.0 };
/// The size of a character.
const CHARACTER: [f64; 2] = [7.5, 15.0];
const DOT_RADIUS: f64 = 4.0;
/// A label that is further from its dot gets a line to it.
const GAP: f64 = 6.0;

#[derive(Clone, Copy)]
struct Area {
    left: f64,
    top: f64,
    right: f64,
    bottom: f64,
}

impl Area {
    fn around([x, y]: [f64; 2], [width, height]: [f64; 2]) -> Self {
        let (dx, dy) = (width / 2.0, height / 2.0);
        Self { left: x - dx, top: y - dy, right: x + dx, bottom: y + dy }
    }

    fn overlaps(&self, other: &Self) -> bool {
        self.left < other.right
            && other.left < self.right
            && self.top < other.bottom
            && other.top < self.bottom
    }
}

struct Dot<'a> {
    label: &'a str,
    score: &'a Score,
    speed: f64,
    percent: f64,
}

/// One chart for encoding and one for decoding, unless nothing was timed.
pub fn both(scores: &[(String, Score)]) -> impl Iterator<Item = String> {
    ["Encode", "Decode"].into_iter().enumerate().filter_map(|(direction, verb)| {
        let dots = scores.iter().filter_map(|(label, score)| {
            let speed = score.megabytes_per_second()[direction]?;
            Some(Dot { label, score, speed, percent: 100.0 / score.ratio() })
        });
        let dots: Vec<_> = dots.collect();
        (!dots.is_empty()).then(|| chart(&dots, verb))
    })
}

/// Speeds run over whole powers of ten, and sizes in round steps.
struct Axes {
    powers: [i32; 2],
    percent_step: f64,
    /// The lowest and the highest.
    steps: [i32; 2],
}

impl Axes {
    fn around(dots: &[Dot<'_>]) -> Self {
        let powers = dots.iter().map(|dot| dot.speed.log10().floor() as i32);
        let percents = dots.iter().map(|dot| dot.percent);
        let (least, most) =
            (percents.clone().fold(f64::MAX, f64::min), percents.fold(0.0, f64::max));
        // Sizes that hardly differ must not look far apart.
        let rough_step = (most - least).max(most / 10.0) / 6.0;
        let unit = 10f64.powf(rough_step.log10().floor());
        let step = [1.0, 2.0, 5.0].map(|it| it * unit).into_iter().find(|&it| it >= rough_step);
        let percent_step = step.unwrap_or(10.0 * unit);
        Self {
            powers: [powers.clone().min().unwrap_or(0), powers.max().unwrap_or(0) + 1],
            percent_step,
            steps: [(least / percent_step) as i32, (most / percent_step) as i32 + 1],
        }
    }

    fn x(&self, speed: f64) -> f64 {
        let [least, most] = self.powers.map(f64::from);
        PLOT.left + (speed.log10() - least) / (most - least) * (PLOT.right - PLOT.left)
    }

    fn y(&self, percent: f64) -> f64 {
        let [least, most] = self.steps.map(|step| f64::from(step) * self.percent_step);
        PLOT.bottom - (percent - least) / (most - least) * (PLOT.bottom - PLOT.top)
    }

    fn draw(&self, verb: &str) -> String {
        let Area { left, top, right, bottom } = PLOT;
        let decimals = |step: f64| (-step.log10()).ceil().max(0.0) as usize;
        let mut svg = String::new();
        for speed in (self.powers[0]..=self.powers[1]).map(|power| 10f64.powi(power)) {
            let (x, y, decimals) = (self.x(speed), bottom + 16.0, decimals(speed));
            svg += &format!(
                "<path d=\"M{x:.1} {top}V{bottom}\"/><text x=\"{x:.1}\" y=\"{y}\">{speed:.decimals$}</text>"
            );
        }
        for percent in
            (self.steps[0]..=self.steps[1]).map(|step| f64::from(step) * self.percent_step)
        {
            let (x, y, decimals) = (left - 5.0, self.y(percent), decimals(self.percent_step));
            svg += &format!(
                "<path d=\"M{left} {y:.1}H{right}\"/>\
                 <text class=\"end\" x=\"{x}\" y=\"{y:.1}\" dy=\"4\">{percent:.decimals$}%</text>"
            );
        }
        let (x, y) = (left.midpoint(right), HEIGHT - 8.0);
        format!("<g class=\"axes\">{svg}<text x=\"{x}\" y=\"{y}\">{verb} MB/s</text></g>\n")
    }
}

fn chart(dots: &[Dot<'_>], verb: &str) -> String {
    let axes = Axes::around(dots);
    let place = |dot: &Dot<'_>| [axes.x(dot.speed), axes.y(dot.percent)];
    let mut svg = axes.draw(verb);
    // The levels of one algorithm make a line.
    for [from, to] in dots.array_windows() {
        if from.score.contender.name() == to.score.contender.name() {
            svg += &line("levels", place(from), place(to));
        }
    }
    let mut taken: Vec<_> =
        dots.iter().map(|dot| Area::around(place(dot), [2.0 * DOT_RADIUS; 2])).collect();
    for dot @ Dot { label, score, speed, percent } in dots {
        let [x, y] = place(dot);
        let kind = if score.contender.algorithm.is_some() { "ours" } else { "gzip" };
        svg += &format!(
            "<g class=\"dot {kind}\"><title>{label}: {percent:.1}% at {speed:.1} MB/s</title>\
             {}<circle cx=\"{x:.1}\" cy=\"{y:.1}\" r=\"{DOT_RADIUS}\"/></g>\n",
            labelled(label, [x, y], &mut taken).unwrap_or_default()
        );
    }
    format!(
        "<figure><figcaption>Size against {} speed: lower right is better</figcaption>\
         <svg role=\"img\" aria-label=\"The table's sizes and speeds\" viewBox=\"0 0 {WIDTH} {HEIGHT}\">\n{svg}</svg></figure>\n",
        verb.to_lowercase()
    )
}

/// The label at the nearest free place around `dot`, which is then taken. In a crowd there may be
/// none, and only the tooltip is left.
fn labelled(label: &str, dot @ [x, y]: [f64; 2], taken: &mut Vec<Area>) -> Option<String> {
    /// In sixteenths of a turn: beside, above, below, and then between those.
    const DIRECTIONS: [u8; 16] = [0, 8, 12, 4, 14, 2, 10, 6, 15, 1, 9, 7, 13, 3, 11, 5];
    let size = [label.len() as f64 * CHARACTER[0], CHARACTER[1]];
    let gaps = (0..8).map(|ring| GAP + f64::from(ring) * CHARACTER[1]);
    let places =
        gaps.flat_map(|gap| DIRECTIONS.map(|it| (gap, (f64::from(it) * TAU / 16.0).sin_cos())));
    let mut places = places.map(|(gap, (sin, cos))| {
        let near = [x + cos * gap, y + sin * gap];
        (gap, near, [near[0] + cos * size[0] / 2.0, near[1] + sin * size[1] / 2.0])
    });
    let (gap, near, centre) = places.find(|&(.., centre)| {
        let area = Area::around(centre, size);
        let is_inside = area.left > PLOT.left
            && area.right < WIDTH
            && area.top > 0.0
            && area.bottom < PLOT.bottom;
        is_inside && !taken.iter().any(|other| other.overlaps(&area))
    })?;
    taken.push(Area::around(centre, size));
    let leader = if gap > GAP { line("leader", dot, near) } else { String::new() };
    Some(format!(
        "{leader}<text x=\"{:.1}\" y=\"{:.1}\" dy=\"4\">{label}</text>",
        centre[0], centre[1]
    ))
}

fn line(class: &str, [from_x, from_y]: [f64; 2], [x, y]: [f64; 2]) -> String {
    format!("<path class=\"{class}\" d=\"M{from_x:.1} {from_y:.1}L{x:.1} {y:.1}\"/>")
}
