//! Restores a block from its sections.
//!
//! The Huffman passes yield plain byte streams. Vector instructions then line those up with their
//! tokens, 64 sequences at a time, so the copy loop has no stream cursors and no branch on a token.
//! It copies whole vectors, whose excess the next sequence overwrites.

use fearless_simd::prelude::*;
use fearless_simd::{mask8x64, u8x64};

use super::sequence::{
    EXTRA_MAX, FAR_FROM, FAR_LEAD, LITERALS_MAX, MATCH_MAX, MATCH_SHIFT, MAX_SEQUENCES, MIN_MATCH,
    NEW_OFFSET, RecentOffsets, SOURCE_SHIFT, has_bits,
};
use crate::bits::ByteReader;
use crate::codec::copy::repeat_from;
use crate::codec::{DecodeError, Workspace, huffman};
use crate::error::Defect;
use crate::simd::SimdLevel;
use crate::simd::with_simd;

/// How many sequences are lined up at once. Every stream is followed by this much slack.
const BATCH: usize = 64;
const LITERAL_COPY: usize = 32;
const MATCH_COPY: usize = 32;

pub fn decode(
    payload: &[u8],
    output: &mut [u8],
    workspace: &mut Workspace,
) -> Result<(), DecodeError> {
    let Workspace { simd, huffman, streams, .. } = workspace;
    let mut input = ByteReader::new(payload);
    let (mut done, mut recent) = (0, RecentOffsets::START);
    while done < output.len() {
        let (sequences, literals) = (input.varint()?, input.varint()?);
        let least_output = sequences.saturating_mul(MIN_MATCH).saturating_add(literals);
        if sequences > MAX_SEQUENCES || !(1..=output.len() - done).contains(&least_output) {
            return Err(Defect::Length.into());
        }
        let room = streams.try_resize(6 * sequences + literals + 8 * BATCH)?;
        let mut reader = StreamReader { input: &mut input, simd: *simd, huffman, room };
        let fields = Fields::read(&mut reader, sequences)?;
        let literals = reader.read(literals)?;
        let mut copier = Copier { output, done, recent, literals };
        with_simd!(*simd, simd => copier.run(simd, fields, &mut input))?;
        (done, recent) = (copier.done, copier.recent);
    }
    Ok(input.finish()?)
}

struct StreamReader<'a, 'b, 'c> {
    input: &'b mut ByteReader<'c>,
    simd: SimdLevel,
    huffman: &'b mut huffman::Scratch,
    room: &'a mut [u8],
}

impl<'a> StreamReader<'a, '_, '_> {
    /// Decodes a stream of `len` bytes, and returns it with its slack.
    fn read(&mut self, len: usize) -> Result<&'a [u8], DecodeError> {
        let stream = self.room.split_off_mut(..len + BATCH).expect("room for every stream");
        huffman::decode_stream(self.input, self.simd, self.huffman, &mut stream[..len])?;
        Ok(stream)
    }

    /// How many bytes of a stream have all bits of `mask` set.
    fn count(&self, stream: &[u8], mask: u8) -> usize {
        let (batches, rest) = without_slack(stream).as_chunks::<BATCH>();
        let in_rest = rest.iter().filter(|&&byte| byte & mask == mask).count();
        with_simd!(self.simd, simd => {
            let mut count = in_rest;
            for batch in batches {
                count += has_bits(u8x64::from_slice(simd, batch), mask).to_bitmask().count_ones() as usize;
            }
            count
        })
    }
}

fn without_slack(stream: &[u8]) -> &[u8] {
    &stream[..stream.len() - BATCH]
}

/// What is left of a section's streams, other than its literals.
struct Fields<'a> {
    tokens: &'a [u8],
    literal_extras: &'a [u8],
    match_extras: &'a [u8],
    leads: &'a [u8],
    near_lows: &'a [u8],
    far_middles: &'a [u8],
    far_lows: &'a [u8],
}

/// The fields of up to [`BATCH`] sequences. A length that continues in a varint stops short.
struct Aligned {
    literal_lens: [u16; BATCH],
    match_lens: [u16; BATCH],
    sources: [u8; BATCH],
    /// At first only the new ones.
    offsets: [u32; BATCH],
}

