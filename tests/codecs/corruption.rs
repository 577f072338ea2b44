//! Damaged data fails cleanly: no panic, and never the wrong bytes.

use dcd::Error;
use dcd::internal::{SimdLevel, Workspace};

use crate::samples::{self, Random};
use crate::{codec_settings, options, payload, records, settings};

fn small_files() -> impl Iterator<Item = (Vec<u8>, Vec<u8>)> {
    settings().map(|(algorithm, level)| {
        let data = match algorithm.name() {
            "rle" => samples::runs(1500, 3, 1),
            "mh" => samples::page(200, 16, 1),
            "fields" => records::csv(24),
            "numbers" => records::readings(120),
            "image" => samples::photo(17, 13),
            _ => samples::text(200, 1).repeat(2),
        };
        let packed = dcd::compress(&data, options(algorithm, level));
        assert!(packed.len() < data.len(), "{algorithm} was not used");
        (data, packed)
    })
}

#[test]
fn every_truncation_is_reported_as_one() {
    for (_, packed) in small_files() {
        for len in 0..packed.len() {
            let result = dcd::decompress(&packed[..len]);
            assert!(matches!(result, Err(Error::Truncated { offset, .. }) if offset == len as u64));
        }
    }
}

#[test]
fn every_bit_flip_fails_or_is_harmless() {
    for (data, mut packed) in small_files() {
        for bit in 0..packed.len() * 8 {
            packed[bit / 8] ^= 1 << (bit % 8);
            assert!(
                dcd::decompress(&packed).ok().is_none_or(|restored| restored == data),
                "bit {bit}"
            );
            packed[bit / 8] ^= 1 << (bit % 8);
        }
    }
}

/// Without the checksum in front: whatever a decoder accepts, it has written every byte of, so
/// nothing of an earlier block can show through; and all CPUs agree on it.
#[test]
fn a_damaged_payload_decodes_the_same_in_any_buffer() {
    let (mut random, mut workspace) = (Random(1), Workspace::default());
    let levels = SimdLevel::supported();
    for (codec, level) in codec_settings() {
        let data = match codec.name {
            "program" => samples::x64_code(6000, 1),
            name => records::suiting(name).unwrap_or_else(|| samples::mixed(6000, random.next())),
        };
        let sound = payload(codec, level, &data, &mut workspace);
        for _ in 0..200 {
            let mut damaged = sound.clone();
            for _ in 0..=random.below(3) {
                damaged[random.skewed(sound.len())] = random.next() as u8;
            }
            let mut decode = |filler: u8| {
                workspace.codecs.simd = levels[random.below(levels.len())];
                let mut output = vec![filler; data.len()];
                (codec.decode)(&damaged, &mut output, &mut workspace).map(|()| output)
            };
            assert!(decode(0) == decode(0xff), "{}", codec.name);
        }
    }
}
