//! Where a stream is cut into blocks. Cuts depend on the content and the options alone, never on
//! how the input arrives or on the number of threads.

use super::algorithm::{Algorithm, CodecId};
use super::general::{general_codec, rival_memory};
use super::level::Level;
use super::row::{Block, Codec, Layout};
use crate::transform::image::{self, Raster};

/// How one stream is divided.
#[derive(Clone, Copy)]
pub struct Plan {
    level: Level,
    /// The codec for all that is not the rows of an image.
    codec: &'static Codec,
    /// Whether other codecs may be tried too.
    has_rivals: bool,
    raster: Option<Raster>,
    /// How many of the raster's rows a block gets.
    block_rows: u64,
}

impl Plan {
    /// How much of a stream's start [`Self::new`] looks at. No first block is shorter.
    pub const PROBE_LEN: usize = 4096;

    /// The plan for a stream that starts with `probe`.
    pub fn new(algorithm: Algorithm, level: Level, probe: &[u8]) -> Self {
        if let Some(codec) = Codec::of(algorithm).filter(|codec| codec.id != CodecId::IMAGE) {
            return Self { level, codec, has_rivals: false, raster: None, block_rows: 0 };
        }
        let (codec, raster) = (general_codec(level), Raster::sniff(probe));
        let (photo_len, drawing_len) = (level.config().image_block_len, (codec.block_len)(level));
        let block_rows = raster.map_or(0, |it| it.block_rows(probe, photo_len, drawing_len));
        Self { level, codec, has_rivals: true, raster, block_rows }
    }

    /// The full length of the block that starts `offset` bytes into the stream.
    pub fn block_len(&self, offset: u64) -> usize {
        let of_image = self.raster.and_then(|raster| raster.block_len(offset, self.block_rows));
        of_image.unwrap_or_else(|| (self.codec.block_len)(self.level))
    }

    /// The most working memory that encoding a block of `len` bytes needs.
    pub fn working_memory(&self, len: usize) -> usize {
        let rivals = if self.has_rivals { rival_memory(self.level, len) } else { 0 };
        (self.codec.working_memory)(len)
            + rivals
            + self.raster.map_or(0, |_| image::working_memory(len))
    }

    /// What an encoder is told about `data`, found `offset` bytes into the stream.
    pub fn block<'a>(&self, data: &'a [u8], offset: u64) -> Block<'a> {
        // A first block without the rows that the header promises suggests that the header lies.
        let is_credible = |raster: &Raster| {
            offset > 0 || data.len() == self.block_len(0) || raster.ends_within(data.len())
        };
        let rows =
            self.raster.filter(is_credible).and_then(|it| it.rows_within(offset, data.len()));
        Block { data, level: self.level, layout: rows.map_or(Layout::Unknown, Layout::Pixels) }
    }
}
