//! `dcd decompress -l` of a folder's archive.

use std::io::{BufRead, BufWriter, Read, Write};
use std::time::{Duration, SystemTime, UNIX_EPOCH};

use anyhow::Result;
use dcd::internal::{FrameReader, Resources};

use super::{read_tar, warn_if_joined};
use crate::cli::files::extract::{Entry, Kind, read_entries};
use crate::cli::sys;
use crate::cli::terminal::progress::Progress;
use crate::cli::terminal::text;

/// From 1970 to the year 10000.
const PRINTABLE_TIMES: Duration = Duration::from_secs(253_402_300_800);

/// Prints one line for each entry, much as `tar -tv` does.
pub fn list(frames: FrameReader<impl Read + Send>, name: &str, resources: Resources) -> Result<()> {
    let mut output = BufWriter::new(sys::stdout()?);
    let print = |tar: &mut dyn BufRead| {
        read_entries(tar, |entry, _| Ok(writeln!(output, "{}", describe(entry))?))
    };
    let (summary, rest) = read_tar(frames, resources, &Progress::hidden(), print)?;
    output.flush()?;
    warn_if_joined(name, &summary, rest);
    Ok(())
}

fn describe(entry: &Entry) -> String {
    let (letter, len, link) = match &entry.kind {
        Kind::Folder => ('d', 0, String::new()),
        Kind::File { len } => ('-', *len, String::new()),
        Kind::Symlink { target } => ('l', 0, format!(" -> {}", text::name(target))),
        Kind::HardLink { target } => ('h', 0, format!(" link to {}", text::name(target))),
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

fn time(time: SystemTime) -> String {
    match time.duration_since(UNIX_EPOCH) {
        Ok(age) if age < PRINTABLE_TIMES => humantime::format_rfc3339_seconds(time).to_string(),
        _ => "-".to_owned(),
    }
}
