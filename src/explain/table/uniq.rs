//! Finds the symbols and weights in what `uniq -c` prints: a count, one space, and a line.

use super::entry::{Found, Listed};
use super::error::Place;
use super::number::Number;

/// The columns that GNU and BSD pad a count to.
const GNU_WIDTH: usize = 7;
const BSD_WIDTH: usize = 4;

struct CountedLine<'a> {
    number: usize,
    /// With its padding.
    count: &'a str,
    /// `None` if the line ends with the count.
    counted: Option<&'a str>,
}

/// `None` if `text` is in another form. A symbol stands as it is, since no quotes or names were
/// made for it.
pub fn find_entries(text: &str) -> Option<Found> {
    let lines = text.split(if text.contains('\n') { '\n' } else { '\r' }).zip(1..);
    let lines = lines.filter(|(line, _)| !line.trim().is_empty());
    // A lone carriage return was itself counted, unless one ends every line.
    let is_windows = text.matches("\r\n").count() == text.matches('\n').count();
    let lines = lines.map(|(line, number)| match line.strip_suffix('\r') {
        Some(rest) if is_windows || cut(rest, number).is_none_or(|it| it.counted != Some("")) => {
            (rest, number)
        }
        _ => (line, number),
    });
    let lines: Vec<_> = lines.map(|(line, number)| cut(line, number)).collect::<Option<_>>()?;

    let counted = || lines.iter().filter_map(|line| line.counted);
    let is_padded_to = |width: usize| {
        lines.iter().all(|it| it.count.len() == width.max(it.count.trim_start().len()))
            && lines.iter().any(|it| it.count.starts_with(' '))
    };
    let all_numbers = counted().all(Number::is_numeric);
    let has_blank = counted().any(|it| matches!(it, " " | "\t"));
    // A table that people have lined up has wider gaps, or more columns.
    let is_lined_up = counted().any(|it| it.starts_with([' ', '\t']) && !it.trim().is_empty());
    let is_uniq = is_padded_to(GNU_WIDTH) || !all_numbers && (has_blank || is_padded_to(BSD_WIDTH));
    if !is_uniq || counted().next().is_none() || is_lined_up && !has_blank {
        return None;
    }

    let mut found = Found::from(Vec::new());
    if all_numbers {
        let assumption = "Both columns hold numbers. The first was taken for the weight, because \
                          the table is laid out as uniq -c prints it.";
        found.assumptions.push(assumption.to_owned());
    }
    for CountedLine { number, count, counted } in lines {
        let (symbol, reading) = match counted {
            None => (" ", Some("has only a count, and was taken for the space")),
            Some("") => ("\n", Some("counts empty lines, and was taken for the line end")),
            Some(symbol) => (symbol, None),
        };
        found.assumptions.extend(reading.map(|reading| format!("Line {number} {reading}.")));
        found.entries.push(Listed::new(Place::Line(number), symbol, count.trim_start()));
    }
    Some(found)
}

fn cut(line: &str, number: usize) -> Option<CountedLine<'_>> {
    let digits = line.trim_start_matches(' ');
    let rest = digits.trim_start_matches(|it: char| it.is_ascii_digit());
    let counted = if rest.is_empty() { None } else { Some(rest.strip_prefix(' ')?) };
    let count = &line[..line.len() - rest.len()];
    (rest.len() < digits.len()).then_some(CountedLine { number, count, counted })
}