impl<'a> Fields<'a> {
    fn read(reader: &mut StreamReader<'a, '_, '_>, sequences: usize) -> Result<Self, DecodeError> {
        let tokens = reader.read(sequences)?;
        let literal_extras = reader.read(reader.count(tokens, LITERALS_MAX))?;
        let match_extras = reader.read(reader.count(tokens, MATCH_MAX << MATCH_SHIFT))?;
        let leads = reader.read(reader.count(tokens, NEW_OFFSET << SOURCE_SHIFT))?;
        let far = reader.count(leads, FAR_LEAD);
        let near_lows = reader.read(without_slack(leads).len() - far)?;
        let (far_middles, far_lows) = (reader.read(far)?, reader.read(far)?);
        Ok(Self { tokens, literal_extras, match_extras, leads, near_lows, far_middles, far_lows })
    }

    #[inline(always)]
    fn next_batch<S: Simd>(&mut self, simd: S, len: usize, batch: &mut Aligned) {
        let real = mask8x64::from_bitmask(simd, u64::MAX >> (BATCH - len));
        let tokens =
            real.select(u8x64::from_slice(simd, &self.tokens[..BATCH]), u8x64::splat(simd, 0));
        self.tokens = &self.tokens[len..];

        let literal_extras =
            spread(simd, &mut self.literal_extras, has_bits(tokens, LITERALS_MAX)).to_array();
        let match_extras =
            spread(simd, &mut self.match_extras, has_bits(tokens, MATCH_MAX << MATCH_SHIFT))
                .to_array();
        let is_new = has_bits(tokens, NEW_OFFSET << SOURCE_SHIFT);
        let leads = spread(simd, &mut self.leads, is_new);
        let is_far = has_bits(leads, FAR_LEAD);
        let lows = spread(simd, &mut self.near_lows, is_new & !is_far)
            | spread(simd, &mut self.far_lows, is_far);
        let middles = is_far.select(spread(simd, &mut self.far_middles, is_far), leads).to_array();
        // With this high byte, a far offset is complete but for adding FAR_FROM.
        let highs = is_far.select(leads, u8x64::splat(simd, 0)).to_array();

        batch.sources = (tokens >> SOURCE_SHIFT & NEW_OFFSET).to_array();
        let (tokens, lows) = (tokens.to_array(), lows.to_array());
        for at in 0..BATCH {
            batch.literal_lens[at] =
                u16::from(tokens[at] & LITERALS_MAX) + u16::from(literal_extras[at]);
            batch.match_lens[at] = u16::from(tokens[at] >> MATCH_SHIFT)
                + u16::from(match_extras[at])
                + MIN_MATCH as u16;
            let far_bias =
                if highs[at] == 0 { 0 } else { FAR_FROM.wrapping_sub(u32::from(FAR_LEAD) << 16) };
            batch.offsets[at] = (u32::from_le_bytes([lows[at], middles[at], highs[at], 0]) + 1)
                .wrapping_add(far_bias);
        }
    }
}

/// Spreads the next bytes of `stream` over the chosen lanes. The other lanes are zero.
#[inline(always)]
fn spread<S: Simd>(simd: S, stream: &mut &[u8], lanes: mask8x64<S>) -> u8x64<S> {
    let bytes = u8x64::from_slice(simd, &stream[..BATCH]).expand(lanes);
    *stream = &stream[lanes.to_bitmask().count_ones() as usize..];
    bytes
}

struct Copier<'a> {
    output: &'a mut [u8],
    done: usize,
    recent: RecentOffsets,
    /// The literals still to be copied, with their slack.
    literals: &'a [u8],
}

