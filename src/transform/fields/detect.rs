//! Tells from a few stretches of a block whether it is a table, JSON or a log.

use super::cut::Kind;

const SEPARATORS: [u8; 4] = *b",;\t|";
/// How many stretches are looked at. Most must agree.
const STRETCHES: usize = 3;
/// A stretch ends after this many lines or bytes.
const LINES: usize = 16;
const MAX_STRETCH_LEN: usize = 48 << 10;
/// What is not lines is judged by this many bytes.
const GLANCE: usize = 512;

/// The kind of text that most of `data` seems to be, if any.
pub fn detect(data: &[u8]) -> Option<Kind> {
    let kind_at = |sixths: usize| {
        let rest = &data[data.len() * sixths / (2 * STRETCHES)..];
        kind_of(&rest[..rest.len().min(MAX_STRETCH_LEN)])
    };
    let (first, middle) = (kind_at(1), kind_at(3));
    if first == middle {
        first
    } else {
        kind_at(5).filter(|&last| [first, middle].contains(&Some(last)))
    }
}

fn kind_of(stretch: &[u8]) -> Option<Kind> {
    let glance = &stretch[..stretch.len().min(2 * GLANCE)];
    let is_control = |&&byte: &&u8| byte < b'\t' || (b'\r' < byte && byte < 0x1b);
    // The low bytes of counting integers come to one in fifty, and make lines as a table's do.
    if 100 * glance.iter().filter(is_control).count() > glance.len() {
        return None;
    }
    let lines: Vec<&[u8]> = stretch
        .split(|&byte| byte == b'\n')
        .skip(1)
        .filter(|line| line.len() > 1)
        .take(LINES + 1)
        .collect();
    // The last line may be cut short.
    let lines = &lines[..lines.len().saturating_sub(1)];
    if is_json(stretch, lines) {
        return Some(Kind::Json);
    } else if lines.len() < 3 {
        return None;
    }
    let is_log = 4 * lines.iter().filter(|line| has_time(line)).count() >= lines.len();
    match table_separator(lines) {
        // Sentences have commas too, and so do the times in some logs.
        Some((separator, count)) if count > 2 || !is_log || !is_wordy(lines) => {
            Some(Kind::Table { separator })
        }
        _ => (is_log || is_aligned_numbers(stretch)).then_some(Kind::Log),
    }
}

/// Whether it has keys or arrays, and its lines start as JSON's do.
fn is_json(stretch: &[u8], lines: &[&[u8]]) -> bool {
    let start = &stretch[..stretch.len().min(2 * GLANCE)];
    let lines =
        || lines.iter().map(|line| line.trim_ascii()).map(|it| it.strip_suffix(b",").unwrap_or(it));
    let is_plausible = |line: &&[u8]| match *line {
        [] | [b'{' | b'}' | b'[' | b']' | b'"' | b',', ..] | b"true" | b"false" | b"null" => true,
        _ => line.iter().all(|it| it.is_ascii_digit() || b"-+.eE".contains(it)),
    };
    if 4 * lines().filter(is_plausible).count() < 3 * lines().len() {
        return false;
    }
    let is_key_end =
        |it: &&[u8]| it[1] == b'"' && it[0] != b'"' && (it[2] == b':' || it[2..] == *b" :");
    // A log's lines may start and end with brackets too, but have more after the first pair.
    let ends_array = |line: &&[u8]| {
        line.ends_with(b"]") && !line.windows(2).any(|it| it == b"] " || it == b"][")
    };
    let is_numeric = |byte: &u8| byte.is_ascii_digit() || b"[],.-+eE \r\n\t".contains(byte);
    start.windows(4).filter(is_key_end).count() >= 2
        || 8 * lines().filter(ends_array).count() > lines().len()
        || (lines().len() == 0 && start.contains(&b',') && start.iter().all(is_numeric))
}

/// The separator that most lines have the same number of, and that number.
fn table_separator(lines: &[&[u8]]) -> Option<(u8, usize)> {
    let mut rows: Vec<[usize; 4]> = Vec::with_capacity(lines.len());
    let (mut counts, mut is_quoted) = ([0; 4], false);
    for line in lines {
        let mut before = b',';
        for (at, &byte) in line.iter().enumerate() {
            if byte == b'"' {
                let after = line.get(at + 1).copied().unwrap_or(b',');
                let is_edge = |it: u8| SEPARATORS.contains(&it) || it == b'\r';
                is_quoted = if is_quoted { !is_edge(after) } else { is_edge(before) };
            }
            for (count, separator) in counts.iter_mut().zip(SEPARATORS) {
                *count += usize::from(byte == separator && !is_quoted);
            }
            before = byte;
        }
        if !is_quoted {
            rows.push(std::mem::take(&mut counts));
        }
    }
    let score = |index: usize| {
        let agreeing = |count: usize| rows.iter().filter(|row| row[index] == count).count();
        let usual = rows.iter().map(|row| row[index]).max_by_key(|&count| agreeing(count))?;
        let (agreeing, having) =
            (agreeing(usual), rows.iter().filter(|row| row[index] > 1).count());
        // Rows may be ragged, but then they all have several fields.
        let is_regular = 8 * agreeing >= 7 * rows.len()
            || (usual > 2 && 2 * agreeing >= rows.len() && 8 * having >= 7 * rows.len());
        // A comma may be a decimal point, so any other separator goes first.
        (usual > 0 && rows.len() > 2 && is_regular).then_some((
            index > 0 && 2 * usual >= rows[0][0],
            usual,
            SEPARATORS[index],
        ))
    };
    (0..SEPARATORS.len()).filter_map(score).max().map(|(_, count, separator)| (separator, count))
}

/// Whether the start of a line has a time of day, or a number as long as a time stamp.
fn has_time(line: &[u8]) -> bool {
    let start = &line[..line.len().min(96)];
    let is_clock = |it: &[u8]| {
        it[2] == b':'
            && it[5] == b':'
            && [0, 1, 3, 4, 6, 7].iter().all(|&at| it[at].is_ascii_digit())
    };
    let is_stamp = |it: &[u8]| it.iter().all(u8::is_ascii_digit);
    start.windows(8).any(is_clock) || start[..start.len().min(32)].windows(6).any(is_stamp)
}

fn is_wordy(lines: &[&[u8]]) -> bool {
    lines.iter().map(|line| line.iter().filter(|&&byte| byte == b' ').count()).sum::<usize>()
        >= 3 * lines.len()
}

/// Whether all lines have the same number of words, and at least half of those are numbers.
fn is_aligned_numbers(stretch: &[u8]) -> bool {
    // Many formats have a few such lines in a row.
    let lines: Vec<_> = stretch.split(|&byte| byte == b'\n').skip(1).take(8 * LINES).collect();
    let count = |line: &[u8]| {
        let words = line.split(|&byte| byte == b' ').filter(|word| !word.is_empty());
        words.fold((0, 0), |(all, numbers), word| {
            (all + 1, numbers + usize::from(word.iter().any(u8::is_ascii_digit)))
        })
    };
    let (words, numbers) = count(lines[0]);
    words > 0
        && 2 * numbers >= words
        && lines[1..lines.len() - 1].iter().all(|line| count(line).0 == words)
}
