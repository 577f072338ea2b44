//! The input is a gzip file. It must read the same in one piece as a few bytes at a time.

#![no_main]

use std::io::{self, Read};

use dcd::{Decoder, DecoderOptions, FileFormat, Options};

struct Dribble<'a>(&'a [u8]);

impl Read for Dribble<'_> {
    fn read(&mut self, bytes: &mut [u8]) -> io::Result<usize> {
        let len = bytes.len().min(1 + self.0.len() % 3);
        self.0.read(&mut bytes[..len])
    }
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let options = DecoderOptions::new().gzip(true).threads(1).max_output(1 << 18);
    let mut content = Vec::new();
    let is_sound = Decoder::with_options(Dribble(input), options).read_to_end(&mut content).is_ok();
    assert!(dcd::decompress_with(input, options).ok() == is_sound.then_some(content));

    // In front of sound data, the input is all header.
    let member = dcd::compress(b"abc", Options::new().format(FileFormat::Gzip));
    let _ = dcd::decompress_with(&[&member[..3], input, &member[10..]].concat(), options);
});
