//! Reads a list.

use super::digits::MAX_WORDS;
use super::make::{Decimals, Digits, Maker};
use super::style::Style;
use super::text::TextReader;
use crate::codec::DecodeError;
use crate::error::Defect;
use crate::simd::with_simd;
use crate::transform::column::{NoParents, Parents, Reader};
use crate::transform::fields::strings::Span;
use crate::transform::reserve;

/// Where a list goes.
pub struct Target<'a> {
    /// Each entry's place in the text.
    pub entries: &'a mut [Span],
    /// Each entry's first integer, or 0, unless they are text.
    pub numbers: &'a mut [u64],
    pub parents: &'a dyn Parents,
}

/// Reads a list, and says whether it has numbers.
pub fn read(
    reader: &mut Reader<'_>,
    text: &mut TextReader,
    target: Target<'_>,
) -> Result<bool, DecodeError> {
    let style = Style::from_byte(reader.input.byte()?)?;
    match style {
        Style::Text => {
            let (strings, _) = text.take(target.entries.len())?;
            target.entries.iter_mut().zip(strings).for_each(|(entry, string)| *entry = string);
        }
        Style::Quoted => {
            let (strings, bytes) = text.take(target.entries.len())?;
            for (entry, [start, len]) in target.entries.iter_mut().zip(strings) {
                *entry = if len > 0 && bytes[start as usize] == b'"' {
                    [start + 1, len - 1]
                } else {
                    // The terminators on both sides become the quotes. A template precedes all lists.
                    (bytes[start as usize - 1], bytes[(start + len) as usize]) = (b'"', b'"');
                    [start - 1, len + 2]
                };
            }
        }
        Style::Decimal { scale } => read_shaped(&mut Decimals(scale), reader, text, target)?,
        Style::Digits(radix) => read_shaped(&mut Digits::new(radix), reader, text, target)?,
    }
    Ok(!matches!(style, Style::Text | Style::Quoted))
}

fn read_shaped(
    maker: &mut impl Maker,
    reader: &mut Reader<'_>,
    text: &mut TextReader,
    Target { entries, numbers, parents }: Target<'_>,
) -> Result<(), DecodeError> {
    let mut at = text.len;
    let mut ids = reader.scratch.ids.try_take(entries.len())?;
    let count = reader.ids(&NoParents, &mut ids)?;
    let (strings, bytes) = text.take(count)?;
    let mut shapes = Vec::new();
    reserve(&mut shapes, count)?;
    for span in strings {
        shapes.push(maker.shape(bytes, span)?);
    }

    let base = reader.base()?;
    // How many entries take no integer, one, two and so on.
    let mut with_words = [0; MAX_WORDS + 1];
    ids.iter().for_each(|&id| with_words[shapes[id as usize].1] += 1);
    let mut buffers = Vec::with_capacity(MAX_WORDS);
    for index in 1..=MAX_WORDS {
        buffers.push(reader.integers(with_words[index..].iter().sum())?);
    }
    let limit = bytes.len() - TextReader::SLACK;
    numbers.fill(0);
    reader.add_base(base, parents, numbers)?;
    text.len = with_simd!(reader.coder.simd(), simd => {
        let mut sequences: [_; MAX_WORDS] = std::array::from_fn(|index| buffers[index].iter());
        for ((entry, number), &id) in entries.iter_mut().zip(numbers).zip(&ids[..]) {
            let (shape, used) = &shapes[id as usize];
            let mut words = [0; MAX_WORDS];
            for (word, sequence) in words[..*used].iter_mut().zip(&mut sequences) {
                *word = *sequence.next().expect("as many integers as were counted");
            }
            *number = if *used > 0 { words[0].wrapping_add(*number) } else { 0 };
            words[0] = *number;
            let end = maker.make(simd, shape, &words[..*used], bytes, at).filter(|&end| end <= limit)?;
            (*entry, at) = ([at as u32, (end - at) as u32], end);
        }
        Some(at)
    })
    .ok_or(Defect::Length)?;
    buffers.into_iter().rev().for_each(|it| reader.scratch.integers.give(it));
    reader.scratch.ids.give(ids);
    Ok(())
}
