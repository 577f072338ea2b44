//! Binary numbers are found from the bytes alone, whatever their width, order and offset.

use dcd::Algorithm::{Auto, Lz};

use crate::records::{array, readings, sound};
use crate::samples::{self, Random};
use crate::{chosen, options, reference, size};

fn assert_takes(name: &str, data: &[u8], at_most: usize) {
    assert_eq!(chosen(data, 3), ["numbers"], "{name}");
    let packed = dcd::compress(data, options(Auto, 3));
    assert!(packed.len() <= at_most, "{name}: {} is over {at_most}", packed.len());
    assert!(reference::decompress(&packed).as_deref() == Ok(data), "{name}");
}

#[test]
fn a_million_counting_integers_take_under_a_kilobyte() {
    for first in [0, 1_000_000, 100_000_000, 1_700_000_000] {
        for (width, is_big_endian) in [(4, false), (4, true), (8, false), (8, true)] {
            let data = array(first..first + 1_000_000, width, is_big_endian);
            assert!(size(&data, Auto, 3) < 1000, "{width} bytes from {first}, {is_big_endian}");
        }
    }
}

/// Steps of -8 to 7, which take four bits each.
fn walk(count: usize, start: u64) -> impl Iterator<Item = u64> {
    let (mut random, mut value) = (Random(start), start);
    (0..count).map(move |at| {
        value = value.wrapping_add(random.below(16) as u64 + at as u64 % 2).wrapping_sub(8);
        value
    })
}

#[test]
fn integers_are_found_at_any_width_order_and_offset() {
    for (width, offset) in [(1, 0), (2, 1), (3, 44), (4, 3), (8, 5)] {
        for is_big_endian in [false, true] {
            let data = [
                samples::noise(offset, 1),
                array(walk(60_000, 0x1122_3344_5566_7788), width, is_big_endian),
            ]
            .concat();
            assert_takes(&format!("{width} bytes, {is_big_endian}"), &data, 60_000 * 9 / 16 + 500);
        }
    }
}

#[test]
fn small_signed_numbers_are_not_taken_for_bytes() {
    let mut random = Random(9);
    let data = array((0..40_000).map(|_| (random.below(64) as i64 - 32) as u64), 8, false);
    assert_takes("i64", &data, 40_000 * 6 / 8 + 200);
}

#[test]
fn decimal_floats_cost_what_their_digits_do() {
    let prices = || walk(50_000, 900_000).map(|cents| cents as f64 / 100.0 - 9000.0);
    assert_takes("f64", &array(prices().map(f64::to_bits), 8, false), 50_000 * 10 / 16);
    assert_takes(
        "f32",
        &array(prices().map(|it| (it as f32).to_bits().into()), 4, true),
        50_000 * 10 / 16,
    );
}

#[test]
fn sound_costs_little_more_than_its_noise() {
    for (channels, width) in [(1, 2), (2, 2), (2, 3)] {
        let samples = sound(60_000, channels).into_iter().map(|it| it as u64);
        let data = [samples::text(44, 1), array(samples, width, false)].concat();
        assert_takes(&format!("{channels} of {width} bytes"), &data, 60_000 * channels * 11 / 16);
    }
}

/// Runs of the least length, a short last run, eight longer ones, and a last tile that is not whole.
#[test]
fn sound_of_any_number_of_runs_is_what_the_format_says() {
    for (len, level) in [(8192, 3), (8193, 9), (30_005, 3), (65_537, 3), (100_003, 9)] {
        let data = array(sound(len, 1).into_iter().map(|it| it as u64), 2, false);
        let packed = dcd::compress(&data, options(dcd::Algorithm::Numbers, level));
        assert!(packed.len() < len * 11 / 16, "{len}: {}", packed.len());
        assert!(reference::decompress(&packed).as_ref() == Ok(&data), "{len}");
        assert!(dcd::decompress(&packed).unwrap() == data, "{len}");
    }
}

#[test]
fn the_fields_of_a_record_are_told_apart() {
    // Three bits for the channel, 2.8 for the reading and 4.4 for the price.
    assert_takes("readings", &readings(30_000), 30_000 * 11 / 8);
}

#[test]
fn the_make_up_may_change_within_a_file() {
    let parts = [
        array((0..30_000).map(|at| 1_700_000_000_000 + 250 * at), 8, false),
        samples::text(30_000, 2),
        array(walk(50_000, 1 << 20), 4, false),
        array(walk(30_000, 5000).map(|it| (it as f64 / 10.0).to_bits()), 8, false),
        readings(9000),
    ];
    let apart: usize = parts.iter().map(|it| size(it, Auto, 3)).sum();
    assert_takes("joined", &parts.concat(), apart + apart / 12);
}

#[test]
fn records_that_columns_do_not_shrink_do_not_make_a_block_numbers() {
    let (mut random, tune) =
        (Random(7), array(sound(200, 1).into_iter().map(|it| it as u64), 2, false));
    let phrases = (0..6000).flat_map(|_| &tune[40 * random.below(10)..][..40]).copied().collect();
    let data = [phrases, samples::text(200_000, 3), readings(3000)].concat();
    let sizes = [dcd::Algorithm::Numbers, Auto].map(|algorithm| size(&data, algorithm, 3));
    assert_eq!(sizes, [size(&data, Lz, 3); 2]);
}

#[test]
fn numbers_that_suit_lz_better_go_to_lz() {
    let mut random = Random(7);
    let tune = array(sound(20_000, 1).into_iter().map(|it| it as u64), 2, false);
    let wide_text: Vec<u8> = samples::text(150_000, 8).iter().flat_map(|&it| [it, 0]).collect();
    let phrases: Vec<u8> =
        (0..4000).flat_map(|_| &tune[80 * random.below(300)..][..80]).copied().collect();
    for data in [tune.repeat(12), wide_text, phrases] {
        assert!(100 * size(&data, Auto, 3) <= 101 * size(&data, Lz, 3));
    }
}
