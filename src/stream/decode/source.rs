//! Compressed input of either format, as a row of blocks that can be loaded or passed over.

use std::io::{self, Read, Seek};

use super::job::DecodeJob;
use crate::container::gzip::{self, GzipReader};
use crate::container::{Bookmark, Content, FrameReader, LocatedBlock, Part};
use crate::error::Error;
use crate::select::CodecId;
use crate::stream::options::{DecoderOptions, FileFormat, Options, Resources};
use crate::stream::summary::Summary;

/// Compressed input. A call that fails with `WouldBlock` can be made again.
pub struct Compressed<R> {
    /// It has the input, also where that is gzip.
    frames: FrameReader<R>,
    gzip: Option<Box<GzipReader>>,
    options: DecoderOptions,
    /// Where the next block starts in the whole content.
    position: u64,
    /// That block, once its header has been read.
    next: Option<LocatedBlock>,
    /// Of all parts before the offset `summary.compressed_bytes`, each counted once.
    summary: Summary,
    /// Places to seek back to, each with its `position`, in order.
    bookmarks: Vec<(u64, Bookmark)>,
}

impl<R: Read> From<FrameReader<R>> for Compressed<R> {
    fn from(frames: FrameReader<R>) -> Self {
        Self {
            frames,
            gzip: None,
            options: DecoderOptions::new(),
            position: 0,
            next: None,
            summary: Summary::default(),
            bookmarks: vec![(0, Bookmark::default())],
        }
    }
}

impl<R: Read + Seek> Compressed<R> {
    /// Passes over blocks by seeking, unless the input turns out not to allow it.
    #[must_use]
    pub fn seekable(mut self) -> Self {
        let _ = self.allow_seeking();
        self
    }

    pub(super) fn allow_seeking(&mut self) -> io::Result<()> {
        self.frames.input.allow_seeking()
    }
}

impl<R: Read> Compressed<R> {
    /// gzip is handed on in pieces of at most this length. The first is short, for small files.
    const GZIP_PIECE_LENS: [usize; 2] = [64 << 10, 448 << 10];
    /// Bookmarks are at least this much content apart.
    const BOOKMARK_GAP: u64 = 1 << 20;

    /// Reads enough of `input` to tell that it is `.dcd` or gzip, and what it holds.
    pub fn open(input: R) -> Result<Self, Error> {
        let mut source = Self::new(input, DecoderOptions::new().gzip(true));
        if !source.is_gzip()? {
            source.frames.read_frame_header()?;
        }
        Ok(source)
    }

    /// Reads nothing yet.
    pub(crate) fn new(input: R, options: DecoderOptions) -> Self {
        Self { options, ..FrameReader::new(input).into() }
    }

    pub(super) fn within(mut self, resources: Resources) -> Self {
        self.options.resources = resources;
        self
    }

    /// What the current frame holds. For gzip that is always a file.
    pub fn content(&self) -> Content {
        self.frames.content()
    }

    /// What kind of file it is.
    pub fn format(&self) -> FileFormat {
        self.summary.format
    }

    pub(super) fn summary(&self) -> &Summary {
        &self.summary
    }

    pub(super) fn position(&self) -> u64 {
        self.position
    }

    pub(super) fn get_ref(&self) -> &R {
        &self.frames.input.inner
    }

    pub(crate) fn get_mut(&mut self) -> &mut R {
        &mut self.frames.input.inner
    }

    pub(super) fn into_inner(self) -> R {
        self.frames.input.inner
    }

    pub(super) fn can_seek(&self) -> bool {
        self.frames.input.can_seek()
    }

    /// Whether the next block is arriving, so that to load it is not to wait for its writer.
    pub(super) fn is_flowing(&self) -> bool {
        self.frames.input.is_flowing()
    }

    fn is_gzip(&mut self) -> Result<bool, Error> {
        let input = &mut self.frames.input;
        if self.options.gzip && self.gzip.is_none() && input.offset() == 0 {
            while matches!(input.buffered(), [] | [0x1f]) && input.fill()? {}
            if input.buffered().starts_with(&gzip::MAGIC) {
                (self.gzip, self.summary.format) =
                    (Some(Box::new(GzipReader::new())), FileFormat::Gzip);
            }
        }
        Ok(self.gzip.is_some())
    }

