//! The forward transform. Ilya Grebnov's libsais sorts the suffixes, in linear time.
//!
//! The text is taken to end in a mark that sorts before every byte, so sorting its rotations is
//! sorting its suffixes. Row 0 is the rotation that starts with the mark.

use libsais::{BwtConstruction, SuffixArrayConstruction};

use crate::bits::ByteReader;
use crate::error::Defect;

/// A text is cut into at most this many pieces, which the decoder restores side by side.
pub(super) const MAX_CHAINS: usize = 64;
const MIN_STRIDE: usize = 1 << 15;

/// Where the decoder's walks begin and end.
pub(super) struct Chains {
    /// The length of every piece but the last.
    pub stride: usize,
    /// For each piece, the row of the rotation that starts with it.
    pub rows: Vec<u32>,
}

impl Chains {
    fn stride(text_len: usize) -> usize {
        (text_len.next_power_of_two() / MAX_CHAINS).max(MIN_STRIDE)
    }

    pub fn read(fields: &mut ByteReader<'_>, text_len: usize) -> Result<Self, Defect> {
        let stride = Self::stride(text_len);
        let rows = (0..text_len.div_ceil(stride)).map(|_| match fields.varint()? {
            row if (1..=text_len).contains(&row) => Ok(row as u32),
            _ => Err(Defect::Offset),
        });
        Ok(Self { stride, rows: rows.collect::<Result<_, _>>()? })
    }
}

/// Replaces `text` with its last column, less the mark, and returns [`Chains::rows`].
/// `words` is at least as long as `text`.
pub(super) fn transform(text: &mut [u8], words: &mut [u32]) -> Vec<i32> {
    let stride = Chains::stride(text.len()) as i32;
    let sorted = BwtConstruction::replace_text(text)
        .with_borrowed_temporary_array_buffer(bytemuck::cast_slice_mut::<_, i32>(words))
        .single_threaded()
        .with_aux_indices(stride.into())
        .run();
    sorted.expect("memory to sort a block").aux_indices().to_vec()
}

/// The whole table of sorted rotations, for showing the transform of a short text.
pub struct Rotations {
    /// Where in the text each row starts. The first is the text's length: the end mark.
    pub starts: Vec<usize>,
    /// The last byte of each row, without the mark, which ends the row that starts at 0.
    pub last_column: Vec<u8>,
}

impl Rotations {
    /// Sorts the rotations of `text` as the codec does.
    pub fn of(text: &[u8]) -> Self {
        let suffixes = SuffixArrayConstruction::for_text(text).in_owned_buffer32();
        let suffixes = suffixes.single_threaded().run().expect("memory to sort a text").into_vec();
        let starts = suffixes.into_iter().map(|start| start as usize);
        let mut last_column = text.to_vec();
        if !text.is_empty() {
            transform(&mut last_column, &mut vec![0; text.len()]);
        }
        Self { starts: std::iter::once(text.len()).chain(starts).collect(), last_column }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn banana_sorts_as_in_the_textbook() {
        let rotations = Rotations::of(b"banana");
        assert_eq!(rotations.starts, [6, 5, 3, 1, 0, 4, 2]);
        assert_eq!(rotations.last_column, b"annbaa");
        assert_eq!(transform(&mut b"banana".to_owned(), &mut [0; 6]), [4]);
        assert_eq!(Rotations::of(b"").starts, [0]);
    }
}
