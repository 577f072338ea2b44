//! The table of transforms.

use super::algorithm::{Algorithm, CodecId};
use super::general::{general_codec, most_general_memory};
use super::row::Codec;
use super::streams::with_streams;
use super::{fields, image, numbers, program};
use crate::transform::{self, Transform};

/// In the order that lists show them.
pub static TRANSFORMS: &[Codec] = &[
    Codec {
        id: CodecId::IMAGE,
        algorithm: Algorithm::Image,
        name: "image",
        summary: "predicts the pixels of BMP, PGM, PPM and PAM files",
        block_len: |level| level.config().image_block_len,
        max_block_len: transform::MAX_BLOCK_LEN,
        working_memory: transform::image::working_memory,
        encode: image::encode,
        decode: |payload, output, workspace| {
            with_streams(Default::default(), output.len(), workspace, |it, coder| {
                it.image.decode(payload, output, coder)
            })
        },
    },
    Codec {
        id: CodecId::FIELDS,
        algorithm: Algorithm::Fields,
        name: "fields",
        summary: "splits tables, JSON and logs into columns",
        block_len: |level| (general_codec(level).block_len)(level),
        max_block_len: transform::MAX_BLOCK_LEN,
        working_memory: transform::fields::working_memory,
        encode: fields::encode,
        decode: |payload, output, workspace| {
            with_streams(Default::default(), output.len(), workspace, |it, coder| {
                it.fields.decode(payload, output, coder)
            })
        },
    },
    Codec {
        id: CodecId::NUMBERS,
        algorithm: Algorithm::Numbers,
        name: "numbers",
        summary: "splits arrays and records of binary numbers into columns",
        block_len: |level| (general_codec(level).block_len)(level),
        max_block_len: transform::MAX_BLOCK_LEN,
        working_memory: transform::numbers::working_memory,
        encode: numbers::encode,
        decode: |payload, output, workspace| {
            with_streams(Default::default(), output.len(), workspace, |it, coder| {
                it.numbers.decode(payload, output, coder)
            })
        },
    },
    Codec {
        id: CodecId::PROGRAM,
        algorithm: Algorithm::Program,
        name: "program",
        summary: "makes the call targets in x86 and ARM64 code absolute",
        block_len: |level| (general_codec(level).block_len)(level),
        max_block_len: transform::MAX_BLOCK_LEN,
        // The rewritten block and its coded stream, beside what the general codecs need.
        working_memory: |block_len| 2 * block_len + most_general_memory(block_len),
        encode: program::encode,
        decode: |payload, output, workspace| {
            with_streams(Default::default(), output.len(), workspace, |it, coder| {
                it.program.decode(payload, output, coder)
            })
        },
    },
];
