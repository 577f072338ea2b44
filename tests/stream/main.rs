//! Whole streams through the library: `Encoder` and `Decoder`, seeking, gzip, far repeats, salvage.

mod decoder;
mod encoder;
mod far;
mod gzip;
#[allow(dead_code, reason = "shared with the tests of `image`")]
#[path = "../image/pictures.rs"]
mod pictures;
mod salvage;
#[allow(dead_code, reason = "shared with the codecs' tests")]
#[path = "../codecs/samples.rs"]
mod samples;
mod seeking;
mod splitting;

use std::io::Write;
use std::ops::Range;

use dcd::internal::{Buffer, FrameReader, LocatedBlock, Part};
use dcd::{Algorithm, Encoder, Error, Options};

/// Quick, with blocks of [`BLOCK_LEN`].
fn huffman() -> Options {
    Options::new().algorithm(Algorithm::Huffman).threads(3)
}

const BLOCK_LEN: usize = 512 << 10;

/// One frame, with a flush after each piece.
fn flushed<'a>(pieces: impl IntoIterator<Item = &'a [u8]>, options: Options) -> Vec<u8> {
    let mut encoder = Encoder::new(Vec::new(), options);
    for piece in pieces {
        encoder.write_all(piece).and_then(|()| encoder.flush()).unwrap();
    }
    encoder.finish().unwrap()
}

/// Every block of a sound stream, with where its payload lies.
fn blocks(packed: &[u8]) -> Vec<(LocatedBlock, Range<usize>)> {
    let (mut frames, mut blocks) = (FrameReader::open(packed).unwrap(), Vec::new());
    while let Some(part) = frames.next_part(&mut Buffer::default()).unwrap() {
        if let Part::Block(block) = part {
            let end = frames.offset() as usize;
            blocks.push((block, end - block.header.payload_len..end));
        }
    }
    blocks
}

/// `packed`, with one byte changed in the payload of each of these blocks.
fn damaged(packed: &[u8], indices: impl IntoIterator<Item = usize>) -> Vec<u8> {
    let (blocks, mut packed) = (blocks(packed), packed.to_vec());
    indices.into_iter().for_each(|index| packed[blocks[index].1.end - 3] ^= 0x55);
    packed
}

fn cause(error: std::io::Error) -> Error {
    error.downcast().unwrap()
}
