//! The image codec, on generated pictures.

mod choice;
mod payloads;
mod pictures;
mod streams;

use dcd::internal::{FrameReader, skim};
use dcd::{Algorithm, Level, Options};

/// One for each model.
const LEVELS: [Level; 2] = [Level::DEFAULT, Level::BEST];

/// Compresses `file`, and checks that it comes back.
fn packed(file: &[u8], algorithm: Algorithm, level: Level) -> Vec<u8> {
    let packed = dcd::compress(file, Options::new().algorithm(algorithm).level(level));
    assert!(dcd::decompress(&packed).unwrap() == file, "{algorithm} at {level:?}");
    packed
}

/// How many of the blocks are coded as images.
fn image_blocks(packed: &[u8]) -> u64 {
    let codecs = skim(FrameReader::open(packed).unwrap()).unwrap().codecs;
    codecs.iter().filter(|(codec, _)| codec.name() == "image").map(|(_, it)| it.blocks).sum()
}
