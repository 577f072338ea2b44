//! Finds the next block that verifies, by trying every offset.
//!
//! There is one trap. A stored block may hold another `.dcd` file, whose blocks verify too, though
//! their content does not belong in the output. Their headers lead no further than the end of the
//! block around them. So a find counts at once only if its chain is whole. Otherwise it counts only
//! if it continues the damaged frame, and the next find does not contradict that.

use std::io::Read;

use super::chain::{Candidate, Chain, HORIZON, LONGEST_BLOCK, Link, Opening, link_at, opening_at};
use super::judge::{Decoded, Evidence, Judge};
use super::sizes::is_full;
use crate::container::{BlockPlace, FrameHeader};
use crate::error::Error;
use crate::select::CodecId;

/// A checksum alone vouches for a block if no more than this many before it are missing. Each one
/// more adds 2^-32 to the chance that wrong bytes pass.
const MOST_MISSING: u64 = 16;
/// This many headers in a row are no accident.
pub const SURE_LINKS: u64 = 6;
/// An end mark's length.
const END_LEN: u64 = 5;

/// What is known of the frame in which the damage begins.
#[derive(Clone, Default)]
pub struct Expectation {
    /// Its header, once a block has verified with it.
    pub frame: Option<FrameHeader>,
    /// The index after that of its last block that verified.
    pub least_index: u64,
    /// The index of the block that is due.
    pub index: u64,
    /// Whether the frame before it has ended well, and none has begun since.
    pub is_after_frame: bool,
    /// The codecs of all blocks that have verified.
    pub codecs: Vec<CodecId>,
}

impl Expectation {
    /// Whether a block in this place can belong to the same frame.
    pub fn admits(&self, place: BlockPlace) -> bool {
        place.index >= self.least_index && self.frame.is_none_or(|it| it.has_flags_of(place.frame))
    }

    /// Whether a header with this codec is less likely to be junk than most.
    pub fn is_usual(&self, codec: CodecId) -> bool {
        self.codecs.is_empty() || codec == CodecId::STORED || self.codecs.contains(&codec)
    }

    /// The place of a block, if it is one that can be believed without further proof.
    pub fn likely_place(&self, block: &Decoded) -> Option<BlockPlace> {
        block.places().into_iter().find(|&place| {
            place.index <= MOST_MISSING
                || self.admits(place) && place.index <= self.index + MOST_MISSING
        })
    }
}

/// A block that verifies.
pub struct Find {
    pub block: Candidate,
    pub place: BlockPlace,
    /// Whether it belongs to a later frame than the damage.
    pub is_in_new_frame: bool,
    chain: Chain,
}

/// The first block after `damage` that belongs in the output. `None` leaves all input read.
/// `bad` is the header at which the damage begins, if it is one.
pub fn search(
    judge: &mut Judge<impl Read>,
    expected: &Expectation,
    damage: u64,
    bad: Option<Candidate>,
) -> Result<Option<Find>, Error> {
    let mut scan = Scan { judge, expected, damage, offset: damage };
    let mut found = scan.next(None)?;
    while let Some(find) = found.take_if(|find| !find.chain.is_whole && !find.is_in_new_frame) {
        found = scan.next(Some(&find))?;
        // Where bytes were lost, the very next block does start inside the bad one.
        let is_next = |bad: Candidate| {
            find.place.index == expected.index + 1
                && find.block.header.original_len == bad.header.original_len
        };
        let is_nested = match &found {
            None if bad.is_some_and(|bad| find.block.end <= bad.end && !is_next(bad)) => true,
            _ if find.chain.has_ended => found.is_some() || scan.ends_with_mark_after(&find)?,
            Some(next) => {
                // The last link may be junk that happens to look like a header.
                let last_index = find.place.index + find.chain.links.saturating_sub(1);
                !next.is_in_new_frame && next.place.index <= last_index.max(expected.index + 1)
            }
            None => false,
        };
        if !is_nested {
            return Ok(Some(find));
        }
        if found.is_none() {
            found = scan.next(None)?;
        }
    }
    Ok(found)
}

