//! Results as Markdown tables.

use std::time::Duration;

use crate::page::{grouped, table};
use crate::run::{Outcome, Race};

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

pub fn speeds(race: &Race) -> String {
    timed(&race.outcomes, "MB/s", |outcome, time| match outcome.megabytes_per_second(time) {
        speed if speed < 30.0 => format!("{speed:.1}"),
        speed => grouped(speed.round() as u64),
    })
}

pub fn milliseconds(race: &Race) -> String {
    timed(&race.outcomes, "ms", |_, time| format!("{:.2}", time.as_secs_f64() * 1e3))
}

pub fn sizes_by_file(race: &Race) -> String {
    let header = ["Program".to_owned()].into_iter().chain(race.files.iter().cloned());
    let rows = race
        .outcomes
        .iter()
        .map(|it| [label(it)].into_iter().chain(it.sizes.iter().copied().map(grouped)).collect());
    table(header.collect(), rows)
}

/// A row for each set, and a column for each program.
pub fn scores(sets: &[(&str, Race)]) -> String {
    let header = ["Set".to_owned()].into_iter().chain(sets[0].1.outcomes.iter().map(label));
    let rows = sets.iter().map(|(name, race)| {
        [format!("`{name}`")]
            .into_iter()
            .chain(race.outcomes.iter().map(|it| format!("{:.3}", race.score(it))))
            .collect()
    });
    table(header.collect(), rows)
}

/// Each file's sizes, and the first program's speed as a multiple of the second's.
pub fn head_to_head(sets: &[(&str, Race)]) -> String {
    let speeds = ["Compress", "to a file", "Decompress", "to a file"].map(str::to_owned);
    let header =
        ["File".to_owned()].into_iter().chain(sets[0].1.outcomes.iter().map(label)).chain(speeds);
    let rows = sets.iter().flat_map(|(_, Race { files, outcomes })| {
        files.iter().enumerate().map(move |(at, name)| {
            let [ours, theirs] = [0, 1]
                .map(|it| outcomes[it].by_file[at].map(|it| [it.discarded, it.to_file]).concat());
            let ratios = ours
                .into_iter()
                .zip(theirs)
                .map(|(ours, theirs)| format!("{:.1}×", theirs.div_duration_f64(ours)));
            [name.clone()]
                .into_iter()
                .chain(outcomes.iter().map(|it| grouped(it.sizes[at])))
                .chain(ratios)
                .collect()
        })
    });
    table(header.collect(), rows)
}
