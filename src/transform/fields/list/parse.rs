//! Chooses a list's style, and splits its strings into shapes and integers.

use super::decimal::{Notation, Number};
use super::digits::MAX_WORDS;
use super::style::{MAX_SCALE, Radix, Style};
use crate::transform::column::{Bits, Entries, Sample, flag_bits};
use crate::transform::fields::section::MARK;
use crate::transform::fields::strings::{Span, StringSet, slice};

/// A shorter list is text: shapes and integers would cost more than they save.
const FEWEST_SHAPED: usize = 6;
/// How many strings the style is chosen from.
const SAMPLED: usize = 24;

/// A dictionary, ready to be written in any order.
pub struct List<'a> {
    pub(super) text: &'a [u8],
    pub(super) entries: &'a [Span],
    pub style: Style,
    pub(super) shaped: Shaped,
}

/// The entries as shapes and integers.
#[derive(Default)]
pub(super) struct Shaped {
    pub shapes: StringSet,
    /// How many integers each shape has.
    pub shape_words: Vec<u8>,
    /// Each entry's shape.
    pub ids: Vec<u32>,
    /// Each entry's first integer, its second, and so on; 0 where it has none.
    pub words: Vec<Vec<u64>>,
    sort_keys: Vec<u64>,
}

impl<'a> List<'a> {
    /// With `is_reused`, entries come often enough for sorting to be worth a thought.
    pub fn new(text: &'a [u8], entries: &'a [Span], is_reused: bool) -> Self {
        let values = entries.iter().map(|&span| slice(text, span));
        let sample: Vec<&[u8]> = values.clone().step_by((entries.len() / SAMPLED) | 1).collect();
        let shaped = |style| Some((style, Shaped::new(values.clone(), style)?));
        let (style, mut shaped) = Some(&sample)
            .filter(|_| entries.len() >= FEWEST_SHAPED)
            .and_then(|sample| best_style(sample))
            .and_then(shaped)
            .map(|(style, it)| {
                // The sample may have missed that many entries do not fit.
                let has_misfits =
                    matches!(style, Style::Decimal { .. } | Style::Digits(Radix::Clock { .. }))
                        && 8 * it.shapes.len() > entries.len() + 64;
                let digits = has_misfits.then(|| shaped(Style::Digits(Radix::Ten))).flatten();
                digits.filter(|other| other.1.shapes.len() < it.shapes.len()).unwrap_or((style, it))
            })
            .unwrap_or_else(|| {
                let quoted = sample.iter().filter(|it| it.starts_with(b"\"")).count();
                (
                    if 2 * quoted > sample.len() { Style::Quoted } else { Style::Text },
                    Shaped::default(),
                )
            });
        if is_reused && !shaped.words.is_empty() {
            let is_number = |it: &&&[u8]| {
                Number::first_in(it, MAX_SCALE)
                    .is_some_and(|number| number.place.end + 1 >= it.len())
            };
            shaped.sort_keys = if 2 * sample.iter().filter(is_number).count() > sample.len()
                && !matches!(style, Style::Digits(Radix::LowerHex | Radix::UpperHex))
            {
                values
                    .map(|it| {
                        Number::first_in(it, MAX_SCALE).map_or(i64::MIN, |it| it.sort_key()) as u64
                    })
                    .collect()
            } else {
                shaped.words[0].clone()
            };
        }
        Self { text, entries, style, shaped }
    }
}

/// The style that leaves the fewest shapes, if they are few and take a good part of the strings away.
fn best_style(sample: &[&[u8]]) -> Option<Style> {
    if 2 * sample.iter().filter(|it| it.iter().any(u8::is_ascii_digit)).count() < sample.len() {
        return None;
    }
    let has = |letters: std::ops::RangeInclusive<u8>| {
        let is_in_number = |pair: &[u8]| letters.contains(&pair[0]) && pair[1].is_ascii_digit();
        sample.iter().any(|value| value.windows(2).any(is_in_number))
    };
    let styles = [
        Radix::clock_of(sample[sample.len() / 2]).map(Style::Digits),
        decimal_scale(sample).map(|scale| Style::Decimal { scale }),
        Some(Style::Digits(Radix::Ten)),
        has(b'a'..=b'f').then_some(Style::Digits(Radix::LowerHex)),
        has(b'A'..=b'F').then_some(Style::Digits(Radix::UpperHex)),
    ];
    let mut best = None;
    for style in styles.into_iter().flatten() {
        let mut shapes = Shaped::new(sample.iter().copied(), style)?.shapes.len();
        // What floats add to a decimal makes shapes of its own, but far fewer than digits would cost.
        if matches!(style, Style::Decimal { .. }) {
            let numbers = sample.iter().filter_map(|it| Number::first_in(it, MAX_SCALE));
            shapes -= numbers.filter(|it| it.meant_places() < it.places).count().min(shapes - 1);
        }
        if best.is_none_or(|(_, fewest)| shapes < fewest) {
            best = Some((style, shapes));
        }
        if shapes <= 1 + sample.len() / 16 {
            break;
        }
    }
    best.filter(|&(_, shapes)| 3 * shapes <= 2 * sample.len()).map(|(style, _)| style)
}

