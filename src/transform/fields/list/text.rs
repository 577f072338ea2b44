//! A section's text: its templates, shapes and text values, one string after another.

use crate::bits::varint;
use crate::buffer::Buffer;
use crate::codec::DecodeError;
use crate::error::Defect;
use crate::simd::{SimdLevel, with_simd};
use crate::transform::Coding;
use crate::transform::column::{Reader, Writer};
use crate::transform::fields::section::{TERMINATOR, TEXT_STREAM_LEN};
use crate::transform::fields::strings::{Span, load_padded};
use fearless_simd::prelude::*;

#[derive(Default)]
pub struct TextWriter {
    text: Vec<u8>,
    /// Where each string's terminator is.
    ends: Vec<u32>,
}

impl TextWriter {
    pub fn clear(&mut self) {
        self.text.clear();
        self.ends.clear();
    }

    pub fn bytes(&self) -> &[u8] {
        &self.text
    }

    /// Adds to the string that [`Self::end`] will end.
    #[inline]
    pub fn extend(&mut self, bytes: &[u8]) {
        self.text.extend_from_slice(bytes);
    }

    #[inline]
    pub fn end(&mut self) {
        self.ends.push(self.text.len() as u32);
        self.text.push(TERMINATOR);
    }

    /// Appends the text, and the strings' lengths if terminators cannot tell them.
    pub fn write(&self, writer: &mut Writer<'_>, output: &mut Buffer) {
        output.extend_from_slice(&varint(self.text.len()));
        for stream in self.text.chunks(TEXT_STREAM_LEN) {
            writer.coder.write(stream, Coding::General, output);
        }
        let count = |piece: &[u8]| piece.iter().map(|&it| u8::from(it == TERMINATOR)).sum::<u8>();
        if self.text.chunks(128).map(count).map(usize::from).sum::<usize>() == self.ends.len() {
            return output.push(0);
        }
        output.extend_from_slice(&varint(self.ends.len()));
        let mut start = 0;
        let lens =
            self.ends.iter().map(|&end| (end - std::mem::replace(&mut start, end + 1)).into());
        writer.integers_from(lens, output);
    }
}

/// The text, and after it the strings that lists make from shapes.
#[derive(Default)]
pub struct TextReader {
    pub bytes: Buffer,
    /// How much of `bytes` is in use.
    pub len: usize,
    /// Where each string starts, and then where one more would.
    starts: Buffer<u32>,
    taken: usize,
}

impl TextReader {
    /// The room after the last byte that can be used, for copies of a fixed length.
    pub const SLACK: usize = 128;

    /// Reads a text of at most `max_len` bytes and `max_strings`, and leaves room for `made` more bytes.
    pub fn read(
        &mut self,
        reader: &mut Reader<'_>,
        (max_len, max_strings): (usize, usize),
        made: usize,
    ) -> Result<(), DecodeError> {
        (self.len, self.taken) = (reader.count(1..=max_len)?, 0);
        self.bytes.clear();
        let text = &mut self.bytes.try_resize(self.len + made + Self::SLACK)?[..self.len];
        for stream in text.chunks_mut(TEXT_STREAM_LEN) {
            reader.coder.read(&mut reader.input, stream)?;
        }
        let max_strings = max_strings.min(self.len);
        self.starts.clear();
        let starts = self.starts.try_resize(max_strings + 1 + 64)?;
        starts[0] = 0;
        let count = match reader.count(0..=max_strings)? {
            0 => find_terminators(text, &mut starts[1..], reader.coder.simd())?,
            count => {
                let lens = reader.integers(count)?;
                let mut end = 0u64;
                for (start, &len) in starts[1..].iter_mut().zip(&lens[..]) {
                    end = end.saturating_add(len).saturating_add(1);
                    *start = end.min(u32::MAX.into()) as u32;
                }
                reader.scratch.integers.give(lens);
                count
            }
        };
        self.starts.truncate(count + 1);
        if self.starts[count] as usize == self.len { Ok(()) } else { Err(Defect::Length.into()) }
    }

    /// The next `count` strings, and all bytes.
    pub fn take(
        &mut self,
        count: usize,
    ) -> Result<(impl Iterator<Item = Span>, &mut [u8]), Defect> {
        let starts = self.starts.get(self.taken..=self.taken + count).ok_or(Defect::Length)?;
        self.taken += count;
        Ok((starts.windows(2).map(|pair| [pair[0], pair[1] - pair[0] - 1]), &mut self.bytes[..]))
    }

    /// Puts `glue` in front of each of `strings`, and says so, if there is room and they are short.
    pub fn prefix(&mut self, glue: Span, strings: &mut [Span]) -> bool {
        const SHORT: usize = TextReader::SLACK / 2;
        let (bytes, glue_len) = (&mut self.bytes[..], glue[1] as usize);
        let longest = strings.iter().map(|it| it[1] as usize).max().unwrap_or(0);
        let fits = glue_len + longest <= SHORT
            && self.len + strings.len() * (glue_len + longest) + Self::SLACK <= bytes.len();
        for [start, len] in strings.iter_mut().filter(|_| fits) {
            bytes.copy_within(glue[0] as usize..glue[0] as usize + SHORT, self.len);
            bytes.copy_within(*start as usize..*start as usize + SHORT, self.len + glue_len);
            (*start, *len) = (self.len as u32, glue[1] + *len);
            self.len += *len as usize;
        }
        fits
    }

    /// Checks that every string was taken.
    pub fn finish(&self) -> Result<(), Defect> {
        if self.taken + 1 == self.starts.len() { Ok(()) } else { Err(Defect::Length) }
    }
}

/// Writes the place after each terminator, and returns their number.
fn find_terminators(text: &[u8], places: &mut [u32], simd: SimdLevel) -> Result<usize, Defect> {
    with_simd!(simd, simd => {
        let mut count = 0;
        for at in (0..text.len()).step_by(64) {
            let bytes = load_padded(simd, text, at);
            let mut found = bytes.simd_eq(TERMINATOR).to_bitmask();
            let room = places.get_mut(count..count + 64).ok_or(Defect::Length)?;
            count += found.count_ones() as usize;
            for place in &mut room[..found.count_ones() as usize] {
                *place = at as u32 + found.trailing_zeros() + 1;
                found &= found - 1;
            }
        }
        Ok(count)
    })
}
