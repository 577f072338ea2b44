//! Reading a part: `Seek`, ranges and skipping.

use std::io::{self, Cursor, ErrorKind, Read, Seek, SeekFrom};

use dcd::internal::{Compressed, Resources, decompress_range, skim};
use dcd::{Decoder, DecoderOptions, Error, FileFormat, Options};

use crate::samples::{self, Random};
use crate::{BLOCK_LEN, blocks, damaged, flushed, huffman};

/// Counts the bytes that are read.
struct Metered<'a>(Cursor<&'a [u8]>, usize);

impl Read for Metered<'_> {
    fn read(&mut self, bytes: &mut [u8]) -> io::Result<usize> {
        self.0.read(bytes).inspect(|len| self.1 += len)
    }
}

impl Seek for Metered<'_> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.0.seek(to)
    }
}

pub fn range(
    packed: &[u8],
    start: usize,
    len: Option<usize>,
    seeks: bool,
) -> Result<Vec<u8>, Error> {
    let (input, mut part) = (Compressed::open(Cursor::new(packed))?, Vec::new());
    let (input, len) = (if seeks { input.seekable() } else { input }, len.map(|len| len as u64));
    let written = decompress_range(input, &mut part, start as u64, len, Resources::default())?;
    assert_eq!(written, part.len() as u64);
    Ok(part)
}

/// Does the same seeks and reads on a decoder and on the content.
pub fn compare_seeks(packed: &[u8], content: &[u8], rounds: usize) {
    // The stream need not start where its file does.
    let mut file = Cursor::new([b"before", packed].concat());
    file.set_position(6);
    let mut decoder = Decoder::with_options(file, DecoderOptions::new().threads(3).gzip(true));
    let (mut model, mut random) = (Cursor::new(content), Random(7));
    for _ in 0..rounds {
        let distance = random.below(content.len() * 9 / 8) as i64;
        let to = match random.below(4) {
            0 => SeekFrom::Start(distance as u64),
            1 => SeekFrom::End(1000 - distance),
            2 => SeekFrom::Current(distance / 8),
            _ => SeekFrom::Current(-(random.skewed(content.len()) as i64)),
        };
        assert_eq!(
            decoder.seek(to).map_err(|it| it.kind()),
            model.seek(to).map_err(|it| it.kind())
        );
        let (len, mut found, mut wanted) =
            (random.skewed(content.len() / 3) as u64, vec![], vec![]);
        decoder.by_ref().take(len).read_to_end(&mut found).unwrap();
        Read::by_ref(&mut model).take(len).read_to_end(&mut wanted).unwrap();
        assert!(found == wanted, "{to:?}");
    }
}

#[test]
fn a_decoder_seeks_as_a_cursor_does() {
    let data = samples::text(3_500_000, 1);
    for (format, rounds) in [(FileFormat::Dcd, 150), (FileFormat::Gzip, 12)] {
        let frames = [&data[..1_200_000], &[], &data[1_200_000..]];
        let packed = frames.map(|it| dcd::compress(it, huffman().format(format))).concat();
        compare_seeks(&packed, &data, rounds);
    }
}

#[test]
fn a_range_needs_only_its_own_blocks() {
    let data = samples::text(6 * BLOCK_LEN, 2);
    let packed = damaged(&dcd::compress(&data, huffman()), [0, 1, 4]);
    let (start, end) = (2 * BLOCK_LEN, 4 * BLOCK_LEN);
    for seeks in [false, true] {
        for (from, to) in [(start, end), (start + 9, start + 10), (start, start), (0, 0)] {
            assert!(range(&packed, from, Some(to - from), seeks).unwrap() == data[from..to]);
        }
        assert!(range(&packed, data.len() - 5, None, seeks).unwrap() == data[data.len() - 5..]);
        assert!(range(&packed, data.len() + 5, Some(9), seeks).unwrap().is_empty());
        for (from, number) in [(start - 1, 2), (end, 5)] {
            let error = range(&packed, from, Some(1), seeks).unwrap_err();
            assert!(matches!(error, Error::Damaged { block, .. } if block == number));
        }
    }
}

#[test]
fn blocks_that_are_passed_over_are_not_read() {
    let packed = dcd::compress(&samples::noise(20 * BLOCK_LEN, 3), huffman());
    let mut input = Metered(Cursor::new(&packed), 0);
    let summary = skim(Compressed::open(&mut input).unwrap().seekable()).unwrap();
    assert_eq!(summary, skim(Compressed::open(&packed[..]).unwrap()).unwrap());
    assert_eq!(summary.compressed_bytes, packed.len() as u64);
    assert!(input.1 < 100_000, "{}", input.1);

    let mut decoder = Decoder::new(Metered(Cursor::new(&packed), 0));
    for block in [13, 2, 19] {
        decoder.seek(SeekFrom::Start(block * BLOCK_LEN as u64)).unwrap();
        decoder.read_exact(&mut [0; 9]).unwrap();
    }
    assert!(decoder.get_ref().1 < 3 * BLOCK_LEN + 200_000, "{}", decoder.get_ref().1);
}

#[test]
fn a_cut_inside_a_block_that_is_passed_over_is_noticed() {
    let packed = dcd::compress(&samples::noise(2 * BLOCK_LEN, 4), huffman());
    for seeks in [false, true] {
        let error = range(&packed[..70_000], BLOCK_LEN, None, seeks).unwrap_err();
        assert!(matches!(error, Error::Truncated { offset: 70_000, .. }), "{error}");
    }
}

#[test]
fn damage_that_was_read_ahead_and_then_skipped_is_no_error() {
    let data = samples::text(5 * BLOCK_LEN, 5);
    let packed = damaged(&dcd::compress(&data, huffman()), [1, 2]);
    let mut decoder = Decoder::with_options(&packed[..], DecoderOptions::new().threads(3));
    let mut rest = Vec::new();
    decoder.read_exact(&mut [0; 9]).unwrap();
    decoder.skip(3 * BLOCK_LEN as u64);
    decoder.read_to_end(&mut rest).unwrap();
    assert!(rest == data[3 * BLOCK_LEN + 9..]);
    assert_eq!(decoder.summary().original_bytes, data.len() as u64);
}

#[test]
fn a_seek_gets_past_a_damaged_block() {
    let mut packed = flushed([&b"one"[..], b"two", b"six"], Options::new());
    let payload = blocks(&packed)[1].1.start;
    packed[payload] ^= 1;
    let (mut decoder, mut text) = (Decoder::new(Cursor::new(packed)), String::new());
    assert_eq!(decoder.read_to_string(&mut text).unwrap_err().kind(), ErrorKind::InvalidData);
    assert_eq!(decoder.seek(SeekFrom::Current(3)).unwrap(), 6);
    decoder.read_to_string(&mut text).unwrap();
    assert_eq!(text, "onesix");
}
