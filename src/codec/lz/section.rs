//! Splits sequences into byte streams, and codes those.

use super::sequence::{
    EXTRA_MAX, FAR_LEAD, LITERALS_MAX, MATCH_MAX, MAX_SEQUENCES, MIN_MATCH, NEW_OFFSET,
    RecentOffsets, Sequence, offset_bytes, token,
};
use crate::bits::varint;
use crate::buffer::Buffer;
use crate::codec::simd::with_simd;
use crate::codec::{SimdLevel, huffman};

/// Literals up to this long are copied as one vector, whatever their length.
const WIDE_COPY: usize = 32;
/// The streams that have at most one byte for each sequence.
const FIELD_STREAMS: usize = 7;

/// Writes a block's sections.
pub struct SectionWriter<'a> {
    /// What the sections so far do not cover.
    rest: &'a [u8],
    recent: RecentOffsets,
    simd: SimdLevel,
    huffman: &'a mut huffman::Scratch,
    streams: &'a mut Buffer,
    payload: &'a mut Buffer,
}

impl<'a> SectionWriter<'a> {
    pub fn new(
        data: &'a [u8],
        simd: SimdLevel,
        huffman: &'a mut huffman::Scratch,
        streams: &'a mut Buffer,
        payload: &'a mut Buffer,
    ) -> Self {
        Self { rest: data, recent: RecentOffsets::START, simd, huffman, streams, payload }
    }

    /// Writes one section. If it is not full it is the last, and takes the block's last literals.
    pub fn write(&mut self, sequences: &[Sequence]) {
        let room =
            self.streams.resize(FIELD_STREAMS * sequences.len() + self.rest.len() + WIDE_COPY);
        let (fields, literals) = room.split_at_mut(FIELD_STREAMS * sequences.len());
        let (mut long_lengths, mut recent, mut rest) = (Vec::new(), self.recent, self.rest);
        let (fields, mut literal_len) = with_simd!(self.simd, _ => (
            split_fields(sequences, &mut recent, fields, &mut long_lengths),
            gather_literals(sequences, &mut rest, literals),
        ));
        if sequences.len() < MAX_SEQUENCES {
            literals[literal_len..][..rest.len()].copy_from_slice(rest);
            literal_len += std::mem::take(&mut rest).len();
        }
        (self.recent, self.rest) = (recent, rest);

        self.payload.extend_from_slice(&varint(sequences.len()));
        self.payload.extend_from_slice(&varint(literal_len));
        for stream in fields.into_iter().chain([&literals[..literal_len]]) {
            huffman::encode_stream(stream, self.simd, self.huffman, self.payload);
        }
        self.payload.extend_from_slice(&long_lengths);
    }

    /// Writes the literals that no section has taken.
    pub fn finish(mut self) {
        if !self.rest.is_empty() {
            self.write(&[]);
        }
    }
}

/// A stream that is written without branches: every byte is stored, and only some are kept.
struct Stream<'a> {
    bytes: &'a mut [u8],
    len: usize,
}

impl<'a> Stream<'a> {
    #[inline(always)]
    fn push_if(&mut self, keep: bool, byte: u8) {
        self.bytes[self.len] = byte;
        self.len += usize::from(keep);
    }

    /// Stores the part of a length that did not fit its token, if `excess` is not negative.
    #[inline(always)]
    fn push_extra(&mut self, excess: i32, long_lengths: &mut Vec<u8>) {
        let mut extra = excess as u8;
        if excess >= EXTRA_MAX.into() {
            long_lengths.extend_from_slice(&varint(excess as usize - usize::from(EXTRA_MAX)));
            extra = EXTRA_MAX;
        }
        self.push_if(excess >= 0, extra);
    }

    fn into_slice(self) -> &'a [u8] {
        &self.bytes[..self.len]
    }
}

#[inline(always)]
fn split_fields<'a>(
    sequences: &[Sequence],
    recent: &mut RecentOffsets,
    mut room: &'a mut [u8],
    long_lengths: &mut Vec<u8>,
) -> [&'a [u8]; FIELD_STREAMS] {
    let [
        tokens,
        mut literal_extras,
        mut match_extras,
        mut leads,
        mut near_lows,
        mut far_middles,
        mut far_lows,
    ] = std::array::from_fn(|_| Stream {
        bytes: room.split_off_mut(..sequences.len()).expect("room"),
        len: 0,
    });
    for (sequence, token_byte) in sequences.iter().zip(tokens.bytes.iter_mut()) {
        let Sequence { literal_len, match_len, offset } = *sequence;
        let source = recent.add(offset);
        *token_byte = token(literal_len, source, match_len);
        literal_extras.push_extra(literal_len as i32 - i32::from(LITERALS_MAX), long_lengths);
        match_extras
            .push_extra(match_len as i32 - i32::from(MATCH_MAX) - MIN_MATCH as i32, long_lengths);
        let [lead, middle, low] = offset_bytes(offset);
        let (is_new, is_far) = (source == NEW_OFFSET, lead >= FAR_LEAD);
        leads.push_if(is_new, lead);
        near_lows.push_if(is_new & !is_far, low);
        far_middles.push_if(is_new & is_far, middle);
        far_lows.push_if(is_new & is_far, low);
    }
    let tokens = Stream { len: sequences.len(), ..tokens };
    [tokens, literal_extras, match_extras, leads, near_lows, far_middles, far_lows]
        .map(Stream::into_slice)
}

/// Copies the sequences' literals from the front of `data` to `literals`, and returns their number.
#[inline(always)]
fn gather_literals(sequences: &[Sequence], data: &mut &[u8], literals: &mut [u8]) -> usize {
    let (mut rest, mut gathered) = (*data, 0);
    for sequence in sequences {
        let len = sequence.literal_len as usize;
        match rest.first_chunk::<WIDE_COPY>() {
            Some(wide) if len <= WIDE_COPY => {
                literals[gathered..][..WIDE_COPY].copy_from_slice(wide)
            }
            _ => literals[gathered..][..len].copy_from_slice(&rest[..len]),
        }
        gathered += len;
        rest = &rest[len + sequence.match_len as usize..];
    }
    *data = rest;
    gathered
}