    /// The next block's header. `None` at the end, and for gzip, which has no blocks to pass over.
    pub(super) fn peek(&mut self) -> Result<Option<LocatedBlock>, Error> {
        while self.next.is_none() && !self.is_gzip()? {
            let last_mark = self.bookmarks.last().map_or(0, |mark| mark.0);
            if self.can_seek() && self.position >= last_mark + Self::BOOKMARK_GAP {
                self.bookmarks.push((self.position, self.frames.bookmark()));
            }
            let Some(part) = self.frames.next_header()? else { break };
            let is_new = self.frames.offset() > self.summary.compressed_bytes;
            self.summary.compressed_bytes = self.summary.compressed_bytes.max(self.frames.offset());
            match part {
                Part::FrameStart(_) if is_new => self.summary.add_frame(self.frames.frame()),
                Part::Block(block) if is_new => self.summary.add_block(block.header),
                _ => {}
            }
            if let Part::Block(block) = part {
                self.next = Some(block);
            }
            let (window, memory) =
                (self.frames.frame().window.into(), self.options.resources.memory);
            if window > Options::DEFAULT_WINDOW && Some(window) > memory {
                return Err(Error::WindowTooLarge { window });
            }
        }
        Ok(self.next)
    }

    /// Passes over the block that [`Self::peek`] gave.
    pub(super) fn pass(&mut self) {
        self.position += self.next.take().map_or(0, |block| block.header.original_len as u64);
    }

    /// Fills `job` with the next block, and says how many threads such jobs are worth. `None` at
    /// the end. If this is called again after an error, it must be with the same job.
    pub(crate) fn load(&mut self, job: &mut DecodeJob) -> Result<Option<usize>, Error> {
        job.block = self.peek()?;
        let (resources, limit) =
            (self.options.resources, self.options.max_output.unwrap_or(u64::MAX));
        let (len, threads) = match (job.block, &mut self.gzip) {
            (Some(LocatedBlock { header, place, .. }), _) => {
                let len = header.original_len;
                // What far repeats leave of a block may be in any codec.
                let codec = if header.codec == CodecId::LONG { CodecId::BWT } else { header.codec };
                let memory = codec.codec().map_or(0, |it| (it.working_memory)(len));
                (len, resources.less(place.frame.window.into()).threads_for(len, memory))
            }
            (None, Some(gzip)) => {
                let input = &mut self.frames.input;
                if self.position > 0 {
                    input.enlarge();
                }
                let room = Self::GZIP_PIECE_LENS[usize::from(self.position > 0)];
                let len = gzip.read(input, job.payload.try_resize(room)?)?;
                job.payload.truncate(len);
                let summary = &mut self.summary;
                summary.frames = summary.frames.max(gzip.members());
                summary.compressed_bytes = summary.compressed_bytes.max(input.offset());
                summary.original_bytes = summary.original_bytes.max(self.position + len as u64);
                // One thread inflates while another writes.
                (len, resources.threads_for(len, 0).min(2))
            }
            (None, None) => (0, 0),
        };
        job.range = self.position..self.position + len as u64;
        if len > 0 && job.range.end > limit {
            return Err(Error::TooLarge { limit });
        }
        if let Some(block) = job.block {
            self.frames.read_payload(job.payload.try_resize(block.header.payload_len)?)?;
        }
        (self.position, self.next) = (job.range.end, None);
        Ok((len > 0).then_some(threads))
    }

    /// Passes over all the rest. Only gzip has to be decoded for that.
    pub(super) fn pass_all(&mut self) -> Result<(), Error> {
        while self.peek()?.is_some() {
            self.pass();
        }
        let mut job = DecodeJob::default();
        while self.load(&mut job)?.is_some() {}
        Ok(())
    }

    /// The last bookmark that is not past `position`.
    fn bookmark_before(&self, position: u64) -> (u64, Bookmark) {
        self.bookmarks[self.bookmarks.partition_point(|mark| mark.0 <= position) - 1]
    }

    /// Whether [`Self::go_near`] is quicker than to pass over blocks.
    pub(super) fn knows_shortcut_to(&self, position: u64) -> bool {
        self.bookmark_before(position).0 > self.position
    }

    /// Seeks to a block that starts at or before `position`.
    pub(super) fn go_near(&mut self, position: u64) -> Result<(), Error> {
        let (position, bookmark) = self.bookmark_before(position);
        self.frames.return_to(bookmark)?;
        if let Some(gzip) = &mut self.gzip {
            **gzip = GzipReader::new();
        }
        (self.position, self.next) = (position, None);
        Ok(())
    }
}
