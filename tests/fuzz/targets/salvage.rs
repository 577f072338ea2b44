//! The input says how to damage a sound file. All that comes out of it must be zeros that are
//! listed as lost, or whole blocks of the content, in order.

#![no_main]

use std::io::{Read, Write};
use std::sync::LazyLock;

use dcd::internal::{Resources, Salvager};
use dcd::{Algorithm, Encoder, Options};

const BLOCK_LEN: usize = 1500;
/// Too few to forge a checksum.
const MOST_EDITS: usize = 4;

/// Blocks that are coded, stored and copied, each starting with its number, and their file.
static SOUND: LazyLock<(Vec<Vec<u8>>, Vec<u8>)> = LazyLock::new(|| {
    let block = |number: u8| {
        let (seed, mask) = (u32::from(number % 6) << 12, [7, 255][usize::from(number % 2)]);
        let byte = |at: u32| ((seed + at).pow(2).wrapping_mul(0x9e37_79b1) >> 24) as u8 & mask;
        Vec::from_iter([number].into_iter().chain((1..BLOCK_LEN as u32).map(byte)))
    };
    let blocks = Vec::from_iter((0..12).map(block));
    let options = Options::new().algorithm(Algorithm::Lz).long(1 << 20);
    let mut encoder = Encoder::new(Vec::new(), options);
    for block in &blocks {
        encoder.write_all(block).and_then(|()| encoder.flush()).unwrap();
    }
    (blocks, encoder.finish().unwrap())
});

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let (blocks, mut packed) = SOUND.clone();
    for &[low, high, removed, added, byte] in input.as_chunks().0.iter().take(MOST_EDITS) {
        let start = usize::from(u16::from_le_bytes([low, high])) % (packed.len() + 1);
        let [removed, added] = [removed, added].map(|len| usize::from(len).pow(2).div_ceil(32));
        packed.splice(start..packed.len().min(start + removed), vec![byte; added]);
    }
    let Ok(mut salvager) = Salvager::open(&packed[..], Resources::default()) else { return };
    let mut content = Vec::new();
    salvager.read_to_end(&mut content).unwrap();
    for loss in salvager.losses().iter().rev() {
        let lost = loss.start as usize..(loss.start + loss.len) as usize;
        assert!(content.drain(lost).all(|byte| byte == 0));
    }
    let mut remaining = blocks.iter();
    assert!(content.chunks(BLOCK_LEN).all(|found| remaining.any(|block| block == found)));
    assert!(!salvager.losses().is_empty() || content == blocks.concat());
});