/// The most decimal places in `sample`, unless the zeros that fill the others up would cost more
/// than saying where each one's point is.
fn decimal_scale(sample: &[&[u8]]) -> Option<u8> {
    let places =
        || sample.iter().filter_map(|it| Some(Number::first_in(it, MAX_SCALE)?.meant_places()));
    let scale = places().max()?;
    let filled: usize = places().map(|it| usize::from(scale.saturating_sub(it))).sum();
    (filled <= sample.len()).then_some(scale)
}

impl Shaped {
    /// `None` if a value has a byte that shapes cannot hold.
    fn new<'a>(values: impl ExactSizeIterator<Item = &'a [u8]>, style: Style) -> Option<Self> {
        let (mut it, count) = (Self::default(), values.len());
        it.ids.reserve(count);
        let (mut shape, mut notation) = (Vec::new(), Notation::PLAIN);
        for value in values {
            if value.iter().fold(false, |found, &byte| found | (byte == MARK)) {
                return None;
            }
            let split = match style {
                Style::Digits(radix) => radix.split(value, &mut shape),
                Style::Decimal { scale } => Number::first_in(value, scale).and_then(|number| {
                    let mut words = [0; MAX_WORDS];
                    words[0] = number.scaled(scale)? as u64;
                    notation = number.notation(notation);
                    shape.clear();
                    shape.extend_from_slice(&value[..number.place.start]);
                    shape.extend_from_slice(&notation.spot());
                    shape.extend_from_slice(&value[number.place.end..]);
                    Some((words, 1))
                }),
                Style::Text | Style::Quoted => None,
            };
            let (words, used) = split.unwrap_or_default();
            let id = it.shapes.add(if used == 0 { value } else { &shape });
            if id as usize == it.shape_words.len() {
                it.shape_words.push(used as u8);
            }
            while it.words.len() < used {
                let mut earlier = Vec::with_capacity(count);
                earlier.resize(it.ids.len(), 0);
                it.words.push(earlier);
            }
            for (index, column) in it.words.iter_mut().enumerate() {
                column.push(words[index]);
            }
            it.ids.push(id);
        }
        Some(it)
    }
}

impl Entries for List<'_> {
    fn sort_keys(&self) -> Option<&[u64]> {
        Some(&self.shaped.sort_keys[..]).filter(|keys| !keys.is_empty())
    }

    fn numbers(&self) -> &[u64] {
        self.shaped.words.first().map_or(&[], Vec::as_slice)
    }

    fn bits(&self, order: &[u32]) -> Option<Bits> {
        let Shaped { shapes, ids, words, .. } = &self.shaped;
        let bits_to_name_shape = shapes.len().min(16).checked_ilog2()? as usize;
        let word_bits = |(index, words): (usize, &Vec<u64>)| {
            // An entry without this integer counts as a near one that has it.
            let has_it = |entry: &&u32| {
                usize::from(self.shaped.shape_words[ids[**entry as usize] as usize]) > index
            };
            let near = |at: usize| order[at..].iter().take(8).find(has_it).unwrap_or(&order[at]);
            Sample::of(order.len(), |at| words[*near(at) as usize]).bits()
        };
        let start = &order[..order.len().min(512)];
        let changes =
            start.windows(2).filter(|it| ids[it[0] as usize] != ids[it[1] as usize]).count();
        let shape_bits = flag_bits(changes, start.len()) + (changes * bits_to_name_shape) as Bits;
        Some(
            shape_bits * order.len() as Bits / start.len() as Bits
                + words.iter().enumerate().map(word_bits).sum::<Bits>(),
        )
    }
}
