//! The input is the payload of a block with far repeats, and a recipe for content that has some.

#![no_main]

use std::io::{Cursor, Read, Seek, SeekFrom, Write};

use dcd::{Decoder, Encoder, Level, Options};

fn frame<'a>(pieces: impl Iterator<Item = &'a [u8]>, window: u64) -> Vec<u8> {
    let mut encoder = Encoder::new(Vec::new(), Options::new().level(Level::FAST).long(window));
    for piece in pieces {
        encoder.write_all(piece).and_then(|()| encoder.flush()).unwrap();
    }
    encoder.finish().unwrap()
}

fn read_from(packed: &[u8], position: usize) -> Option<Vec<u8>> {
    let (mut decoder, mut rest) = (Decoder::new(Cursor::new(packed)), Vec::new());
    decoder.seek(SeekFrom::Start(position as u64)).ok()?;
    decoder.read_to_end(&mut rest).ok().map(|_| rest)
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some((&[len, window], rest)) = input.split_first_chunk() else { return };
    let noise =
        Vec::from_iter((0..4096u32).map(|at| (at.pow(2).wrapping_mul(0x9e37_79b1) >> 24) as u8));
    let (len, window) = (64 * usize::from(len) + 60, 40 * u64::from(window) + 1);

    // The payload is decoded and assembled before the checksum can fail it.
    let mut packed = frame([&noise[..]].into_iter(), window);
    let payload = [&4096u64.to_le_bytes(), rest].concat();
    let varint = |value: usize| [value as u8 | 0x80, (value >> 7) as u8];
    packed.truncate(packed.len() - 5);
    packed.extend([&[15][..], &varint(len), &varint(payload.len()), &[0; 4], &payload].concat());
    assert!(dcd::decompress(&packed).is_err() && read_from(&packed, 4096).is_none());

    let stretch = |pair: &[u8; 2]| &noise[8 * usize::from(pair[0])..][..8 * usize::from(pair[1])];
    let content = Vec::from_iter(rest.as_chunks().0.iter().take(30).flat_map(stretch).copied());
    let (packed, middle) = (frame(content.chunks(len), window), content.len() / 2);
    assert!(dcd::decompress(&packed).unwrap() == content);
    assert!(read_from(&packed, middle).unwrap() == content[middle..]);
});
