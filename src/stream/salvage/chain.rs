//! Follows headers from one to the next, without decoding.
//!
//! About one random offset in fifty looks like a header, so a few links tell real ones from chance.

use std::io::Read;

use super::lookahead::Lookahead;
use crate::container::{BlockHeader, FrameHeader, Record};
use crate::error::Error;

/// No release has written a longer block.
pub const LONGEST_BLOCK: usize = 16 << 20;
/// A chain that gets this far from its start does not lie inside one block.
pub const HORIZON: u64 = LONGEST_BLOCK as u64 + 64;

/// A block header that may be real.
#[derive(Clone, Copy)]
pub struct Candidate {
    pub header: BlockHeader,
    pub offset: u64,
    /// Where the payload ends.
    pub end: u64,
}

/// What an offset holds, if it is inside a frame.
pub enum Link {
    Block(Candidate),
    /// An end mark: its checksum, and where it ends.
    End(u32, u64),
    Junk,
}

/// What an offset holds, if it is between frames.
pub enum Opening {
    /// A frame's header, and where it ends.
    Frame(FrameHeader, u64),
    Nothing,
    Junk,
}

pub fn link_at(input: &mut Lookahead<impl Read>, offset: u64) -> Result<Link, Error> {
    Ok(match Record::parse(input.get(offset, Record::MAX_LEN)?, true) {
        Ok((Record::Block(header), len)) => Link::Block(Candidate {
            header,
            offset,
            end: offset + (len + header.payload_len) as u64,
        }),
        // Zeros are what most damage looks like.
        Ok((Record::End(checksum @ 1..), len)) => Link::End(checksum, offset + len as u64),
        _ => Link::Junk,
    })
}

pub fn opening_at(input: &mut Lookahead<impl Read>, offset: u64) -> Result<Opening, Error> {
    let bytes = input.get(offset, FrameHeader::MAX_LEN)?;
    Ok(match FrameHeader::parse(bytes) {
        Ok((frame, len)) => Opening::Frame(frame, offset + len as u64),
        Err(_) if bytes.is_empty() => Opening::Nothing,
        Err(_) => Opening::Junk,
    })
}

/// Where the headers after a block lead.
pub struct Chain {
    /// How many follow it.
    pub links: u64,
    /// Whether they lead to the proper end of the input, or as far as was asked.
    pub is_whole: bool,
    /// Whether the last is an end mark.
    pub has_ended: bool,
    /// Where the last two blocks start, or the first if there are not that many.
    pub last_blocks: [u64; 2],
}

impl Chain {
    /// Follows at most `most_links` headers, and none after the first beyond the [`HORIZON`].
    pub fn after(
        input: &mut Lookahead<impl Read>,
        first: Candidate,
        most_links: u64,
    ) -> Result<Self, Error> {
        let last_blocks = [first.offset; 2];
        let mut chain = Self { links: 0, is_whole: false, has_ended: false, last_blocks };
        let mut offset = first.end;
        while !chain.is_whole {
            match link_at(input, offset)? {
                Link::Block(block) if block.header.original_len <= LONGEST_BLOCK => {
                    chain.last_blocks = [chain.last_blocks[1], offset];
                    chain.links += 1;
                    chain.is_whole = chain.links >= most_links || offset > first.offset + HORIZON;
                    offset = block.end;
                }
                Link::End(_, end) => {
                    chain.links += 1;
                    match opening_at(input, end)? {
                        Opening::Frame(_, start) => {
                            chain.is_whole =
                                chain.links >= most_links || start > first.offset + HORIZON;
                            offset = start;
                        }
                        other => {
                            let is_whole = matches!(other, Opening::Nothing);
                            return Ok(Self { is_whole, has_ended: true, ..chain });
                        }
                    }
                }
                _ => break,
            }
        }
        Ok(chain)
    }
}
