//! `Encoder` and `Decoder`, and the promise that the bytes do not depend on how the data arrives.

use std::io::{self, Read, Write};

use dcd::internal::{Content, FrameReader, Resources, compress_stream, decompress_stream};
use dcd::{Algorithm, Decoder, Encoder, Error, Options};

use crate::options;
use crate::samples::{self, Random};

/// Hands out its bytes in uneven pieces, with interruptions.
struct Dribble<'a>(&'a [u8], Random);

impl Read for Dribble<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        match self.1.skewed(30_000).min(buffer.len()) {
            0 => Err(io::ErrorKind::Interrupted.into()),
            len => self.0.read(&mut buffer[..len]),
        }
    }
}

#[test]
fn the_bytes_do_not_depend_on_threads_or_on_how_input_arrives() {
    let cases = [
        (samples::mixed(3 << 20, 1), Algorithm::Huffman),
        (samples::photo(901, 500), Algorithm::Auto),
    ];
    for (data, algorithm) in cases {
        let expected = dcd::compress(&data, options(algorithm, 3).threads(1));
        for threads in [2, 5] {
            let (mut packed, options) = (Vec::new(), options(algorithm, 3).threads(threads));
            compress_stream(Dribble(&data, Random(2)), &mut packed, options, Content::File)
                .unwrap();
            assert!(packed == expected, "{threads} threads");
        }
        let mut encoder = Encoder::new(Vec::new(), options(algorithm, 3));
        io::copy(&mut Dribble(&data, Random(3)), &mut encoder).unwrap();
        assert!(encoder.finish().unwrap() == expected);

        let mut restored = Vec::new();
        Decoder::new(Dribble(&expected, Random(4))).read_to_end(&mut restored).unwrap();
        assert!(restored == data);
    }
}

#[test]
fn a_flush_makes_all_that_was_written_readable() {
    let mut packed = Vec::new();
    let mut encoder = Encoder::new(&mut packed, Options::new());
    encoder.write_all(b"so far").unwrap();
    encoder.flush().unwrap();
    drop(encoder);

    let (mut decoder, mut text) = (Decoder::new(&packed[..]), [0; 6]);
    decoder.read_exact(&mut text).unwrap();
    assert_eq!(&text, b"so far");
    assert_eq!(decoder.read(&mut text).unwrap_err().kind(), io::ErrorKind::UnexpectedEof);
    assert!(decoder.read(&mut text).is_err(), "an error must not turn into a clean end");
}

#[test]
fn exactly_the_blocks_before_a_damaged_one_are_written() {
    let data = samples::text(3 << 20, 5);
    let mut packed = dcd::compress(&data, options(Algorithm::Huffman, 3));
    let middle = packed.len() * 7 / 12;
    packed[middle] ^= 1;
    let (mut written, resources) =
        (Vec::new(), Resources { threads: 4.try_into().ok(), memory: None });
    let result =
        decompress_stream(FrameReader::open(&packed[..]).unwrap(), &mut written, resources);
    assert!(matches!(result, Err(Error::Damaged { block: 4, .. })), "{result:?}");
    assert!(written == data[..3 << 19]);
}

#[test]
fn a_failed_write_is_reported_and_stays_failed() {
    let (data, mut room) = (samples::noise(3 << 20, 6), vec![0; 1 << 20]);
    let options = options(Algorithm::Huffman, 3).threads(3);
    let result = compress_stream(&data[..], &mut room[..], options, Content::File);
    assert!(matches!(result, Err(Error::Write(_))), "{result:?}");

    let mut encoder = Encoder::new(&mut room[..], options);
    // The blocks that are still under way meet the error only at the flush.
    assert!(encoder.write_all(&data).and_then(|()| encoder.flush()).is_err());
    assert!(encoder.finish().is_err());
}
