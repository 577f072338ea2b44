//! Writes a payload, and decides whether a general codec does better.

use super::{
    ID, Model, Rows, Scratch, evidence, extra_ranges, learning, median, parts, with_scratch,
};
use crate::bits::varint;
use crate::buffer::Buffer;
use crate::codec::{Algorithm, Block, CodecId, Level, Workspace, encode_block};

/// Up to this length, trying a general codec costs little more than gathering evidence.
const SMALL_BLOCK_LEN: usize = 64 << 10;

pub fn encode(block: Block<'_>, workspace: &mut Workspace, payload: &mut Buffer) {
    // Without rows, the first byte serves as the image and the others as its trailer.
    let rows = block.rows.unwrap_or(Rows { start: 0, count: 1, width: 1, channels: 1, padding: 0 });
    with_scratch(workspace, |scratch, workspace| {
        let mut encoder = Encoder { block, rows, scratch, workspace };
        let start = payload.len();
        encoder.write_median(payload);
        encoder.try_learning(start, payload);
    });
}

/// Replaces `payload` with the block as an image, or in a general codec if that is shorter, and
/// names the codec used.
pub fn encode_if_smallest(
    block: Block<'_>,
    rows: Rows,
    workspace: &mut Workspace,
    payload: &mut Buffer,
) -> CodecId {
    payload.clear();
    with_scratch(workspace, |scratch, workspace| {
        Encoder { block, rows, scratch, workspace }.write_smallest(payload)
    })
}

/// What `auto` makes of a block without rows, and its length.
fn encode_general(
    block: Block<'_>,
    workspace: &mut Workspace,
    coded: &mut Buffer,
) -> (CodecId, usize) {
    match encode_block(Algorithm::Auto, block, workspace, coded) {
        CodecId::STORED => (CodecId::STORED, block.data.len()),
        codec => (codec, coded.len()),
    }
}

/// Replaces `best` and its codec with a general codec's, if that is shorter, and returns how long
/// that was either way.
fn try_rival(
    block: Block<'_>,
    workspace: &mut Workspace,
    (best_codec, best): (&mut CodecId, &mut Buffer),
    rival: &mut Buffer,
) -> usize {
    let (codec, len) = encode_general(block, workspace, rival);
    if codec != CodecId::STORED && len < best.len() {
        *best_codec = codec;
        std::mem::swap(best, rival);
    }
    len
}

struct Encoder<'a> {
    block: Block<'a>,
    rows: Rows,
    scratch: &'a mut Scratch,
    workspace: &'a mut Workspace,
}

impl Encoder<'_> {
    fn write_smallest(&mut self, payload: &mut Buffer) -> CodecId {
        self.write_median(payload);
        let median_len = payload.len();
        if self.clearly_wins(median_len) {
            self.try_learning(0, payload);
            return ID;
        }
        let quick = Block::new(self.block.data, self.quick_level());
        let rival = &mut self.scratch.rival;
        let mut chosen = ID;
        let general_len = try_rival(quick, self.workspace, (&mut chosen, payload), rival);
        if !Model::learns_at(self.block.level) {
            return chosen;
        }
        // The two slow ways each get their try only if their quick relative came close.
        let is_small = self.block.data.len() <= SMALL_BLOCK_LEN;
        if is_small || general_len < median_len + median_len / 5 {
            let slow = Block::new(self.block.data, self.block.level);
            try_rival(slow, self.workspace, (&mut chosen, payload), rival);
        }
        let may_learn = is_small || median_len < general_len + general_len / 2;
        if may_learn && self.try_learning(0, payload) { ID } else { chosen }
    }

    /// The level for work that the learning model is likely to outdo.
    fn quick_level(&self) -> Level {
        if Model::learns_at(self.block.level) { Level::DEFAULT } else { self.block.level }
    }

    /// Writes all that comes before the pixels.
    fn write_start(&mut self, model: Model, payload: &mut Buffer) {
        let Rows { channels, width, padding, count, start } = self.rows;
        payload.push(model.to_byte());
        for field in [channels, width, padding, count, start] {
            payload.extend_from_slice(&varint(field));
        }
        let Scratch { bytes: extras, coded, .. } = self.scratch;
        extras.clear();
        for range in extra_ranges(self.rows, self.block.data.len()) {
            extras.extend_from_slice(&self.block.data[range]);
        }
        if !extras.is_empty() {
            let block = Block::new(extras, self.block.level);
            let codec = encode_block(Algorithm::Auto, block, self.workspace, coded);
            parts::write(extras, codec, coded, payload);
        }
    }

    fn write_median(&mut self, payload: &mut Buffer) {
        let (data, rows, simd) = (self.block.data, self.rows, self.workspace.simd);
        let level = self.quick_level();
        let transform = evidence::best_transform(data, rows, simd, self.scratch);
        self.write_start(Model::Median(transform), payload);

        let Scratch { bytes, lines, coded, rival, .. } = self.scratch;
        let residuals = bytes.resize(rows.area() * rows.channels);
        median::predict(data, rows, transform, simd, lines, residuals);
        for plane in residuals.chunks_exact(rows.area()) {
            let block = Block::new(plane, level);
            let mut codec = encode_block(Algorithm::Huffman, block, self.workspace, coded);
            if data.len() <= SMALL_BLOCK_LEN || evidence::huffman_wastes_bits(plane, coded.len()) {
                try_rival(block, self.workspace, (&mut codec, coded), rival);
            }
            parts::write(plane, codec, coded, payload);
        }
    }

    /// At the levels that have the time, replaces the payload from `start` on with the learning
    /// model's, if that is shorter, and says so.
    fn try_learning(&mut self, start: usize, payload: &mut Buffer) -> bool {
        if !Model::learns_at(self.block.level) {
            return false;
        }
        let middle = payload.len();
        self.write_start(Model::Learning, payload);
        let (simd, lines) = (self.workspace.simd, &mut self.scratch.wide_lines);
        learning::encode(self.block.data, self.rows, simd, lines, payload);
        let len = payload.len() - middle;
        if start + len < middle {
            payload.copy_within(middle.., start);
        }
        payload.truncate(middle.min(start + len));
        start + len < middle
    }

    /// Whether cheap evidence shows that no general codec gets near `image_len`.
    fn clearly_wins(&mut self, image_len: usize) -> bool {
        let data = self.block.data;
        // No photograph gets by with less than a bit a sample.
        let is_drawing = image_len < data.len() / 8;
        if data.len() <= SMALL_BLOCK_LEN || is_drawing || evidence::has_repeats(data, self.rows) {
            return false;
        }
        let sample = evidence::sample(data, self.rows);
        let coded = &mut self.scratch.coded;
        let block = Block::new(&sample, Level::DEFAULT);
        let (_, sample_len) = encode_general(block, self.workspace, coded);
        // A general codec does better on the whole than on a sample, hence the margin.
        4 * image_len as u64 * (sample.len() as u64) < 3 * sample_len as u64 * data.len() as u64
    }
}
