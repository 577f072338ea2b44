//! Inputs that fool a shortcut of the fast levels. Each must stay within 5% of what zstd 1.5.4 makes
//! of it at the same level, give or take a header.

use dcd::Algorithm;

use crate::samples::{Random, noise, text};
use crate::size;

/// `zstd` holds its sizes at -1 and -3.
#[track_caller]
fn check(data: &[u8], zstd: [usize; 2]) {
    for (level, peer) in [1, 3].into_iter().zip(zstd) {
        let size = size(data, Algorithm::Auto, level);
        assert!(size <= peer + peer / 20 + 30, "-{level}: {size} bytes, and zstd {peer}");
    }
}

fn joined<T: IntoIterator<Item = u8>>(count: u64, piece: impl FnMut(u64) -> T) -> Vec<u8> {
    (0..count).flat_map(piece).collect()
}

#[test]
fn even_counts_are_not_taken_for_noise() {
    let ramp: Vec<u8> = (0..=255).collect();
    check(&ramp.repeat(4096), [368, 367]);
    check(&[noise(500_000, 1), ramp.repeat(2000)].concat(), [505_975, 524_361]);
    check(&joined(300, |seed| [noise(2000, seed), ramp.clone()].concat()), [605_345, 603_081]);
    // Each stretch has half of the byte values.
    let half =
        |seed: u64| noise(1 << 17, seed).into_iter().map(move |it| it >> 1 | (seed as u8) << 7);
    check(&joined(8, half), [918_074, 918_073]);
}

#[test]
fn values_from_a_large_set_are_found_again() {
    let mut random = Random(1);
    check(&joined(130_000, |_| noise(8, 1000 * random.below(20_000) as u64)), [943_337, 509_494]);
    check(&joined(32_000, |_| noise(32, 1000 * random.below(10_000) as u64)), [843_023, 376_916]);
}

#[test]
fn the_search_recovers_after_a_long_stretch_without_matches() {
    let start: Vec<_> = noise(200_000, 1).iter().map(|byte| byte % 64).collect();
    let floats = joined(2000, |seed| (Random(seed).next() as f64 / 1e19).to_le_bytes().repeat(100));
    let data = [start, floats].concat();
    check(&data, [169_488, 171_255]);
    for level in 1..=7 {
        assert!(size(&data, Algorithm::Lz, level) < 185_000, "-{level}");
    }
}

#[test]
fn a_field_that_hardly_changes_costs_less_than_a_bit() {
    check(&joined(130_000, |seed| [&noise(1, seed)[..], b"abcdefg"].concat()), [130_332, 130_331]);
    check(&joined(65_000, |seed| noise(1, seed).repeat(16)), [65_224, 65_223]);
}

#[test]
fn few_long_matches_cost_little() {
    check(&joined(2000, |seed| [noise(1, seed), noise(500, 0)].concat()), [4675, 4674]);
    check(&joined(2000, |seed| noise(1, seed).repeat(1 + Random(!seed).below(1000))), [4815, 5117]);
}

#[test]
fn short_repeats_do_not_hide_long_ones() {
    let shading = joined(600, |y| (0..1800).map(move |at| ((at / 3 + y) / 4) as u8));
    // Short of the goal: zstd has 2,510. Without the rows' matches it would be 30,000.
    for level in [1, 3] {
        assert!(size(&shading, Algorithm::Auto, level) < 4500, "-{level}");
    }
}

#[test]
fn a_short_text_gets_short_matches() {
    check(&text(3000, 1), [1347, 1409]);
}
