//! Writes a payload.

use super::evidence::{self, SMALL_BLOCK_LEN};
use super::{Image, Layout, Model, Predictor, extra_ranges, learning, median};
use crate::bits::varint;
use crate::buffer::Buffer;
use crate::transform::{Coding, StreamCoder};

/// Appends the payload. A stream takes at most a byte more than it holds, and the learning model's
/// pixels grow as they are written, so no bound is relied on.
pub fn encode(
    data: &[u8],
    Layout { rows, predictor }: Layout,
    scratch: &mut Image,
    coder: &mut dyn StreamCoder,
    payload: &mut Buffer,
) {
    let simd = coder.simd();
    let model = match predictor {
        Predictor::Median => Model::Median(evidence::best_transform(data, rows, simd, scratch)),
        Predictor::Learning => Model::Learning,
    };
    payload.push(model.to_byte());
    for field in [rows.channels, rows.width, rows.padding, rows.count, rows.start] {
        payload.extend_from_slice(&varint(field));
    }
    let Image { bytes, lines, wide_lines } = scratch;
    bytes.clear();
    extra_ranges(rows, data.len()).for_each(|range| bytes.extend_from_slice(&data[range]));
    coder.write(bytes, Coding::General, payload);

    let Model::Median(colours) = model else {
        return learning::encode(data, rows, simd, wide_lines, payload);
    };
    let residuals = bytes.resize(rows.area() * rows.channels);
    median::predict(data, rows, colours, simd, lines, residuals);
    let may_repeat =
        if data.len() <= SMALL_BLOCK_LEN { |_: &_, _| true } else { evidence::huffman_wastes_bits };
    for plane in residuals.chunks_exact(rows.area()) {
        coder.write(plane, Coding::Huffman { may_repeat }, payload);
    }
}
