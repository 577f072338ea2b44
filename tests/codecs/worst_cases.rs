//! Inputs built to make each encoder write the most, against the bound that it states.

use dcd::internal::Workspace;
use dcd::{Algorithm, Level};

use crate::round_trip::check_codec;
use crate::samples::{self, Random};

/// The payload's length per 1,000 bytes of `data`, once it is known to decode.
fn growth(algorithm: Algorithm, level: Level, data: &[u8]) -> usize {
    let codec = dcd::internal::Codec::of(algorithm).unwrap();
    1000 * check_codec(codec, level, data, &mut Workspace::default()).len() / data.len()
}

#[track_caller]
fn check(algorithm: Algorithm, data: &[u8], expected: std::ops::RangeInclusive<usize>) {
    let growth = growth(algorithm, Level::DEFAULT, data);
    assert!(expected.contains(&growth), "{algorithm}: {growth}");
}

#[test]
fn rle_takes_five_bytes_for_four() {
    let counters = |count: u32| -> Vec<u8> {
        (0..count).flat_map(|it| (100_000_000 + it).to_le_bytes()).collect()
    };
    check(Algorithm::Rle, &counters(100_000), 1240..=1250);
    assert!(growth(Algorithm::Rle, Level::BEST, &counters(100_000)) <= 1000);
    for count in (1..400).chain([1000]) {
        assert!(
            growth(Algorithm::Rle, Level::DEFAULT, &counters(count))
                <= 1250 + 1500 / count as usize
        );
        crate::size(&counters(count), Algorithm::Auto, 3);
    }
}

#[test]
fn huffman_grows_by_its_padding_at_most() {
    // Just skewed enough for a code to be tried, with other favourites in every segment.
    for share in [12, 16, 20, 24] {
        let mut random = Random(1);
        let byte = |at: usize| {
            (at / 16_384 * 37
                + if random.below(share) == 0 { random.below(16) } else { random.below(256) })
                as u8
        };
        check(Algorithm::Huffman, &(0..100_000).map(byte).collect::<Vec<_>>(), 970..=1032);
    }
}

#[test]
fn adaptive_has_room_for_its_deepest_tree() {
    // The counts rise as Fibonacci's numbers do, and then every rare byte comes.
    let mut data = samples::fibonacci(21);
    data.sort_unstable();
    data.extend(0..=255);
    check(Algorithm::Adaptive, &data, 300..=1000 * 22 / 8);
    // In a cycle, each byte is the rarest when it comes.
    check(Algorithm::Adaptive, &(0..=255).cycle().take(70_000).collect::<Vec<_>>(), 1000..=1130);
}

#[test]
fn mult3_takes_under_eleven_bits() {
    check(Algorithm::Mult3, &(0..=255).cycle().take(256 * 400).collect::<Vec<_>>(), 1330..=1375);
}

#[test]
fn mh_takes_nine_bits_for_two() {
    // Every row starts black.
    check(Algorithm::Mh, &[0xaa; 216 * 300], 4500..=4505);
}

#[test]
fn lz_has_room_for_the_most_sequences_and_the_most_literals() {
    let mut random = Random(1);
    let words = samples::noise(4 * 50, 1);
    let tight: Vec<_> =
        (0..80_000).flat_map(|_| words[4 * random.below(50)..][..4].to_vec()).collect();
    let triples: Vec<_> = (0..80_000).flat_map(|_| [random.next() as u8, 1, 2, 3]).collect();
    for level in (1..=7).filter_map(Level::new) {
        for data in [&tight, &triples, &samples::noise(100_000, 1)] {
            assert!(growth(Algorithm::Lz, level, data) <= 1334);
        }
    }
}

#[test]
fn the_range_coders_grow_little() {
    let noise = samples::noise(100_000, 1);
    // Reversed counting turns every decision of the order-0 model against its last outcome.
    let contrary: Vec<_> = (0..=255u8).map(u8::reverse_bits).cycle().take(100_000).collect();
    check(Algorithm::Arithmetic, &contrary, 1000..=1010);
    for level in [Level::DEFAULT, Level::BEST] {
        assert!((1000..=1050).contains(&growth(Algorithm::Bwt, level, &noise)));
        assert!((1000..=1010).contains(&growth(Algorithm::Lzrc, level, &noise)));
        assert!((1000..=1010).contains(&growth(Algorithm::Image, level, &noise)));
        assert!((1000..=1001).contains(&growth(Algorithm::Program, level, &noise)));
    }
}
