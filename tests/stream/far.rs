//! Far repeats.

use std::io::{Read, Write};

use dcd::internal::{CodecId, FrameReader, long_example, skim};
use dcd::{Algorithm, Decoder, DecoderOptions, Defect, Encoder, Error, Level, Options};

use crate::samples::{self, Random};
use crate::seeking::{compare_seeks, range};
use crate::{BLOCK_LEN, blocks, damaged, flushed, huffman};

fn window(packed: &[u8]) -> u32 {
    FrameReader::open(packed).unwrap().frame().window
}

/// Copies of some noise, each made from the one before by a few insertions, removals and changes.
fn backups(len: usize, days: usize) -> Vec<u8> {
    let (mut day, mut all, mut random) = (samples::noise(len, 1), Vec::new(), Random(2));
    for _ in 0..days {
        all.extend(&day);
        for _ in 0..10 {
            let at = random.below(day.len() - 50);
            day.splice(at..at + random.below(50), samples::noise(random.below(50), at as u64));
        }
    }
    all
}

#[test]
fn edited_copies_cost_little_however_the_input_arrives() {
    let (data, options) = (backups(1_300_000, 5), huffman().long(1_400_000));
    let packed = dcd::compress(&data, options);
    assert_eq!(skim(FrameReader::open(&packed[..]).unwrap()).unwrap().window, 1_400_000);
    assert!(packed.len() < 1_310_000, "{}", packed.len());
    assert!(dcd::decompress(&packed).unwrap() == data);

    let mut encoder = Encoder::new(Vec::new(), options.threads(1));
    data.chunks(9999).for_each(|piece| encoder.write_all(piece).unwrap());
    assert!(encoder.finish().unwrap() == packed);
    let mut content = Vec::new();
    Decoder::new(&packed.repeat(2)[..]).read_to_end(&mut content).unwrap();
    assert!(content == data.repeat(2));
}

#[test]
fn the_window_reaches_exactly_as_far_as_it_says() {
    let (old, between) = (samples::noise(5000, 3), samples::noise(20_000, 4));
    let len = |window| flushed([&old[..], &between, &old], huffman().long(window)).len();
    assert!(
        len(25_000) < 25_100 && (26_000..26_100).contains(&len(24_000)) && len(20_000) > 30_000
    );
}

#[test]
fn every_window_and_algorithm_round_trips() {
    let data = [backups(30_000, 3), samples::mixed(40_000, 5).repeat(2), vec![0; 30_000]].concat();
    let windows = [1, 600, 31_000, 1 << 20].into_iter().cycle();
    for (algorithm, window) in Algorithm::all().flat_map(|it| [it; 3]).zip(windows) {
        let packed = flushed(data.chunks(7001), Options::new().algorithm(algorithm).long(window));
        assert!(dcd::decompress(&packed).unwrap() == data, "{algorithm}, {window}");
    }
}

#[test]
fn it_is_on_by_itself_only_for_auto_at_the_top_levels() {
    let window_of = |options| window(&flushed([&b"one"[..], b"two"], options));
    for algorithm in Algorithm::all() {
        for level in 1..=9 {
            let options = Options::new().algorithm(algorithm).level(Level::new(level).unwrap());
            let is_on = algorithm == Algorithm::Auto && level >= 8;
            assert_eq!(window_of(options), if is_on { 128 << 20 } else { 0 });
            assert_eq!(window_of(options.long(0)), 0);
        }
    }
    assert_eq!(window_of(Options::new().long(u64::MAX)), 1 << 31);
}

#[test]
fn without_a_far_repeat_it_costs_four_bytes_or_none() {
    for (len, cost) in [(1000, 0), (3 * BLOCK_LEN, 4)] {
        let data = samples::text(len, 6);
        let [with, without] = [1 << 27, 0].map(|it| dcd::compress(&data, huffman().long(it)).len());
        assert_eq!(with, without + cost);
    }
}

