//! Writes one member from pieces that are deflated side by side, in the way of Mark Adler's pigz.
//!
//! Each piece is primed with the content before it and ends on a whole byte, so that the pieces,
//! joined, are one deflate stream. Their checksums combine into that of the whole.

use crc32fast::Hasher;
use zlib_rs::{Deflate, DeflateConfig, DeflateFlush, Status, Strategy};

use super::header::{DEFLATE, MAGIC};
use crate::buffer::Buffer;
use crate::select::{Algorithm, Level};

/// How far back deflate can copy from.
pub const WINDOW_LEN: usize = 32 << 10;
/// No name, no time and an unknown system, so that the bytes depend on the content alone.
const HEADER: [u8; 10] = [MAGIC[0], MAGIC[1], DEFLATE, 0, 0, 0, 0, 0, 0, 255];
/// An empty deflate block that is marked as the last.
const LAST_BLOCK: [u8; 2] = [3, 0];

/// How to deflate.
#[derive(Clone, Copy)]
pub struct Deflater(DeflateConfig);

/// What is known of a deflated piece, besides its bytes.
#[derive(Clone, Copy)]
pub struct Piece {
    checksum: u32,
    original_len: usize,
    is_last: bool,
}

impl Deflater {
    /// The memory that `zlib-rs` takes for one piece, rounded up.
    pub const WORKING_MEMORY: usize = 512 << 10;

    pub fn new(algorithm: Algorithm, level: Level) -> Self {
        let strategy = match algorithm {
            Algorithm::Huffman => Strategy::HuffmanOnly,
            Algorithm::Rle => Strategy::Rle,
            _ => Strategy::Default,
        };
        // Negative window bits ask for deflate data alone, without a wrapper.
        let window_bits = -(WINDOW_LEN.ilog2() as i32);
        // zlib-rs's level 1 has fixed codes only, and is far larger than gzip's.
        let level = level.get().max(2).into();
        Self(DeflateConfig { window_bits, strategy, ..DeflateConfig::new(level) })
    }

    /// Replaces `coded` with the deflated `original`, which follows the content in `before`.
    pub fn deflate(
        self,
        before: &[u8],
        original: &[u8],
        is_last: bool,
        coded: &mut Buffer,
    ) -> Piece {
        // A state that is used again keeps traces of its last piece, and so of the threads' timing.
        let mut deflate = Deflate::new_with_config(self.0);
        if !before.is_empty() {
            deflate.set_dictionary(before).expect("a new raw stream takes a dictionary");
        }
        let flush = if is_last { DeflateFlush::Finish } else { DeflateFlush::SyncFlush };
        // No code takes over 9 bits a byte, unless a stored block would be shorter.
        let room = coded.resize(original.len() + original.len() / 4 + 1024);
        let status = deflate.compress(original, room, flush);
        let len = deflate.total_out() as usize;
        let is_done = status == Ok(if is_last { Status::StreamEnd } else { Status::Ok });
        assert!(is_done && len < room.len(), "there is room for deflate's worst case");
        coded.truncate(len);
        Piece { checksum: crc32fast::hash(original), original_len: original.len(), is_last }
    }
}

/// Appends a member's header and trailer to the bytes that are to be written next.
pub struct GzipWriter {
    crc: Hasher,
    original_len: u64,
    has_last_block: bool,
}

impl GzipWriter {
    pub fn start(bytes: &mut Vec<u8>) -> Self {
        bytes.extend(HEADER);
        Self { crc: Hasher::new(), original_len: 0, has_last_block: false }
    }

    /// The piece's bytes must follow.
    pub fn add(&mut self, piece: Piece) {
        self.crc.combine(&Hasher::new_with_initial_len(piece.checksum, piece.original_len as u64));
        self.original_len += piece.original_len as u64;
        self.has_last_block = piece.is_last;
    }

    pub fn finish(&self, bytes: &mut Vec<u8>) {
        if !self.has_last_block {
            bytes.extend(LAST_BLOCK);
        }
        bytes.extend(self.crc.clone().finalize().to_le_bytes());
        bytes.extend((self.original_len as u32).to_le_bytes());
    }
}
