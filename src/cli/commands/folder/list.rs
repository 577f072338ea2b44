//! `dcd decompress -l` of a folder's archive.

use std::io::{BufWriter, Read, Write};
use std::time::{Duration, SystemTime, UNIX_EPOCH};

use anyhow::{Context, Result};
use dcd::Decoder;
use dcd::internal::archive::{self, Entry, Kind, Pattern, Selection, Unread, read_entries};
use dcd::internal::{Compressed, Resources};

use super::read::warn_if_joined;
use crate::cli::files::input::STANDARD_STREAM;
use crate::cli::files::output::{Access, Output};
use crate::cli::files::staging::Existing;
use crate::cli::terminal::text;

/// Prints one line for each entry, much as `tar -tv` does.
pub fn list(
    compressed: Compressed<impl Read>,
    name: &str,
    only: &[Pattern],
    resources: Resources,
) -> Result<()> {
    let output = Output::create(STANDARD_STREAM.as_ref(), Existing::Refuse, Access::Usual, None)?;
    let mut lines = BufWriter::new(output.writer());
    let (mut tar, mut selection) = (Decoder::resume(compressed, resources), Selection::new(only));
    let listed = read_entries::<anyhow::Error>(&mut tar, Unread::PassOver, |entry, _| {
        if selection.takes(&entry.path, entry.is_folder()) {
            writeln!(lines, "{}", describe(entry)).context("stdout: cannot write")?;
        }
        Ok(())
    });
    let rest = listed
        .map_err(|it| if it.is::<archive::Error>() { it.context(name.to_owned()) } else { it })?;
    lines.into_inner().map_err(|it| it.into_error()).context("stdout: cannot write")?;
    output.commit()?;
    warn_if_joined(name, tar.summary(), rest);
    selection.check().context(name.to_owned())
}

fn describe(entry: &Entry) -> String {
    let (letter, len, link) = match &entry.kind {
        Kind::Folder => ('d', 0, String::new()),
        Kind::File(len) => ('-', *len, String::new()),
        Kind::Symlink(target) => ('l', 0, format!(" -> {}", text::name(target))),
        Kind::HardLink(target) => ('h', 0, format!(" link to {}", text::name(target))),
    };
    let (mode, time) = (permissions(entry.attributes.mode), time(entry.attributes.modified));
    format!("{letter}{mode} {len:>12} {time:<20} {}{link}", text::printable(&entry.name))
}

fn permissions(mode: u32) -> String {
    let mut letters = *b"rwxrwxrwx";
    for (index, letter) in letters.iter_mut().enumerate() {
        if mode & (0o400 >> index) == 0 {
            *letter = b'-';
        }
    }
    for (bit, index, letter) in [(0o4000, 2, b's'), (0o2000, 5, b's'), (0o1000, 8, b't')] {
        if mode & bit != 0 {
            letters[index] =
                if letters[index] == b'x' { letter } else { letter.to_ascii_uppercase() };
        }
    }
    letters.map(char::from).iter().collect()
}

/// RFC 3339, in UTC. humantime prints only the years 1970 to 9999, but the calendar repeats.
fn time(time: SystemTime) -> String {
    const SECONDS_IN_400_YEARS: i128 = 146_097 * 86_400;
    let nanoseconds = match time.duration_since(UNIX_EPOCH) {
        Ok(after) => after.as_nanos() as i128,
        Err(before) => -(before.duration().as_nanos() as i128),
    };
    let seconds = nanoseconds.div_euclid(1_000_000_000);
    let in_cycle = Duration::from_secs(seconds.rem_euclid(SECONDS_IN_400_YEARS) as u64);
    let text = humantime::format_rfc3339_seconds(UNIX_EPOCH + in_cycle).to_string();
    let (year, rest) = text.split_at(4);
    let year = year.parse::<i128>().expect("it starts with the year");
    format!("{:04}{rest}", year + 400 * seconds.div_euclid(SECONDS_IN_400_YEARS))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn times_of_any_year_are_shown() {
        let seconds = Duration::from_secs;
        for (moment, shown) in [
            (UNIX_EPOCH - Duration::from_millis(1), "1969-12-31T23:59:59Z"),
            (UNIX_EPOCH - seconds(2_203_891_200), "1900-03-01T00:00:00Z"),
            (UNIX_EPOCH + seconds(253_402_300_800), "10000-01-01T00:00:00Z"),
        ] {
            assert_eq!(time(moment), shown);
        }
    }
}
