//! Which predictor an image's block gets, and whether a general codec does better.

use std::mem;

use super::algorithm::CodecId;
use super::general::{encode_general, try_general};
use super::level::Level;
use super::row::{Block, Layout, Workspace};
use super::streams::with_streams;
use crate::buffer::Buffer;
use crate::transform::Transform;
use crate::transform::image::{self, Grid, Predictor, SMALL_BLOCK_LEN};

/// Appends the block's `image` payload, with the predictor that does best.
pub fn encode(block: Block<'_>, workspace: &mut Workspace, payload: &mut Buffer) {
    let rows = match block.layout {
        Layout::Pixels(rows) => rows,
        // The first byte serves as the image and the others as its trailer.
        Layout::Unknown => Grid { start: 0, count: 1, width: 1, channels: 1, padding: 0 },
    };
    let (mut encoder, start) = (Encoder { block, rows, workspace }, payload.len());
    encoder.write(Predictor::Median, payload);
    encoder.try_learning(start, payload);
}

/// Fills the empty `payload` with the block as an image, or in a general codec if that is shorter,
/// and names the codec used.
pub fn encode_if_smallest(
    block: Block<'_>,
    rows: Grid,
    workspace: &mut Workspace,
    payload: &mut Buffer,
) -> CodecId {
    let mut rival = mem::take(&mut workspace.rival);
    let chosen = Encoder { block, rows, workspace }.write_smallest(payload, &mut rival);
    workspace.rival = rival;
    chosen
}

/// Whether prediction plainly suits these rows better than copying does, so that they lose nothing
/// by being cut into short blocks. `coded` is working memory.
pub fn is_photograph(
    data: &[u8],
    rows: Grid,
    workspace: &mut Workspace,
    coded: &mut Buffer,
) -> bool {
    if image::has_repeats(data, rows) {
        return false;
    }
    // The sample makes one row, so prediction has only the pixel to the left to go by.
    let sample = image::sample(data, rows);
    let (block, width) = (Block::new(&sample, Level::FAST), sample.len() / rows.channels);
    let rows = Grid { start: 0, count: 1, width, padding: 0, ..rows };
    let general_len = general_len(block, workspace, coded);
    coded.clear();
    Encoder { block, rows, workspace }.write(Predictor::Median, coded);
    !is_drawing(coded.len(), sample.len()) && coded.len() < general_len - general_len / 8
}

/// No photograph gets by with less than a bit a sample.
fn is_drawing(image_len: usize, original_len: usize) -> bool {
    image_len < original_len / 8
}

fn general_len(block: Block<'_>, workspace: &mut Workspace, coded: &mut Buffer) -> usize {
    match encode_general(block, workspace, coded) {
        CodecId::STORED => block.data.len(),
        _ => coded.len(),
    }
}

struct Encoder<'a> {
    block: Block<'a>,
    rows: Grid,
    workspace: &'a mut Workspace,
}

impl Encoder<'_> {
    fn write_smallest(&mut self, payload: &mut Buffer, rival: &mut Buffer) -> CodecId {
        let Block { data, level, .. } = self.block;
        self.write(Predictor::Median, payload);
        let median_len = payload.len();
        if self.clearly_wins(median_len, rival) {
            self.try_learning(0, payload);
            return CodecId::IMAGE;
        }
        let (quick, mut chosen) = (Block::new(data, level.quick()), CodecId::IMAGE);
        let general_len = try_general(quick, self.workspace, (&mut chosen, payload), rival);
        if !level.config().image_learns {
            return chosen;
        }
        // The two slow ways each get their try only if their quick relative came close.
        let is_small = data.len() <= SMALL_BLOCK_LEN;
        let may_learn = is_small || median_len < general_len + general_len / 2;
        if may_learn && self.try_learning(0, payload) {
            chosen = CodecId::IMAGE;
        }
        if is_small || general_len < payload.len() + payload.len() * 3 / 5 {
            try_general(Block::new(data, level), self.workspace, (&mut chosen, payload), rival);
        }
        chosen
    }

    fn write(&mut self, predictor: Predictor, payload: &mut Buffer) {
        let (Block { data, level, .. }, rows) = (self.block, self.rows);
        with_streams(level, data.len(), self.workspace, |scratch, coder| {
            scratch.image.encode(data, &image::Layout { rows, predictor }, coder, payload);
        });
    }

    /// At the levels that have the time, replaces the payload from `start` on with the learning
    /// model's, if that is shorter, and says so.
    fn try_learning(&mut self, start: usize, payload: &mut Buffer) -> bool {
        if !self.block.level.config().image_learns {
            return false;
        }
        let middle = payload.len();
        self.write(Predictor::Learning, payload);
        let len = payload.len() - middle;
        if start + len < middle {
            payload.copy_within(middle.., start);
        }
        payload.truncate(middle.min(start + len));
        start + len < middle
    }

    /// Whether cheap evidence shows that no general codec gets near `image_len`.
    fn clearly_wins(&mut self, image_len: usize, coded: &mut Buffer) -> bool {
        let data = self.block.data;
        let is_drawing = is_drawing(image_len, data.len());
        if data.len() <= SMALL_BLOCK_LEN || is_drawing || image::has_repeats(data, self.rows) {
            return false;
        }
        let sample = image::sample(data, self.rows);
        let sample_len = general_len(Block::new(&sample, Level::DEFAULT), self.workspace, coded);
        // A general codec does better on the whole than on a sample, hence the margin.
        4 * image_len as u64 * (sample.len() as u64) < 3 * sample_len as u64 * data.len() as u64
    }
}