struct Scan<'a, R> {
    judge: &'a mut Judge<R>,
    expected: &'a Expectation,
    damage: u64,
    /// The next to try.
    offset: u64,
}

impl<R: Read> Scan<'_, R> {
    /// The next find that is not plainly nested. If there is one `in_doubt`, it looks only as far
    /// as a block around that could reach.
    fn next(&mut self, in_doubt: Option<&Find>) -> Result<Option<Find>, Error> {
        let limit = in_doubt.map_or(u64::MAX, |find| find.block.offset + HORIZON);
        let mut known_link = in_doubt.map(|find| find.chain.last_blocks[1]);
        while self.offset <= limit && !self.judge.input.get(self.offset, 1)?.is_empty() {
            let offset = self.offset;
            self.offset += 1;
            let needed = in_doubt.map_or(offset, |find| find.block.offset);
            self.judge.input.forget_before(needed.saturating_sub(FrameHeader::MAX_LEN as u64));
            let Link::Block(block) = link_at(&mut self.judge.input, offset)? else { continue };
            if block.header.original_len > LONGEST_BLOCK || known_link == Some(offset) {
                continue;
            }
            let Some(place) = self.place_of(block)? else { continue };
            let chain = Chain::after(&mut self.judge.input, block, u64::MAX)?;
            (self.offset, known_link) = (chain.last_blocks[0] + 1, Some(chain.last_blocks[1]));
            let is_in_new_frame =
                !self.expected.admits(place) || self.follows_header(block, place)?;
            if chain.is_whole
                || !is_in_new_frame
                || self.expected.is_after_frame && place.index == 0
            {
                return Ok(Some(Find { block, place, is_in_new_frame, chain }));
            }
        }
        Ok(None)
    }

    /// The place in which the candidate verifies, if it looks worth a try and there is one.
    fn place_of(&mut self, block: Candidate) -> Result<Option<BlockPlace>, Error> {
        let (judge, expected) = (&mut *self.judge, self.expected);
        let chain = Chain::after(&mut judge.input, block, SURE_LINKS)?;
        // Junk takes seconds to fail in a slow codec, so one that has not been met needs more links.
        let is_met = expected.codecs.contains(&block.header.codec);
        let evidence = match chain.links {
            _ if chain.is_whole || is_full(block.header.original_len) => Evidence::Strong,
            4.. => Evidence::Fair,
            2.. if is_met => Evidence::Fair,
            1.. if is_met || matches!(block.header.codec, CodecId::STORED | CodecId::LZ) => {
                Evidence::Weak
            }
            _ => return Ok(None),
        };
        let mut places = None;
        let likely = judge.examine(block, evidence, |decoded| {
            places = Some(decoded.places());
            expected.likely_place(decoded)
        })?;
        // Any other place needs the next block to agree.
        let places = places.filter(|_| evidence != Evidence::Weak);
        match (likely, places, link_at(&mut judge.input, block.end)?) {
            (None, Some(places), Link::Block(next)) => judge.examine(next, evidence, |decoded| {
                places
                    .into_iter()
                    .find(|&it| decoded.fits(BlockPlace { index: it.index + 1, ..it }))
            }),
            _ => Ok(likely),
        }
    }

    /// Whether the block is the first after a frame header that lies beyond the damage.
    fn follows_header(&mut self, block: Candidate, place: BlockPlace) -> Result<bool, Error> {
        let start = block.offset.saturating_sub(place.frame.len() as u64);
        Ok(place.index == 0
            && start >= self.damage
            && matches!(opening_at(&mut self.judge.input, start)?, Opening::Frame(..)))
    }

    /// Whether the input ends with an end mark that may close a block around `find`.
    fn ends_with_mark_after(&mut self, find: &Find) -> Result<bool, Error> {
        let input = &mut self.judge.input;
        if !input.get(find.block.offset + HORIZON, 1)?.is_empty() {
            return Ok(false);
        }
        let last = input.len().saturating_sub(END_LEN);
        Ok(last > find.block.end && matches!(link_at(input, last)?, Link::End(..)))
    }
}
