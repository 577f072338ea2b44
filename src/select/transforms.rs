//! The table of transforms.

use super::algorithm::{Algorithm, CodecId};
use super::image;
use super::row::Codec;
use super::streams::with_streams;
use crate::transform::{self, Transform};

/// In the order that lists show them.
pub static TRANSFORMS: &[Codec] = &[Codec {
    id: CodecId::IMAGE,
    algorithm: Algorithm::Image,
    name: "image",
    summary: "predicts the pixels of BMP, PGM, PPM and PAM files",
    block_len: |level| level.config().image_block_len,
    max_block_len: transform::MAX_BLOCK_LEN,
    working_memory: transform::image::working_memory,
    encode: image::encode,
    decode: |payload, output, workspace| {
        with_streams(Default::default(), workspace, |it, coder| {
            it.image.decode(payload, output, coder)
        })
    },
}];
