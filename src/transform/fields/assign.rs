//! Decides which column each spot of each template belongs to.
//!
//! A spot gets a narrow key and a broad one. Spots with the same narrow key share a column. A column
//! costs some bytes of its own, so rare ones are pooled: first by their broad key, then all together.

use super::cut::{Cut, Kind};
use super::section::MAX_COLUMNS;
use super::strings::{combine, hash};
use crate::transform::column::Interner;

/// A column with fewer values is pooled.
const RARE: u32 = 24;
const POOL: u64 = 0;

/// Where a value goes.
#[derive(Clone, Copy)]
pub struct Spot {
    /// The length of the glue before it.
    pub glue_len: u32,
    /// From 1 on.
    pub column: u32,
}

/// One template's spots, and the length of the glue after the last.
#[derive(Clone)]
pub struct Form {
    pub spots: std::ops::Range<usize>,
    pub tail_len: u32,
}

#[derive(Default)]
pub struct Assignment {
    pub forms: Vec<Form>,
    pub spots: Vec<Spot>,
    /// How many values each column has. Column 0 has the records.
    pub column_lens: Vec<usize>,
}

/// A spot in the first record of its template.
#[derive(Clone, Copy)]
struct Example<'a> {
    glue: &'a [u8],
    value: &'a [u8],
}

impl Assignment {
    pub fn new(text: &[u8], cut: &Cut, kind: Kind) -> Self {
        let mut it = Self::default();
        let (mut keys, mut weights, mut examples) = (Vec::new(), Vec::new(), Vec::new());
        for (template, used) in (0..).zip(&cut.uses) {
            examples.clear();
            examples.extend(
                cut.first_record(text, template).map(|(glue, value)| Example { glue, value }),
            );
            let tail = examples.pop().expect("glue after the last spot").glue;
            it.spots.extend(
                examples.iter().map(|it| Spot { glue_len: it.glue.len() as u32, column: 0 }),
            );
            it.forms.push(Form { spots: keys.len()..it.spots.len(), tail_len: tail.len() as u32 });
            match kind {
                Kind::Table { .. } => table_keys(examples.len(), &mut keys),
                Kind::Json => json_keys(&examples, tail, &mut keys),
                Kind::Log => log_keys(&examples, &mut keys),
            }
            weights.resize(keys.len(), used.records);
        }
        it.pool_rare_columns(&keys, &weights, cut.records.len());
        it
    }

    fn pool_rare_columns(&mut self, keys: &[[u64; 2]], weights: &[u32], records: usize) {
        let mut chosen: Vec<u64> = keys.iter().map(|key| key[0]).collect();
        let mut ids = vec![0; keys.len()];
        for round in 0..2 {
            let mut lens = vec![0; Interner::number(&chosen, &mut ids).len()];
            ids.iter().zip(weights).for_each(|(&id, weight)| lens[id as usize] += weight);
            for ((chosen, key), &id) in chosen.iter_mut().zip(keys).zip(&ids) {
                if lens[id as usize] < RARE {
                    *chosen = if round == 0 { key[1] } else { POOL };
                }
            }
        }
        self.column_lens = vec![0; Interner::number(&chosen, &mut ids).len().min(MAX_COLUMNS) + 1];
        self.column_lens[0] = records;
        for ((spot, id), &weight) in self.spots.iter_mut().zip(ids).zip(weights) {
            spot.column = (id + 1).min(MAX_COLUMNS as u32);
            self.column_lens[spot.column as usize] += weight as usize;
        }
    }
}

/// A field's place in its line. A line of one field is a title or a blank, if others have more.
fn table_keys(fields: usize, keys: &mut Vec<[u64; 2]>) {
    keys.extend((0..fields as u64).map(|place| [if fields == 1 { POOL } else { place + 1 }; 2]));
}

/// The last JSON key in `glue`, and what precedes it.
pub fn last_json_key(glue: &[u8]) -> Option<(&[u8], &[u8])> {
    let mut pieces = glue.rsplitn(3, |&byte| byte == b'"').skip(1);
    pieces.next().zip(pieces.next())
}

/// A value's key, within its object's key. The items of a short array differ by place, as those of
/// a point do; so do those of a longer one without a key, which is a row.
fn json_keys(examples: &[Example<'_>], tail: &[u8], keys: &mut Vec<[u64; 2]>) {
    let mut outer = 0;
    let members =
        examples.chunk_by(|_, next| !next.glue.contains(&b'"') && !next.glue.contains(&b'['));
    for items in members {
        let name = last_json_key(items[0].glue).map(|(name, before)| {
            if before.contains(&b'{') {
                let opener = last_json_key(before).filter(|_| !before.contains(&b'['));
                outer = opener.map_or(0, |(name, _)| hash(name));
            }
            hash(name)
        });
        let longest = if name.is_none() && tail.contains(&b']') { 128 } else { 4 };
        let broad = name.unwrap_or(items.len() as u64);
        for place in 0..items.len() {
            let place = if items.len() <= longest { place as u64 } else { 0 };
            keys.push([combine(combine(broad, outer), place), broad]);
        }
    }
}

/// Ids, addresses and times go by their pattern, so that one which comes in several messages is
/// stored once. Other values go by the words before them, or else by the value before them.
fn log_keys(examples: &[Example<'_>], keys: &mut Vec<[u64; 2]>) {
    let mut before = 0;
    for (place, &Example { glue, value }) in examples.iter().enumerate() {
        let (pattern, parts) = pattern_of(value);
        let words = glue.trim_ascii_end();
        let key = if place == 0 {
            combine(pattern, 1)
        } else if value.len() >= 7 && (parts > 2 || value.len() >= 16) {
            pattern
        } else if words.iter().any(u8::is_ascii_alphabetic) {
            let last_words = words.rsplitn(3, |&byte| byte == b' ').take(2);
            last_words.fold(2, |key, word| combine(key, hash(word)))
        } else {
            combine(before, hash(words.trim_ascii_start()))
        };
        keys.push([key, combine(pattern, 3)]);
        before = key;
    }
}

/// A hash of a value's punctuation and of the words in it that are no numbers, and how many parts
/// it has.
fn pattern_of(value: &[u8]) -> (u64, usize) {
    let (mut pattern, mut parts) = (0, 0);
    for part in value.split_inclusive(|byte| !byte.is_ascii_alphanumeric()) {
        let (&last, rest) = part.split_last().expect("no part is empty");
        let (word, mark) = if last.is_ascii_alphanumeric() { (part, 0) } else { (rest, last) };
        if !word.is_empty() {
            let is_number =
                word.iter().any(u8::is_ascii_digit) || word.iter().all(u8::is_ascii_hexdigit);
            let class = if is_number { u64::from(word.len() >= 16) } else { hash(word) };
            (pattern, parts) = (combine(pattern ^ u64::from(mark), class), parts + 1);
        }
    }
    (pattern, parts)
}