#[test]
fn repeats_that_would_tear_an_image_are_left_in() {
    let mut photo = samples::photo(300, 300);
    let before = photo.clone();
    // The second half repeats bytes of the first, a row's worth here and there.
    for at in (140_000..260_000).step_by(9000) {
        photo[at..at + 700].copy_from_slice(&before[at - 130_000..][..700]);
    }
    let len = |window| flushed(photo.chunks(135_054), Options::new().long(window)).len();
    assert!(len(1 << 20) <= len(0) + 4);
}

#[test]
fn a_large_window_needs_permission() {
    let packed = |window| flushed([&b"one"[..], b"two"], Options::new().long(window));
    assert_eq!(dcd::decompress(&packed(128 << 20)).unwrap(), b"onetwo");
    let (window, options) = ((128 << 20) + 1, DecoderOptions::new());
    for options in [options, options.memory(window - 1)] {
        let refused = dcd::decompress_with(&packed(window)[..10], options);
        assert!(matches!(refused, Err(Error::WindowTooLarge { window: it, .. }) if it == window));
    }
    assert_eq!(dcd::decompress_with(&packed(window), options.memory(window)).unwrap(), b"onetwo");
}

#[test]
fn a_frame_cannot_copy_from_the_one_before_nor_from_beyond_its_window() {
    let old = samples::noise(5000, 7);
    let mut packed = flushed([&old[..], &old], huffman().long(5000));
    packed[6] -= 1;
    let error = dcd::decompress(&packed).unwrap_err();
    assert!(matches!(error, Error::Damaged { block: 2, defect: Defect::Offset, .. }), "{error}");

    packed[6] += 1;
    let second = blocks(&packed)[1].0.offset as usize;
    let error =
        dcd::decompress(&[&packed[..], &packed[..10], &packed[second..]].concat()).unwrap_err();
    assert!(matches!(error, Error::Damaged { block: 3, .. }), "{error}");
}

#[test]
fn seeks_find_what_is_copied() {
    let data = backups(300_000, 8);
    let frame = flushed(data.chunks(50_000), huffman().long(400_000));
    compare_seeks(&frame.repeat(2), &data.repeat(2), 100);
    for seeks in [false, true] {
        assert!(range(&frame, 2_000_000, None, seeks).unwrap() == data[2_000_000..]);
    }
}

#[test]
fn a_range_needs_only_the_blocks_that_it_copies_from() {
    let [a, b, c] = [8, 9, 10].map(|seed| samples::noise(9000, seed));
    let packed = flushed([&a[..], &b, &c, &a, &c, &a], huffman().long(30_000));
    assert!(blocks(&packed)[3..].iter().all(|(block, _)| block.header.codec == CodecId::LONG));
    for seeks in [false, true] {
        assert!(range(&damaged(&packed, [1, 2, 4]), 45_000, None, seeks).unwrap() == a);
        let error = range(&damaged(&packed, [0]), 45_000, None, seeks).unwrap_err();
        assert!(
            matches!(error, Error::Damaged { block: 6, defect: Defect::Source, .. }),
            "{error}"
        );
    }
}

#[test]
fn the_lesson_shows_real_repeats() {
    let data = long_example();
    let mut command = assert_cmd::Command::new(env!("CARGO_BIN_EXE_dcd"));
    command.args(["explain", "--long", "--format", "json"]).write_stdin(data.clone());
    let lesson: serde_json::Value = serde_json::from_slice(&command.unwrap().stdout).unwrap();
    let mut total = 0;
    for step in lesson["steps"].as_array().unwrap() {
        let [offset, source, len] =
            ["offset", "source", "length"].map(|it| step[it].as_u64().unwrap() as usize);
        assert!(source + len <= offset && data[source..][..len] == data[offset..][..len]);
        total += len;
    }
    assert!(total > data.len() * 6 / 10 && lesson["repeated_bytes"] == total);
    assert_eq!(
        lesson["compressed_bytes"],
        dcd::compress(&data, Options::new().long(1 << 27)).len()
    );
}
