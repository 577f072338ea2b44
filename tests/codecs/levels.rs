//! Inputs on which more effort can mislead. No level may be over 1% larger than the one below it.

use std::ops::RangeInclusive;

use dcd::internal::first_block;
use dcd::{Algorithm, Level};

use crate::samples::{self, Random};
use crate::size;

#[track_caller]
fn check(data: &[u8], algorithm: Algorithm, levels: RangeInclusive<u8>) {
    let sizes = Vec::from_iter(levels.map(|level| size(data, algorithm, level)));
    assert!(sizes.is_sorted_by(|lower, higher| *higher <= lower + lower / 100), "{sizes:?}");
}

fn lines(numbers: impl Iterator<Item = u64>) -> Vec<u8> {
    numbers.flat_map(|it| format!("{it}\n").into_bytes()).collect()
}

#[test]
fn more_candidates_do_not_lead_lz_astray_in_counters() {
    check(&lines(1..100_000), Algorithm::Lz, 1..=7);
    check(&lines((100_000..300_000).step_by(3)), Algorithm::Lz, 1..=7);
    check(&lines((1..60_000).rev()), Algorithm::Lz, 1..=7);
}

#[test]
fn counters_lose_nothing_in_a_longer_block() {
    check(&lines((1 << 50..).step_by(3).take(270_000)), Algorithm::Lz, 4..=5);
}

#[test]
fn tiny_blocks_do_not_grow_with_the_search() {
    for seed in 0..40 {
        check(&samples::text(100 + 20 * seed as usize, seed), Algorithm::Lz, 3..=7);
    }
}

#[test]
fn records_get_no_shorter_blocks_when_sorted() {
    check(&lines((1 << 50..).take(270_000)), Algorithm::Auto, 7..=8);
}

#[test]
fn a_drawing_keeps_the_best_search_at_the_top_levels() {
    let shaded = samples::bmp(127, 64, |x, y| [50, 70, 90].map(|scale| (x * y / scale) as u8));
    check(&shaded, Algorithm::Auto, 7..=9);
}

#[test]
fn short_blocks_lose_nothing_to_the_larger_models() {
    for seed in 0..10 {
        let mut random = Random(seed);
        let curve = (0..1000).map(|it| (it * it / (16 + seed) + random.below(2) as u64) as u16);
        check(&Vec::from_iter(curve.flat_map(u16::to_be_bytes)), Algorithm::Image, 8..=9);
        check(&samples::mixed(2000, seed), Algorithm::Auto, 8..=9);
    }
}

#[test]
fn the_best_level_ends_a_block_where_the_content_changes() {
    let cut = |data: &[u8]| first_block(Algorithm::Auto, Level::BEST, data).data.len();
    let words = |seed: u64| {
        let mut random = Random(seed);
        let word = move |_| samples::noise(8, 1000 * (random.below(20_000) as u64 + (seed << 20)));
        Vec::from_iter((0..3 << 16).flat_map(word))
    };
    assert_eq!(cut(&[words(1), words(2)].concat()), 3 << 19);
    let mut archive = tar::Builder::new(Vec::new());
    for content in [words(1), words(2)].concat().chunks(20_000) {
        let mut header = tar::Header::new_ustar();
        header.set_size(content.len() as u64);
        archive.append_data(&mut header, "member", content).unwrap();
    }
    assert!(cut(&archive.into_inner().unwrap()).abs_diff(3 << 19) <= 128 << 10);
    // Hardly a string comes on both sides of the place where the numbers gain a digit.
    let counted = lines((999_700_000..1_000_300_000).map(|it| it * 1000 + 123));
    assert_eq!(cut(&counted), counted.len());
}
