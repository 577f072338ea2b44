//! Reads the blocks that verify, and accounts for those that do not.

use std::io::{self, BufRead, Read};

use super::chain::{Candidate, Chain, Link, Opening, link_at, opening_at};
use super::judge::{Decoded, Evidence, Judge};
use super::loss::{Extent, Loss};
use super::search::{Expectation, SURE_LINKS, search};
use super::sizes::BlockSizes;
use crate::buffer::catch_out_of_memory;
use crate::container::{BlockHeader, BlockPlace, Content, FrameChecksum, FrameHeader, FrameReader};
use crate::error::Error;
use crate::select::CodecId;
use crate::stream::options::{Options, Resources};

/// Gives the content of every block that verifies, and zeros for lost content of known length.
pub struct Salvager<R> {
    judge: Judge<R>,
    /// The largest window that is allowed.
    max_window: u32,
    /// Where the next part is due.
    offset: u64,
    /// The header of the frame that this is in.
    frame: Option<FrameHeader>,
    /// What its end mark must hold, unless blocks have been lost.
    checksum: Option<FrameChecksum>,
    expected: Expectation,
    sizes: BlockSizes,
    has_ended: bool,
    content: Option<Content>,
    losses: Vec<Loss>,
    /// The length of the content so far, zeros included.
    content_len: u64,
    /// What is still to be handed out: first zeros, and then the end of the judge's last block.
    zeros: u64,
    unread: usize,
}

impl<R: Read> Salvager<R> {
    /// Reads up to the first block that verifies. Fails if nothing suggests that it is `.dcd`.
    pub fn open(input: R, resources: Resources) -> Result<Self, Error> {
        let mut judge = Judge::new(input);
        let start =
            FrameReader::open(judge.input.get(0, FrameHeader::MAX_LEN)?).map(|it| it.content());
        let max_window =
            resources.memory.unwrap_or(0).clamp(Options::DEFAULT_WINDOW, Options::MAX_WINDOW);
        let mut salvager = Self {
            judge,
            max_window: max_window as u32,
            offset: 0,
            frame: None,
            checksum: None,
            expected: Expectation::default(),
            sizes: BlockSizes::default(),
            has_ended: false,
            content: None,
            losses: Vec::new(),
            content_len: 0,
            zeros: 0,
            unread: 0,
        };
        salvager.find_block()?;
        salvager.content = Some(salvager.content.map_or(start, Ok)?);
        Ok(salvager)
    }

    /// What the first frame holds.
    pub fn content(&self) -> Content {
        self.content.unwrap_or_default()
    }

    /// The losses so far, in order. Each is listed before its first byte is handed out.
    pub fn losses(&self) -> &[Loss] {
        &self.losses
    }

    fn find_block(&mut self) -> Result<(), Error> {
        while self.unread == 0 && !self.has_ended {
            self.judge.input.forget_before(self.offset);
            catch_out_of_memory(|| self.step())??;
        }
        Ok(())
    }

    fn step(&mut self) -> Result<(), Error> {
        let Some(frame) = self.frame else {
            match opening_at(&mut self.judge.input, self.offset)? {
                Opening::Frame(frame, _) if frame.window > self.max_window => {
                    return Err(Error::WindowTooLarge { window: frame.window.into() });
                }
                Opening::Frame(frame, start) => {
                    self.start_frame(frame);
                    (self.offset, self.checksum) = (start, Some(FrameChecksum::new(frame)));
                }
                Opening::Nothing => self.has_ended = true,
                Opening::Junk => self.find_way_back(None)?,
            }
            return Ok(());
        };
        match link_at(&mut self.judge.input, self.offset)? {
            Link::Block(block) => {
                self.read_block(block, BlockPlace { frame, index: self.expected.index })
            }
            Link::End(found, end) => {
                let is_right = self.checksum.map(|checksum| checksum.value() == found);
                if is_right != Some(true)
                    && matches!(opening_at(&mut self.judge.input, end)?, Opening::Junk)
                {
                    return self.find_way_back(None);
                }
                if is_right == Some(false) {
                    self.lose(end, 0, Extent::Unknown);
                }
                self.start_frame(FrameHeader::default());
                (self.offset, self.frame, self.expected.is_after_frame) = (end, None, true);
                Ok(())
            }
            Link::Junk => self.find_way_back(None),
        }
    }

    fn start_frame(&mut self, frame: FrameHeader) {
        let codecs = std::mem::take(&mut self.expected.codecs);
        (self.frame, self.expected) =
            (Some(frame), Expectation { codecs, ..Expectation::default() });
        (self.checksum, self.sizes) = (None, BlockSizes::default());
        // No checksum of a block covers the window's size, so it may be damaged or unknown.
        let is_stated = frame.window > 1;
        let window = if is_stated {
            frame.window.max(Options::DEFAULT_WINDOW as u32)
        } else {
            self.max_window
        };
        self.judge.history.restart(window);
        self.judge.doubtful_hole = None;
    }

    /// Deals with the block that stands where the one in `place` is due.
    fn read_block(&mut self, block: Candidate, place: BlockPlace) -> Result<(), Error> {
        let expected = &self.expected;
        let locate =
            |it: &Decoded| if it.fits(place) { Some(place) } else { expected.likely_place(it) };
        match self.judge.examine(block, Evidence::InTurn, locate)? {
            Some(found) if found == place => self.accept(block, place),
            Some(found) if expected.admits(found) => self.resume(block, found, None),
            // A block that comes twice, or too late.
            Some(_) => self.lose(block.end, 0, Extent::Known),
            None => return self.pass_bad_block(block, place),
        }
        Ok(())
    }

