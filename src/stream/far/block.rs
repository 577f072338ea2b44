//! The payload of a block with far repeats: a list of them, and then the rest of the block.

use std::ops::Range;

use super::history::History;
use crate::bits::{ByteReader, load_u32, load_u64, varint};
use crate::buffer::{Buffer, OutOfMemory};
use crate::codec::DecodeError;
use crate::error::Defect;
use crate::select::{Algorithm, Block, CodecId, Workspace, encode_block, wants_transform};

/// A stretch of a block that is a copy of earlier content.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Repeat {
    /// Where it starts in the block.
    pub at: usize,
    pub len: usize,
    /// Where its original starts in the frame's content.
    pub source: u64,
}

impl Repeat {
    pub fn end(&self) -> usize {
        self.at + self.len
    }
}

/// The far repeats of one block, in order and apart from each other.
#[derive(Default)]
pub struct FarBlock {
    /// Where the block starts in the frame's content.
    position: u64,
    repeats: Vec<Repeat>,
}

impl FarBlock {
    pub fn clear(&mut self) {
        self.repeats.clear();
    }

    /// The empty list of repeats of the block at `position`, to be filled.
    pub(super) fn restart(&mut self, position: u64) -> &mut Vec<Repeat> {
        self.position = position;
        self.clear();
        &mut self.repeats
    }

    pub fn position(&self) -> u64 {
        self.position
    }

    pub fn repeats(&self) -> &[Repeat] {
        &self.repeats
    }

    /// What it copies, as positions in the frame's content.
    pub fn sources(&self) -> impl Iterator<Item = Range<u64>> {
        self.repeats.iter().map(|it| it.source..it.source + it.len as u64)
    }

    fn repeated_len(&self) -> usize {
        self.repeats.iter().map(|it| it.len).sum()
    }

    /// Replaces `payload` with the block's, unless the block does as well without its repeats.
    /// `rest` is working memory.
    pub fn encode(
        &self,
        algorithm: Algorithm,
        block: Block<'_>,
        workspace: &mut Workspace,
        rest: &mut Buffer,
        payload: &mut Buffer,
    ) -> bool {
        let (len, repeated_len) = (block.data.len(), self.repeated_len());
        if repeated_len <= len / 128 {
            return false;
        }
        rest.clear();
        rest.spare(len - repeated_len);
        let mut from = 0;
        for repeat in &self.repeats {
            rest.extend_from_slice(&block.data[from..repeat.at]);
            from = repeat.end();
        }
        rest.extend_from_slice(&block.data[from..]);

        // Cuts break the rows and records that a transform lives on, so then both ways are tried.
        let quick = Block { level: block.level.quick(), ..block };
        if rest.len() > len / 16 && wants_transform(algorithm, quick, workspace, payload) {
            let whole_len = match encode_block(algorithm, quick, workspace, payload) {
                CodecId::STORED => len,
                _ => payload.len(),
            };
            self.write(algorithm, Block::new(rest, quick.level), workspace, payload);
            if payload.len() >= whole_len || quick.level == block.level {
                return payload.len() < whole_len;
            }
        }
        self.write(algorithm, Block::new(rest, block.level), workspace, payload);
        true
    }

    fn write(
        &self,
        algorithm: Algorithm,
        rest: Block<'_>,
        workspace: &mut Workspace,
        payload: &mut Buffer,
    ) {
        let mut head = [&self.position.to_le_bytes()[..], &varint(self.repeats.len())].concat();
        let mut from = 0;
        for repeat in &self.repeats {
            head.extend_from_slice(&varint(repeat.at - from));
            head.extend_from_slice(&varint(repeat.len));
            head.extend(((self.position - repeat.source) as u32).to_le_bytes());
            from = repeat.end();
        }
        payload.clear();
        if !rest.data.is_empty() {
            let mut codec = encode_block(algorithm, rest, workspace, payload);
            if codec == CodecId::STORED || payload.len() >= rest.data.len() {
                codec = CodecId::STORED;
                payload.clear();
                payload.extend_from_slice(rest.data);
            }
            head.push(codec.to_byte());
        }
        let coded_len = payload.len();
        payload.resize(head.len() + coded_len).copy_within(..coded_len, head.len());
        payload[..head.len()].copy_from_slice(&head);
    }

    /// Reads the repeats of a block of `len` bytes from `payload`, and returns what follows them.
    pub fn parse<'a>(
        &mut self,
        payload: &'a [u8],
        len: usize,
    ) -> Result<ByteReader<'a>, DecodeError> {
        /// Two varints and a distance.
        const SHORTEST_ENTRY: usize = 6;
        let mut input = ByteReader::new(payload);
        let position = load_u64(input.take(8)?, 0);
        let (count, repeats) = (input.varint()?, self.restart(position));
        if count > input.rest().len() / SHORTEST_ENTRY {
            return Err(Defect::PayloadShort.into());
        }
        let refused = OutOfMemory { bytes: count * size_of::<Repeat>() };
        repeats.try_reserve(count).or(Err(refused))?;
        for _ in 0..count {
            let at = repeats.last().map_or(0, Repeat::end) + input.varint()?;
            let (repeat_len, back) = (input.varint()?, u64::from(load_u32(input.take(4)?, 0)));
            if repeat_len == 0 || at + repeat_len > len {
                return Err(Defect::Length.into());
            }
            if back < repeat_len as u64 || back > position {
                return Err(Defect::Offset.into());
            }
            repeats.push(Repeat { at, len: repeat_len, source: position - back });
        }
        Ok(input)
    }

    /// Reads the repeats, and decodes the rest into the end of `output`, for [`Self::assemble`].
    pub fn decode(
        &mut self,
        payload: &[u8],
        output: &mut [u8],
        workspace: &mut Workspace,
    ) -> Result<(), DecodeError> {
        let mut input = self.parse(payload, output.len())?;
        let rest = &mut output[self.repeated_len()..];
        if !rest.is_empty() {
            match CodecId::from_byte(input.byte()?).ok_or(Defect::Field)?.codec() {
                Some(codec)
                    if input.rest().len() >= rest.len() || rest.len() > codec.max_block_len =>
                {
                    return Err(Defect::Length.into());
                }
                Some(codec) => return (codec.decode)(input.rest(), rest, workspace),
                None => rest.copy_from_slice(input.take(rest.len())?),
            }
        }
        Ok(input.finish()?)
    }

    /// Moves the pieces of the rest to their places in `output`, and copies the repeats between them.
    pub fn assemble(&self, history: &History, output: &mut [u8]) -> Result<(), Defect> {
        // `from` stays ahead of `to` by the repeats still to come, so no unread byte is overwritten.
        let (mut from, mut to) = (self.repeated_len(), 0);
        for (repeat, source) in self.repeats.iter().zip(self.sources()) {
            if source.start < history.start() {
                return Err(Defect::Offset);
            }
            if !history.has(source) {
                return Err(Defect::Source);
            }
            output.copy_within(from..from + repeat.at - to, to);
            history.copy(repeat.source, &mut output[repeat.at..repeat.end()]);
            (from, to) = (from + repeat.at - to, repeat.end());
        }
        debug_assert_eq!(from, to);
        Ok(())
    }
}
