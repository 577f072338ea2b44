//! Splits sequences into byte streams, and codes those.
//!
//! Every field is worked out for 64 sequences at once, and one vector compression for each stream
//! drops the bytes that a sequence does not need.

use fearless_simd::prelude::*;
use fearless_simd::{mask8x64, u8x64};

use super::sequence::{
    Batch, EXTRA_MAX, FAR_LEAD, LITERALS_MAX, LONG_MATCH, MATCH_MAX, MATCH_SHIFT, MAX_SEQUENCES,
    MIN_MATCH, NEW_OFFSET, PART_LEN, RecentOffsets, SOURCE_SHIFT, has_bits, offset_bytes, token,
};
use crate::bits::varint;
use crate::buffer::Buffer;
use crate::codec::huffman;
use crate::simd::SimdLevel;
use crate::simd::with_simd;

const STEP: usize = 64;
/// Literals up to this long are copied as one vector, whatever their length.
const WIDE_COPY: usize = 32;
/// The streams that have at most one byte for each sequence.
const FIELD_STREAMS: usize = 7;

/// Writes a block's sections.
pub struct SectionWriter<'a> {
    data: &'a [u8],
    /// How much of `data` the sequences so far cover.
    done: usize,
    pub recent: RecentOffsets,
    /// In the order in which they are stored; [`Self::split_fields`] names them.
    fields: [Stream<'a>; FIELD_STREAMS],
    literals: Stream<'a>,
    long_lengths: Vec<u8>,
    /// How many sequences and literals have been written.
    pub items: usize,
    simd: SimdLevel,
    huffman: &'a mut huffman::Scratch,
    payload: &'a mut Buffer,
}

/// Has room for a whole vector after its last byte.
struct Stream<'a> {
    room: &'a mut [u8],
    len: usize,
}

impl Stream<'_> {
    #[inline(always)]
    fn extend_if<S: Simd>(&mut self, keep: mask8x64<S>, bytes: u8x64<S>) {
        bytes.compress(keep).store_slice(&mut self.room[self.len..][..STEP]);
        self.len += keep.to_bitmask().count_ones() as usize;
    }
}

impl<'a> SectionWriter<'a> {
    pub fn new(
        data: &'a [u8],
        simd: SimdLevel,
        huffman: &'a mut huffman::Scratch,
        streams: &'a mut Buffer,
        payload: &'a mut Buffer,
    ) -> Self {
        // A sequence covers at least a match, and no section outlasts its part.
        let field_len = MAX_SEQUENCES.min(data.len() / MIN_MATCH) + STEP;
        let literals_len = data.len().min(PART_LEN) + WIDE_COPY;
        let mut room = streams.resize(FIELD_STREAMS * field_len + literals_len);
        let fields = std::array::from_fn(|_| Stream {
            room: room.split_off_mut(..field_len).expect("room"),
            len: 0,
        });
        let (literals, recent) = (Stream { room, len: 0 }, RecentOffsets::START);
        Self {
            data,
            done: 0,
            recent,
            fields,
            literals,
            long_lengths: Vec::new(),
            items: 0,
            simd,
            huffman,
            payload,
        }
    }

    pub fn add(&mut self, batch: &Batch) {
        if self.sequence_count() + batch.len > MAX_SEQUENCES {
            self.write_section();
        }
        with_simd!(self.simd, simd => {
            let sources = self.take_literals_and_offsets(batch);
            for start in (0..batch.len.min(Batch::CAPACITY)).step_by(STEP) {
                self.split_fields(simd, batch, &sources, start);
            }
        });
    }

    /// Ends the section, as each part of the block must, with the bytes from the last match up to `end` as literals.
    pub fn finish_at(&mut self, end: usize) {
        let rest = &self.data[self.done..end];
        self.literals.room[self.literals.len..][..rest.len()].copy_from_slice(rest);
        (self.literals.len, self.done) = (self.literals.len + rest.len(), end);
        self.write_section();
    }

    fn sequence_count(&self) -> usize {
        let [tokens, ..] = &self.fields;
        tokens.len
    }

    fn write_section(&mut self) {
        self.items += self.sequence_count() + self.literals.len;
        self.payload.extend_from_slice(&varint(self.sequence_count()));
        self.payload.extend_from_slice(&varint(self.literals.len));
        for Stream { room, len } in self.fields.iter_mut().chain([&mut self.literals]) {
            huffman::encode_stream_or_runs(
                &room[..std::mem::take(len)],
                self.simd,
                self.huffman,
                self.payload,
            );
        }
        self.payload.extend_from_slice(&self.long_lengths);
        self.long_lengths.clear();
    }