    fn pass_bad_block(&mut self, block: Candidate, place: BlockPlace) -> Result<(), Error> {
        let (judge, header) = (&mut self.judge, block.header);
        let mut leads_on = Chain::after(&mut judge.input, block, SURE_LINKS)?.is_whole;
        let mut usual_len = self.sizes.usual();
        if let Link::Block(next) = link_at(&mut judge.input, block.end)? {
            let fits = |it: &Decoded| {
                it.fits(BlockPlace { index: place.index + 1, ..place }).then_some(())
            };
            leads_on = leads_on || judge.examine(next, Evidence::Strong, fits)?.is_some();
            usual_len = usual_len.or(Some(next.header.original_len));
        }
        if !leads_on {
            return self.find_way_back(Some(block));
        }
        // If the stated length is what is damaged, as many zeros would shift all that follows.
        if let Some(original_len) = usual_len.filter(|&len| len != header.original_len) {
            let mended = Candidate { header: BlockHeader { original_len, ..header }, ..block };
            let may_decode =
                header.codec.codec().is_some_and(|it| original_len <= it.max_block_len);
            if may_decode
                && judge
                    .examine(mended, Evidence::Strong, |it| it.fits(place).then_some(()))?
                    .is_some()
            {
                self.lose(block.end - header.payload_len as u64, 0, Extent::Known);
                self.accept(mended, place);
                return Ok(());
            }
        }
        self.lose(block.end, header.original_len as u64, Extent::Known);
        self.expected.index += 1;
        Ok(())
    }

    /// Searches for the next block. `bad` is the header at which the damage begins, if it is one.
    fn find_way_back(&mut self, bad: Option<Candidate>) -> Result<(), Error> {
        let found = search(&mut self.judge, &self.expected, self.offset, bad)?;
        let bad = bad.filter(|bad| self.expected.is_usual(bad.header.codec));
        let end = found.as_ref().map_or(self.judge.input.len(), |find| find.block.offset);
        if found.as_ref().is_none_or(|find| find.is_in_new_frame) {
            // Only a block that is all there is known to have been written.
            let len = bad.filter(|it| it.end <= end).map_or(0, |it| it.header.original_len as u64);
            self.lose(end, len, Extent::Unknown);
        }
        let Some(find) = found else {
            self.has_ended = true;
            return Ok(());
        };
        if find.is_in_new_frame || self.frame.is_none() {
            self.start_frame(find.place.frame);
        }
        // The search has decoded other candidates since.
        match self.judge.decode(find.block, Evidence::Strong)? {
            Some(decoded) if decoded.fits(find.place) => {
                self.resume(find.block, find.place, bad.filter(|_| !find.is_in_new_frame));
            }
            _ => self.lose(find.block.end, 0, Extent::Unknown),
        }
        Ok(())
    }

    /// Accounts for the blocks that are missing before this one, of which `bad` is the first.
    fn resume(&mut self, block: Candidate, place: BlockPlace, bad: Option<Candidate>) {
        let missing = place.index.saturating_sub(self.expected.index);
        let first_len = bad.map(|it| it.header.original_len);
        let (len, extent) = self.sizes.estimate(missing, first_len, block.header.original_len);
        self.lose(block.offset, len, extent);
        self.frame = self.frame.filter(|it| it.has_flags_of(place.frame)).or(Some(place.frame));
        self.accept(block, place);
    }

    /// Hands out the judge's last block.
    fn accept(&mut self, Candidate { header, end, .. }: Candidate, place: BlockPlace) {
        let Self { judge: Judge { history, job, doubtful_hole, .. }, expected, .. } = self;
        if header.codec == CodecId::LONG {
            history.skip_to(job.far.position().min(history.end() + u64::from(u32::MAX)));
            *doubtful_hole = None;
        }
        if place.frame.window > 0 {
            history.append(job.content());
        }
        expected.frame = Some(place.frame);
        (expected.least_index, expected.index) = (place.index + 1, place.index + 1);
        if !expected.codecs.contains(&header.codec) {
            expected.codecs.push(header.codec);
        }
        self.checksum.iter_mut().for_each(|checksum| checksum.add_block(header.checksum));
        self.content.get_or_insert(place.frame.content);
        self.sizes.add(header.original_len);
        self.content_len += header.original_len as u64;
        (self.offset, self.unread) = (end, header.original_len);
    }

    /// Gives up the input before `end`, for `len` zeros.
    fn lose(&mut self, end: u64, len: u64, extent: Extent) {
        let (start, history) = (self.content_len, &mut self.judge.history);
        // A loss is final once a block after it has been handed out.
        match self.losses.last_mut().filter(|last| last.start + last.len == start) {
            Some(last) => {
                (last.len, last.extent, last.input.end) =
                    (last.len + len, last.extent.max(extent), end)
            }
            None => self.losses.push(Loss { start, len, extent, input: self.offset..end }),
        }
        history.skip_to(history.end() + len);
        if extent != Extent::Known {
            self.judge.doubtful_hole = Some(history.end());
        }
        self.content_len += len;
        (self.offset, self.zeros, self.checksum) = (end, self.zeros + len, None);
    }
}

impl<R: Read> BufRead for Salvager<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        static ZEROS: [u8; 64 << 10] = [0; _];
        self.find_block()?;
        let content = self.judge.job.content();
        Ok(match self.zeros {
            0 => &content[content.len() - self.unread..],
            zeros => &ZEROS[..zeros.min(ZEROS.len() as u64) as usize],
        })
    }

    fn consume(&mut self, len: usize) {
        match self.zeros {
            0 => self.unread -= len,
            _ => self.zeros -= len as u64,
        }
    }
}

impl<R: Read> Read for Salvager<R> {
    fn read(&mut self, bytes: &mut [u8]) -> io::Result<usize> {
        let len = self.fill_buf()?.read(bytes)?;
        self.consume(len);
        Ok(len)
    }
}
