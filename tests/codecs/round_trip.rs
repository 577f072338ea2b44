//! Every codec restores every input, and gives the same bytes on every CPU.

use dcd::internal::{Codec, SimdLevel, Workspace};
use dcd::{Algorithm, Level};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::conformance::decode_by_reference;
use crate::{codec_settings, options, payload, reference, samples, settings, structured};

fn check_file(data: &[u8], algorithm: Algorithm, level: u8) -> Vec<u8> {
    let packed = dcd::compress(data, options(algorithm, level));
    let context = format!("{algorithm} -{level}, {} bytes", data.len());
    assert!(dcd::decompress(&packed).expect(&context) == data, "{context}");
    assert!(packed.len() <= data.len() + 20 + data.len() / 10_000, "{context}");
    packed
}

fn check_every_setting(data: &[u8]) {
    for (algorithm, level) in settings() {
        let restored = reference::decompress(&check_file(data, algorithm, level));
        assert!(restored.as_deref() == Ok(data), "{algorithm} -{level}: {:?}", restored.err());
    }
}

/// Runs the codec itself, so that a payload which the container would drop is checked too.
pub fn check_codec(codec: &Codec, level: Level, data: &[u8], workspace: &mut Workspace) -> Vec<u8> {
    let payload = payload(codec, level, data, workspace);
    let context =
        format!("{} {level:?} {}, {} bytes", codec.name, workspace.codecs.simd.name(), data.len());
    let mut restored = vec![0xee; data.len()];
    (codec.decode)(&payload, &mut restored, workspace).expect(&context);
    assert!(restored == data, "{context}");
    payload
}

fn check_every_level(data: &[u8]) {
    for (codec, level) in codec_settings() {
        // One workspace, so that each level meets what the last one left behind.
        let mut workspace = Workspace::default();
        let payloads: Vec<_> = SimdLevel::supported()
            .into_iter()
            .map(|simd| {
                workspace.codecs.simd = simd;
                check_codec(codec, level, data, &mut workspace)
            })
            .collect();
        assert!(payloads.iter().all(|it| *it == payloads[0]), "{} differs by CPU", codec.name);
        let restored = decode_by_reference(codec, &payloads[0], data.len());
        assert!(restored.as_deref() == Ok(data), "{} {level:?}: {:?}", codec.name, restored.err());
    }
}

fn fixed_cases() -> Vec<Vec<u8>> {
    let all_bytes: Vec<u8> = (0..=255).collect();
    vec![
        vec![b'x'],
        vec![0; 70_000],
        samples::noise(20_000, 1).iter().map(|byte| byte & 1).collect(),
        all_bytes.repeat(20),
        all_bytes,
        samples::fibonacci(24),
        samples::noise(40_000, 2),
        samples::text(40_000, 3),
        samples::runs(40_000, 3, 4),
        samples::photo(61, 47),
        samples::page(301, 90, 5),
        [samples::x64_code(20_000, 6), samples::arm64_code(20_000, 7)].concat(),
    ]
}

#[test]
fn fixed_cases_as_files() {
    for data in fixed_cases().into_iter().chain([vec![]]) {
        check_every_setting(&data);
    }
}

#[test]
fn fixed_cases_at_every_simd_level() {
    fixed_cases().iter().for_each(|data| check_every_level(data));
}

#[test]
fn every_length_around_a_vector() {
    let kinds = [samples::text(2200, 5), samples::runs(2200, 1, 6), samples::runs(2200, 3, 7)];
    let mut workspace = Workspace::default();
    for len in (1..=200).chain(2047..=2048 + 65) {
        for (codec, level) in codec_settings() {
            for data in &kinds {
                check_codec(codec, level, &data[..len], &mut workspace);
            }
        }
    }
}

#[test]
fn every_length_around_a_huffman_segment() {
    let (data, mut workspace) = (samples::text(140_000, 8), Workspace::default());
    let huffman = Codec::of(Algorithm::Huffman).unwrap();
    for boundary in [16 << 10, 128 << 10] {
        for len in boundary - 65..=boundary + 65 {
            check_codec(huffman, Level::DEFAULT, &data[..len], &mut workspace);
        }
    }
}

#[test]
fn lengths_around_a_block() {
    for (codec, level) in codec_settings() {
        let block_len = (codec.block_len)(level);
        // Text at both ends of a plain middle keeps the slow codecs quick.
        let mut data = samples::text(5000, 9);
        data.resize(block_len - 3000, 0);
        data.extend(samples::text(3001, 10));
        for len in block_len - 1..=block_len + 1 {
            check_file(&data[..len], codec.algorithm, level.get());
        }
    }
}

#[test]
fn lz_blocks_of_several_sections() {
    let data = samples::text(1 << 20, 11);
    for level in [1, 3, 5, 7] {
        let packed = check_file(&data, Algorithm::Lz, level);
        assert!(reference::decompress(&packed).unwrap() == data, "-{level}");
    }
}

#[test]
fn every_structured_kind_at_a_size_that_is_sampled() {
    for kind in 0..structured::KINDS {
        for seed in 0..2 {
            let data = structured::of_kind(kind, 300_000 - 260_000 * seed, seed as u64);
            for (algorithm, level) in settings().filter(|&(_, level)| seed > 0 || level < 7) {
                check_file(&data, algorithm, level);
            }
        }
    }
}

#[test]
fn structured_data_of_several_blocks_is_the_same_on_any_number_of_threads() {
    let pieces = (0..2 * structured::KINDS).map(|it| structured::of_kind(it, 380_001, it as u64));
    let data = pieces.collect::<Vec<_>>().concat();
    let cases =
        [(Algorithm::Auto, 1), (Algorithm::Auto, 3), (Algorithm::Rle, 3), (Algorithm::Huffman, 3)];
    for (algorithm, level) in cases {
        let [one, three] =
            [1, 3].map(|threads| dcd::compress(&data, options(algorithm, level).threads(threads)));
        assert!(one == three && dcd::decompress(&one).unwrap() == data, "{algorithm} -{level}");
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 40,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn mixed_data_as_files(len in 0..200_000usize, shift in 0..12u32, seed: u64) {
        check_every_setting(&samples::mixed(len >> shift, seed));
    }

    #[test]
    fn structured_data_as_files(len in 0..100_000usize, shift in 0..8u32, seed: u64) {
        check_every_setting(&structured::joined(len >> shift, seed));
    }

    #[test]
    fn structured_data_at_every_simd_level(kind in 0..structured::KINDS, len in 1..8000usize, seed: u64) {
        check_every_level(&structured::of_kind(kind, len, seed));
    }

    #[test]
    fn mixed_data_at_every_simd_level(len in 1..40_000usize, shift in 0..8u32, seed: u64) {
        check_every_level(&samples::mixed((len >> shift).max(1), seed));
    }
}