    /// The work in which each sequence depends on the last. Returns the offsets' sources.
    #[inline(always)]
    fn take_literals_and_offsets(&mut self, batch: &Batch) -> [u8; Batch::CAPACITY] {
        let mut sources = [0; Batch::CAPACITY];
        let (mut rest, mut recent) = (&self.data[self.done..], self.recent);
        let total = self.literals.room.len();
        let mut room = &mut self.literals.room[self.literals.len..];
        for (sequence, source) in batch.sequences().zip(&mut sources) {
            *source = recent.add(sequence.offset);
            let len = sequence.literal_len as usize;
            match rest.first_chunk::<WIDE_COPY>() {
                Some(wide) if len <= WIDE_COPY => room[..WIDE_COPY].copy_from_slice(wide),
                _ => room[..len].copy_from_slice(&rest[..len]),
            }
            (room, rest) = (&mut room[len..], &rest[len + sequence.match_len as usize..]);
        }
        self.literals.len = total - room.len();
        (self.done, self.recent) = (self.data.len() - rest.len(), recent);
        sources
    }

    #[inline(always)]
    fn split_fields<S: Simd>(
        &mut self,
        simd: S,
        batch: &Batch,
        sources: &[u8; Batch::CAPACITY],
        start: usize,
    ) {
        let (literal_lens, match_lens) =
            (&batch.literal_lens[start..][..STEP], &batch.match_lens[start..][..STEP]);
        let (offsets, sources) = (&batch.offsets[start..][..STEP], &sources[start..][..STEP]);
        let extra = |len: u32, from: u32| len.saturating_sub(from).min(EXTRA_MAX.into()) as u8;
        let [mut tokens, mut literal_extras, mut match_extras, mut leads, mut middles, mut lows] =
            [[0; STEP]; 6];
        for at in 0..STEP {
            tokens[at] = token(literal_lens[at], sources[at], match_lens[at]);
            literal_extras[at] = extra(literal_lens[at], LITERALS_MAX.into());
            match_extras[at] = extra(match_lens[at], LONG_MATCH);
            [leads[at], middles[at], lows[at]] = offset_bytes(offsets[at]);
        }
        let load = |bytes: &[u8; STEP]| u8x64::from_slice(simd, bytes);
        let (tokens, leads, lows) = (load(&tokens), load(&leads), load(&lows));
        let (literal_extras, match_extras) = (load(&literal_extras), load(&match_extras));

        let real = mask8x64::from_bitmask(simd, u64::MAX >> (STEP - (batch.len - start).min(STEP)));
        let is_new = real & has_bits(tokens, NEW_OFFSET << SOURCE_SHIFT);
        let is_far = is_new & has_bits(leads, FAR_LEAD);
        let has_literal_extra = real & has_bits(tokens, LITERALS_MAX);
        let has_match_extra = real & has_bits(tokens, MATCH_MAX << MATCH_SHIFT);
        let [
            to_tokens,
            to_literal_extras,
            to_match_extras,
            to_leads,
            to_near_lows,
            to_far_middles,
            to_far_lows,
        ] = &mut self.fields;
        to_tokens.extend_if(real, tokens);
        to_literal_extras.extend_if(has_literal_extra, literal_extras);
        to_match_extras.extend_if(has_match_extra, match_extras);
        to_leads.extend_if(is_new, leads);
        to_near_lows.extend_if(is_new & !is_far, lows);
        to_far_middles.extend_if(is_far, load(&middles));
        to_far_lows.extend_if(is_far, lows);

        let mut long = (real & literal_extras.max(match_extras).simd_eq(EXTRA_MAX)).to_bitmask();
        while long != 0 {
            let at = long.trailing_zeros() as usize;
            for (len, from) in
                [(literal_lens[at], LITERALS_MAX.into()), (match_lens[at], LONG_MATCH)]
            {
                if let Some(rest) = len.checked_sub(from + u32::from(EXTRA_MAX)) {
                    self.long_lengths.extend_from_slice(&varint(rest as usize));
                }
            }
            long &= long - 1;
        }
    }
}
