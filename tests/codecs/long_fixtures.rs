//! The fixtures for far repeats.

use std::io::Write;

use dcd::{Algorithm, Encoder};

use crate::{options, samples};

const ALPHABET: &[u8] = b"abcdefghijklmnopqrstuvwxyz";

fn in_blocks(blocks: &[&[u8]], algorithm: Algorithm, window: u64) -> Vec<u8> {
    let mut encoder = Encoder::new(Vec::new(), options(algorithm, 3).long(window));
    for block in blocks {
        encoder.write_all(block).and_then(|()| encoder.flush()).unwrap();
    }
    encoder.finish().unwrap()
}

/// Names, contents and files.
pub fn good() -> Vec<(&'static str, Vec<u8>, Vec<u8>)> {
    let (a, b, text) = (samples::noise(1500, 1), samples::noise(2500, 2), samples::text(900, 3));
    // The rest of these is stored, coded and empty. The last copies copies, across two blocks.
    let edited = [b"(", &a[..], b")", &b[..2000]].concat();
    let joined = [&text[..], &b].concat();
    let again = [&edited[2000..], &joined[..1500]].concat();
    let made = |name, blocks: &[&[u8]], window| {
        (name, blocks.concat(), in_blocks(blocks, Algorithm::Huffman, window))
    };
    vec![
        made("good-long", &[&a, &b, &edited, &joined, &again], 128 << 20),
        made("good-long-whole-window", &[&a, &b, &a, &b], 4000),
    ]
}

/// Names, files and errors.
pub fn bad() -> Vec<(&'static str, Vec<u8>, &'static str)> {
    // With no runs in it, the first block is stored.
    let start = in_blocks(&[ALPHABET], Algorithm::Rle, 25);
    let (start, end) = start.split_at(start.len() - 5);
    // The example in the format's page, with one change. It fails before the checksum is looked at.
    let block = |position: u8, [gap, len, distance]: [u8; 3], rest: &[u8]| {
        let payload =
            [&[position, 0, 0, 0, 0, 0, 0, 0, 1, gap, len, distance, 0, 0, 0], rest].concat();
        [start, &[15, 27, payload.len() as u8, 0, 0, 0, 0], &payload, end].concat()
    };
    let (repeat, rest) = ([1, 25, 25], b"\x01()");
    let sound = block(26, repeat, rest);
    let length = "damaged: block 2 at offset 42: a length is out of range";
    let offset = "damaged: block 2 at offset 42: an offset points outside the block";
    let field = "damaged: block 2 at offset 42: a field has an invalid value";
    vec![
        (
            "bad-long-checksum",
            sound.clone(),
            "damaged: block 2 at offset 42: the checksum does not match",
        ),
        ("bad-long-wrong-position", block(27, repeat, rest), field),
        ("bad-long-repeat-past-the-block", block(26, [3, 25, 25], rest), length),
        ("bad-long-copies-its-own-block", block(26, [1, 25, 24], rest), offset),
        ("bad-long-beyond-the-window", block(26, [1, 25, 26], rest), offset),
        ("bad-long-inside-long", block(26, repeat, b"\x0f()"), field),
        (
            "bad-long-without-a-window",
            [&in_blocks(&[ALPHABET], Algorithm::Rle, 0)[..38], &sound[42..]].concat(),
            "damaged: block 2 at offset 38: a length is out of range",
        ),
        (
            "bad-long-empty-window",
            [&start[..6], &[0], &start[7..], end].concat(),
            "damaged: block 1 at offset 0: a length is out of range",
        ),
    ]
}
