//! Cuts one file: evenly, at its seams, or along the rows of an image.
//!
//! A photograph gets short blocks, so that even a small one keeps two threads busy. That would
//! part a drawing from its repeats. So an image is judged one *span* at a time, the spans being the
//! blocks that `lz` would cut, and one that is not plainly a photograph stays whole.

use super::cut::{Context, Cut, Need, Pending};
use super::seam::first_seam;
use crate::select::algorithm::{Algorithm, CodecId};
use crate::select::choice::structure_memory;
use crate::select::general::{general_codec, rival_memory};
use crate::select::image::is_photograph;
use crate::select::row::{Block, Codec, Layout};
use crate::select::structure::wants_transform;
use crate::transform::fields;
use crate::transform::image::{self, Raster};

pub struct FileSplitter {
    raster: Option<Raster>,
    offset: u64,
    /// Where the span ends that was last found to be a photograph.
    photograph_end: u64,
}

impl FileSplitter {
    /// For a file that starts with `probe`.
    pub fn new(algorithm: Algorithm, probe: &[u8]) -> Self {
        let raster = Raster::sniff(probe).filter(|_| named_codec(algorithm).is_none());
        Self { raster, offset: 0, photograph_end: 0 }
    }

    pub fn is_image(&self) -> bool {
        self.raster.is_some()
    }

    pub fn cut(&mut self, pending: Pending<'_>, context: &mut Context) -> Result<Cut, Need> {
        let full_len = match self.image_block_len(pending, context)? {
            Some(len) => len,
            None => content_block_len(pending, context)?,
        };
        let len = pending.first(full_len)?.len();
        // A first block without the rows that the header promises suggests that the header lies.
        let is_credible = |it: &Raster| self.offset > 0 || len == full_len || it.ends_within(len);
        let rows = self.raster.filter(is_credible).and_then(|it| it.rows_within(self.offset, len));
        self.offset += len as u64;
        let plain = plain_cut(len, context);
        Ok(rows.map_or(plain, |rows| Cut {
            layout: Layout::Pixels(rows),
            working_memory: plain.working_memory + image::working_memory(len),
            ..plain
        }))
    }

    /// The full length of the next block, unless that lies past the rows of any image.
    fn image_block_len(
        &mut self,
        pending: Pending<'_>,
        context: &mut Context,
    ) -> Result<Option<usize>, Need> {
        let (offset, config) = (self.offset, context.level.config());
        let short_len = self.raster.and_then(|it| it.block_len(offset, config.image_block_len));
        let Some((raster, short_len)) = self.raster.zip(short_len) else { return Ok(None) };
        let is_undivided = pending.is_all && pending.bytes.len() <= short_len;
        if offset < self.photograph_end || is_undivided {
            return Ok(Some(short_len));
        }
        let span_len = config.lz_block_len - (offset % config.lz_block_len as u64) as usize;
        let rows_len = (raster.end() - offset).min(span_len as u64) as usize;
        let seen = pending.first(rows_len.max(short_len))?;
        if let Some(rows) = raster.rows_within(offset, rows_len.min(seen.len())) {
            if !is_photograph(seen, rows, &mut context.workspace, &mut context.coded) {
                return Ok(Some(span_len));
            }
            self.photograph_end = offset + rows_len.min(seen.len()) as u64;
        }
        Ok(Some(short_len))
    }
}

/// The full length of the next block of anything but an image.
fn content_block_len(pending: Pending<'_>, context: &mut Context) -> Result<usize, Need> {
    let (len, config) = (block_len(context), context.level.config());
    let seen = pending.first(len)?;
    // Records are sorted column by column, so short blocks would only pay for more templates.
    if len < config.lz_block_len && seen.len() == len && is_records(seen, context) {
        return Ok(config.lz_block_len);
    }
    Ok(seam_in(seen, context).unwrap_or(len))
}

/// Where a block that would be `data` should end instead, as the kind of content changes there.
pub fn seam_in(data: &[u8], context: &mut Context) -> Option<usize> {
    if context.algorithm != Algorithm::Auto || !context.level.config().cuts_at_seams {
        return None;
    }
    // The strings of records drift as their numbers grow, which is no change of kind.
    first_seam(data)
        .filter(|&at| !(is_records(&data[..at], context) && is_records(&data[at..], context)))
}

/// Whether `data` is likely to get `fields` from `auto`.
fn is_records(data: &[u8], context: &mut Context) -> bool {
    let Context { algorithm, level, workspace, coded, .. } = context;
    *algorithm == Algorithm::Auto
        && fields::detect(data).is_some()
        && wants_transform(*algorithm, Block::new(data, level.quick()), workspace, coded)
}

/// The length of a block where the content gives no reason for another.
pub fn block_len(&Context { algorithm, level, .. }: &Context) -> usize {
    (named_codec(algorithm).unwrap_or(general_codec(level)).block_len)(level)
}

/// A block about which nothing is known.
pub fn plain_cut(len: usize, &Context { algorithm, level, .. }: &Context) -> Cut {
    let working_memory = match named_codec(algorithm) {
        Some(codec) => (codec.working_memory)(len),
        None => {
            (general_codec(level).working_memory)(len)
                + rival_memory(level, len)
                + structure_memory(level, len)
        }
    };
    Cut { len, layout: Layout::Unknown, working_memory }
}

/// The codec that every block gets. `image` is for rows only, and leaves the rest to `auto`.
fn named_codec(algorithm: Algorithm) -> Option<&'static Codec> {
    Codec::of(algorithm).filter(|codec| codec.id != CodecId::IMAGE)
}
