//! `Decoder` and its options.

use std::io::{self, ErrorKind, Read};

use dcd::{Decoder, DecoderOptions, Error, FileFormat};

use crate::samples::{self, Random};
use crate::{BLOCK_LEN, blocks, cause, damaged, flushed, huffman};

/// Gives a few bytes at a time, and is often not ready.
struct Socket<'a>(&'a [u8], Random);

impl Read for Socket<'_> {
    fn read(&mut self, bytes: &mut [u8]) -> io::Result<usize> {
        match self.1.skewed(90_000).min(bytes.len()) * self.1.below(2) {
            0 => Err(ErrorKind::WouldBlock.into()),
            len => self.0.read(&mut bytes[..len]),
        }
    }
}

/// A writer who has gone quiet: to read on would be to wait for ever.
struct Silence;

impl Read for Silence {
    fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
        panic!("it waits for input that has not been written")
    }
}

fn options() -> DecoderOptions {
    DecoderOptions::new().threads(3).gzip(true)
}

#[test]
fn an_input_that_would_block_gives_the_same_content() {
    let data = samples::text(2_300_000, 1);
    for format in [FileFormat::Dcd, FileFormat::Gzip] {
        let packed = [&data[..9], &data[9..]].map(|it| dcd::compress(it, huffman().format(format)));
        let (packed, mut content) = (packed.concat(), Vec::new());
        let mut decoder = Decoder::with_options(Socket(&packed, Random(2)), options());
        while let Err(error) = decoder.read_to_end(&mut content) {
            assert_eq!(error.kind(), ErrorKind::WouldBlock);
        }
        assert!(content == data && decoder.into_inner().0.is_empty());
    }
}

#[test]
fn what_was_flushed_is_handed_out_without_waiting_for_more() {
    for len in [5, 200_000, BLOCK_LEN, 3 * BLOCK_LEN, 3 * BLOCK_LEN + 5] {
        let data = samples::text(len, 3);
        let packed = flushed([&data[..], &[7; 5000]], huffman());
        let end = blocks(&packed).last().unwrap().0.offset as usize;
        for arrived in [end, end + 3] {
            let mut content = vec![0; len];
            let input = packed[..arrived].chain(Silence);
            Decoder::with_options(input, options()).read_exact(&mut content).unwrap();
            assert!(content == data);
        }
    }
}

#[test]
fn it_reads_ahead_only_for_more_threads() {
    let packed = dcd::compress(&samples::text(8 * BLOCK_LEN, 4), huffman());
    let blocks_read = |options| {
        let mut decoder = Decoder::with_options(&packed[..], options);
        decoder.read_exact(&mut [0]).unwrap();
        (packed.len() - decoder.get_ref().len()) / (packed.len() / 8 - 1000)
    };
    assert_eq!(blocks_read(options()), 5);
    assert_eq!(blocks_read(options().threads(1)), 1);
    assert_eq!(blocks_read(options().memory(1 << 20)), 1);
}

#[test]
fn exactly_the_blocks_before_an_error_are_handed_out_and_the_error_keeps_its_kind() {
    let data = samples::text(6 * BLOCK_LEN, 5);
    let packed = dcd::compress(&data, huffman());
    let cut = packed[..blocks(&packed)[3].1.end - 1].to_vec();
    for (bad, kind) in
        [(damaged(&packed, [3, 4]), ErrorKind::InvalidData), (cut, ErrorKind::UnexpectedEof)]
    {
        let (mut decoder, mut content) = (Decoder::with_options(&bad[..], options()), Vec::new());
        let first = decoder.read_to_end(&mut content).unwrap_err();
        let second = decoder.read(&mut [0]).unwrap_err();
        assert!(content == data[..3 * BLOCK_LEN]);
        assert_eq!([first.kind(), second.kind()], [kind; 2]);
        assert_eq!(first.to_string(), second.to_string());
    }
}

#[test]
fn the_limit_on_the_output_is_exact() {
    let data = vec![0; 3 * BLOCK_LEN + 1];
    for format in [FileFormat::Dcd, FileFormat::Gzip] {
        let packed = dcd::compress(&data, huffman().format(format));
        let len = data.len() as u64;
        assert!(dcd::decompress_with(&packed, options().max_output(len)).unwrap() == data);
        let refused = dcd::decompress_with(&packed, options().max_output(len - 1));
        assert!(matches!(refused, Err(Error::TooLarge { limit, .. }) if limit == len - 1));

        let mut decoder = Decoder::with_options(&packed[..], options().max_output(600_000));
        let mut content = Vec::new();
        assert!(matches!(
            cause(decoder.read_to_end(&mut content).unwrap_err()),
            Error::TooLarge { .. }
        ));
        assert!(content.len() <= 600_000);
    }
}