impl Copier<'_> {
    #[inline(always)]
    fn run<S: Simd>(
        &mut self,
        simd: S,
        mut fields: Fields<'_>,
        long_lengths: &mut ByteReader<'_>,
    ) -> Result<(), Defect> {
        let mut batch =
            Aligned { literal_lens: [0; _], match_lens: [0; _], sources: [0; _], offsets: [0; _] };
        while let len @ 1.. = without_slack(fields.tokens).len().min(BATCH) {
            fields.next_batch(simd, len, &mut batch);
            let mut recent = self.recent;
            for (offset, &source) in batch.offsets[..len].iter_mut().zip(&batch.sources) {
                *offset = recent.take(source, *offset);
            }
            self.recent = recent;
            let mut at = 0;
            loop {
                at = self.copy_quickly(&batch, at, len);
                if at == len {
                    break;
                }
                self.copy_exactly(&batch, at, long_lengths)?;
                at += 1;
            }
        }
        self.copy_literals(self.literals.len().checked_sub(BATCH).ok_or(Defect::Length)?)
    }

    /// Copies the sequences from `first` on, and returns the index of the first that needs care.
    ///
    /// It writes before it knows that a sequence is valid. That is sound because:
    /// - Only `output[done..]` is written, and `done` moves only past a sequence that was wholly
    ///   copied. One that stops the loop is done again by [`Self::copy_exactly`], which checks it.
    /// - A sequence starts only with `ROOM` bytes left, so it cannot end past the block.
    /// - A length that continues in a varint is over 255, and so stops the loop.
    /// - Literals may be taken from the slack; [`Self::run`] then finds the slack short, and fails.
    /// - Bytes copied from at or after a match's start are stale, but land beyond its first `offset`
    ///   bytes, which [`copy_long_match`] or the next sequence overwrites.
    #[inline(always)]
    fn copy_quickly(&mut self, batch: &Aligned, first: usize, len: usize) -> usize {
        // Positions pass through `u32`, which spares the checks for overflow.
        // With lengths that fit a byte, one check of the room covers all of a sequence's stores.
        const ROOM: usize = 2 * (u8::MAX as usize + BATCH);
        let output = &mut *self.output;
        let (mut done, mut literals, mut at) = (self.done as u32 as usize, self.literals, first);
        while at < len.min(BATCH) {
            let (literal_len, match_len) = (batch.literal_lens[at], batch.match_lens[at]);
            let (literal_len, match_len, offset) =
                (usize::from(literal_len), usize::from(match_len), batch.offsets[at] as usize);
            let Some(target) = output.get_mut(done..done + ROOM) else { break };
            let Some(short_literals) = literals.first_chunk::<LITERAL_COPY>() else { break };
            target[..LITERAL_COPY].copy_from_slice(short_literals);
            if literal_len > LITERAL_COPY {
                if literal_len > u8::MAX.into() || literals.len() < literal_len + BATCH {
                    break;
                }
                for piece in (LITERAL_COPY..literal_len).step_by(BATCH) {
                    target[piece..][..BATCH].copy_from_slice(&literals[piece..][..BATCH]);
                }
            }
            let start = done + literal_len;
            debug_assert!(offset > 0 && literal_len <= u8::MAX.into());
            // An offset from before the block wraps around to a place past its end.
            let source = start.wrapping_sub(offset) as u32 as usize;
            let Some(matched) = output.get(source..source + MATCH_COPY) else { break };
            let matched: [u8; MATCH_COPY] = matched.try_into().expect("a vector of bytes");
            output[start..start + MATCH_COPY].copy_from_slice(&matched);
            if match_len > offset.min(MATCH_COPY) {
                if match_len > u8::MAX.into() {
                    break;
                }
                copy_long_match(output, start, offset, match_len);
            }
            (done, literals, at) =
                ((start + match_len) as u32 as usize, &literals[literal_len..], at + 1);
        }
        (self.done, self.literals) = (done, literals);
        at
    }

    /// Copies any sequence, and writes nothing past it.
    fn copy_exactly(
        &mut self,
        batch: &Aligned,
        at: usize,
        long_lengths: &mut ByteReader<'_>,
    ) -> Result<(), Defect> {
        let mut whole = |len: u16, field_max: usize| match usize::from(len) {
            len if len == field_max + usize::from(EXTRA_MAX) => {
                long_lengths.varint().map(|more| len + more)
            }
            len => Ok(len),
        };
        let literal_len = whole(batch.literal_lens[at], LITERALS_MAX.into())?;
        let match_len = whole(batch.match_lens[at], usize::from(MATCH_MAX) + MIN_MATCH)?;
        let offset = batch.offsets[at] as usize;
        self.copy_literals(literal_len)?;
        if offset > self.done {
            return Err(Defect::Offset);
        }
        if match_len > self.output.len() - self.done {
            return Err(Defect::Length);
        }
        repeat_from(self.output, self.done, offset, match_len);
        self.done += match_len;
        Ok(())
    }

    fn copy_literals(&mut self, len: usize) -> Result<(), Defect> {
        match self.output[self.done..].get_mut(..len) {
            Some(target) if len + BATCH <= self.literals.len() => {
                target.copy_from_slice(&self.literals[..len])
            }
            _ => return Err(Defect::Length),
        }
        (self.done, self.literals) = (self.done + len, &self.literals[len..]);
        Ok(())
    }
}

/// Copies a match that is longer than one vector or overlaps itself, with up to a vector of excess.
#[inline(always)]
fn copy_long_match(output: &mut [u8], start: usize, offset: usize, len: usize) {
    let (mut copied, mut distance) = (0, offset);
    // Each copy doubles the stretch that repeats, until that is a vector long.
    while distance < BATCH && copied < len {
        output.copy_within(start - offset..start - offset + BATCH, start + copied);
        (copied, distance) = (copied + distance, 2 * distance);
    }
    while copied < len {
        let source = start + copied - distance;
        output.copy_within(source..source + BATCH, start + copied);
        copied += BATCH;
    }
}
