//! Results as Markdown tables.

use std::time::Duration;

use crate::corpus::Input;
use crate::run::Outcome;

pub fn grouped(number: u64) -> String {
    let digits = number.to_string();
    let groups = digits.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy);
    groups.collect::<Vec<_>>().join(",")
}

/// The first column is set left and the others right.
fn table(header: Vec<String>, rows: impl Iterator<Item = Vec<String>>) -> String {
    let rule = format!("|---|{}\n", "--:|".repeat(header.len() - 1));
    let line = |cells: Vec<String>| format!("| {} |\n", cells.join(" | "));
    line(header) + &rule + &rows.map(line).collect::<String>()
}

fn label(outcome: &Outcome) -> String {
    let emphasis = if outcome.contestant.family() == "dcd" { "**" } else { "" };
    format!("{emphasis}`{}`{emphasis}", outcome.contestant.label)
}

fn timed(outcomes: &[Outcome], unit: &str, show: impl Fn(&Outcome, Duration) -> String) -> String {
    let mut header = vec!["Program".to_owned(), "Bytes".to_owned()];
    for direction in ["Compress", "Decompress"] {
        header.extend([format!("{direction}, {unit}"), "to a file".to_owned()]);
    }
    let rows = outcomes.iter().map(|outcome| {
        let times = [outcome.compress, outcome.decompress]
            .into_iter()
            .flat_map(|it| [it.discarded, it.to_file]);
        let cells =
            times.map(|time| if time.is_zero() { "–".to_owned() } else { show(outcome, time) });
        [label(outcome), grouped(outcome.bytes())].into_iter().chain(cells).collect()
    });
    table(header, rows)
}

pub fn speeds(outcomes: &[Outcome]) -> String {
    timed(outcomes, "MB/s", |outcome, time| match outcome.megabytes_per_second(time) {
        speed if speed < 30.0 => format!("{speed:.1}"),
        speed => grouped(speed.round() as u64),
    })
}

pub fn milliseconds(outcomes: &[Outcome]) -> String {
    timed(outcomes, "ms", |_, time| format!("{:.2}", time.as_secs_f64() * 1e3))
}

pub fn sizes_by_file(outcomes: &[Outcome], inputs: &[Input]) -> String {
    let header = ["Program".to_owned()].into_iter().chain(inputs.iter().map(|it| it.name.clone()));
    let rows = outcomes
        .iter()
        .map(|it| [label(it)].into_iter().chain(it.sizes.iter().copied().map(grouped)).collect());
    table(header.collect(), rows)
}
