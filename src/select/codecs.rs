//! The table of codecs: all that may code a block by itself, or a transform's stream.

use super::algorithm::{Algorithm, CodecId};
use super::fax;
use super::parsers::encode_lz;
use super::row::{Codec, MAX_BLOCK_LEN};
use crate::codec::{adaptive, arithmetic, bwt, huffman, lz, lzrc, mh, mult3, rle};

/// In the order that lists show them.
pub static CODECS: &[Codec] = &[
    Codec {
        id: CodecId::RLE,
        algorithm: Algorithm::Rle,
        name: "rle",
        summary: "runs of equal bytes or pixels",
        block_len: |_| 512 << 10,
        max_block_len: MAX_BLOCK_LEN,
        working_memory: |_| 0,
        encode: |block, it, payload| {
            rle::encode(block.data, block.level.config().rle_runs, &mut it.codecs, payload)
        },
        decode: |payload, output, it| rle::decode(payload, output, &mut it.codecs),
    },
    Codec {
        id: CodecId::HUFFMAN,
        algorithm: Algorithm::Huffman,
        name: "huffman",
        summary: "static Huffman codes; the fastest",
        block_len: |_| 512 << 10,
        max_block_len: MAX_BLOCK_LEN,
        working_memory: |_| 1 << 20,
        encode: |block, it, payload| huffman::encode(block.data, &mut it.codecs, payload),
        decode: |payload, output, it| huffman::decode(payload, output, &mut it.codecs),
    },
    Codec {
        id: CodecId::ADAPTIVE,
        algorithm: Algorithm::Adaptive,
        name: "adaptive",
        summary: "one-pass adaptive Huffman codes; no table is stored",
        block_len: |_| 1 << 20,
        max_block_len: MAX_BLOCK_LEN,
        working_memory: |_| 0,
        encode: |block, it, payload| adaptive::encode(block.data, &mut it.codecs, payload),
        decode: |payload, output, it| adaptive::decode(payload, output, &mut it.codecs),
    },
    Codec {
        id: CodecId::MULT3,
        algorithm: Algorithm::Mult3,
        name: "mult3",
        summary: "a fixed prefix code made from the multiples of three",
        block_len: |_| 1 << 20,
        max_block_len: MAX_BLOCK_LEN,
        working_memory: |_| 0,
        encode: |block, it, payload| mult3::encode(block.data, &mut it.codecs, payload),
        decode: |payload, output, it| mult3::decode(payload, output, &mut it.codecs),
    },
    Codec {
        id: CodecId::MH,
        algorithm: Algorithm::Mh,
        name: "mh",
        summary: "Modified Huffman, the fax code, for black and white pictures",
        block_len: |_| fax::BLOCK_LEN,
        max_block_len: mh::MAX_BLOCK_LEN,
        // A payload can be over five times as long as its block.
        working_memory: |block_len| 5 * block_len,
        encode: |block, _, payload| mh::encode(block.data, &fax::page_of(block.data), payload),
        decode: |payload, output, _| mh::decode(payload, output),
    },
    Codec {
        id: CodecId::LZ,
        algorithm: Algorithm::Lz,
        name: "lz",
        summary: "copies of earlier bytes, Huffman-coded; fast and small",
        block_len: |level| level.config().lz_block_len,
        max_block_len: lz::MAX_BLOCK_LEN,
        working_memory: lz::working_memory,
        encode: |block, it, payload| {
            encode_lz(block, it, payload);
        },
        decode: |payload, output, it| lz::decode(payload, output, &mut it.codecs),
    },
    Codec {
        id: CodecId::ARITHMETIC,
        algorithm: Algorithm::Arithmetic,
        name: "arithmetic",
        summary: "adaptive range coding; a byte may cost a fraction of a bit",
        block_len: |_| 1 << 20,
        max_block_len: MAX_BLOCK_LEN,
        working_memory: |_| 0,
        encode: |block, it, payload| arithmetic::encode(block.data, &mut it.codecs, payload),
        decode: |payload, output, it| arithmetic::decode(payload, output, &mut it.codecs),
    },
    Codec {
        id: CodecId::BWT,
        algorithm: Algorithm::Bwt,
        name: "bwt",
        summary: "block sorting and context mixing; the smallest for text",
        block_len: |level| level.config().bwt_block_len,
        max_block_len: bwt::MAX_BLOCK_LEN,
        working_memory: bwt::working_memory,
        encode: |block, it, payload| {
            bwt::encode(block.data, block.level.config().bwt_model, &mut it.codecs, payload)
        },
        decode: |payload, output, it| bwt::decode(payload, output, &mut it.codecs),
    },
    Codec {
        id: CodecId::LZRC,
        algorithm: Algorithm::Lzrc,
        name: "lzrc",
        summary: "copies of earlier bytes, range-coded; at -9 the smallest for binary data",
        block_len: |level| level.config().lz_block_len,
        max_block_len: lzrc::MAX_BLOCK_LEN,
        working_memory: lzrc::working_memory,
        encode: |block, it, payload| {
            lzrc::encode(block.data, block.level.config().lzrc_search(), &mut it.codecs, payload)
        },
        decode: |payload, output, it| lzrc::decode(payload, output, &mut it.codecs),
    },
];

/// The row of an id that this crate names as a constant.
pub fn codec(id: CodecId) -> &'static Codec {
    find_codec(id).expect("a codec's id")
}

/// The row of an id from a payload, unless it is unknown or a transform's.
pub fn find_codec(id: CodecId) -> Option<&'static Codec> {
    CODECS.iter().find(|codec| codec.id == id)
}
