//! Sizes that are promised, and the choices of `auto`.

use dcd::Algorithm;

use crate::{chosen, options, samples};

fn size(data: &[u8], algorithm: Algorithm) -> usize {
    crate::size(data, algorithm, 3)
}

#[test]
fn equal_bytes_take_at_most_24() {
    for algorithm in [Algorithm::Rle, Algorithm::Huffman, Algorithm::Auto] {
        for byte in [0, 7, 255] {
            assert!(size(&[byte; 255], algorithm) <= 24, "{algorithm} {byte}");
        }
    }
}

#[test]
fn a_one_colour_picture_with_padded_rows_is_tiny() {
    for (width, height) in [(285, 286), (350, 233), (103, 785)] {
        for colour in [[200, 30, 90], [0, 0, 255], [255; 3], [0, 9, 0]] {
            let size = size(&samples::bmp(width, height, |_, _| colour), Algorithm::Rle);
            assert!(size < 150, "{width}x{height} {colour:?}: {size}");
        }
    }
}

#[test]
fn rle_finds_every_pixel_width_at_every_alignment() {
    for width in 1..=4 {
        for shift in 0..4 {
            let mut data = samples::noise(shift, 1);
            for seed in 0..100 {
                data.extend(samples::noise(width, seed).repeat(500));
            }
            assert!(size(&data, Algorithm::Rle) <= 30 + 100 * (3 + width), "{width} {shift}");
        }
    }
}

#[test]
fn auto_picks_by_the_data() {
    let two_letters: Vec<_> =
        samples::noise(100_000, 1).iter().map(|byte| b'a' + byte % 2).collect();
    let distinct_runs: Vec<_> =
        (0..40).flat_map(|seed| samples::noise(1, seed).repeat(5 + seed as usize % 9)).collect();
    assert_eq!(chosen(&samples::text(100_000, 1), 3), ["lz"]);
    assert_eq!(chosen(&two_letters, 3), ["huffman"]);
    assert_eq!(chosen(&distinct_runs, 3), ["rle"]);
    assert_eq!(chosen(&samples::noise(100_000, 1), 3), ["stored"]);
}

#[test]
fn auto_notices_random_data_that_comes_twice() {
    let twice = samples::noise(300_001, 1).repeat(2);
    for level in [1, 3, 6, 7, 8, 9] {
        assert!(dcd::compress(&twice, options(Algorithm::Auto, level)).len() < 301_000, "-{level}");
    }
}

#[test]
fn higher_lz_levels_give_smaller_files() {
    let data = samples::text(300_000, 2);
    let sizes = [1, 4, 6, 7].map(|level| dcd::compress(&data, options(Algorithm::Lz, level)).len());
    assert!(sizes.is_sorted_by(|lower, higher| lower > higher), "{sizes:?}");
    let sizes = [1, 2, 3, 4, 5, 6, 7].map(|level| crate::size(&data, Algorithm::Lz, level));
    assert!(sizes.is_sorted_by(|lower, higher| *higher <= lower + lower / 100), "{sizes:?}");
}

#[test]
fn the_top_levels_sort_unless_another_codec_is_smaller() {
    let pieces: Vec<_> = (0..3000u64)
        .flat_map(|i| samples::noise(40, if i % 2 == 0 { i } else { i / 4 * 2 }))
        .collect();
    for level in [8, 9] {
        assert_eq!(chosen(&samples::text(100_000, 1), level), ["bwt"]);
        assert!(matches!(chosen(&pieces, level)[..], ["lz" | "lzrc"]));
        assert_eq!(chosen(&[7; 100_000], level), ["huffman"]);
        assert_eq!(chosen(&samples::noise(100_000, 1), level), ["stored"]);
    }
}

/// Nothing here repeats for long, so only the sample can tell.
#[test]
fn the_top_levels_take_lzrc_where_a_sample_favours_it() {
    let mut random = samples::Random(1);
    let mut line = samples::noise(64, 1).iter().map(|byte| byte % 16).collect::<Vec<_>>();
    let mut data = Vec::new();
    for _ in 0..3000 {
        (0..12).for_each(|_| line[random.below(64)] = random.below(16) as u8);
        data.extend(&line);
    }
    let [lzrc, bwt] = [Algorithm::Lzrc, Algorithm::Bwt].map(|it| crate::size(&data, it, 9));
    assert!(lzrc < bwt, "{lzrc} {bwt}");
    assert!(crate::size(&data, Algorithm::Auto, 9) <= lzrc);
}

#[test]
fn the_top_levels_of_rle_take_the_shortest_runs() {
    let data: Vec<_> = (0..1000).flat_map(|it| [1 + (it % 255) as u8, 0, 0, 0]).collect();
    assert!(size(&data, Algorithm::Rle) > 3500);
    assert!(crate::size(&data, Algorithm::Rle, 9) < 2030);
}

/// No run here pays by itself. Together they do, as all but the first keep the pixel.
#[test]
fn the_top_levels_of_rle_weigh_a_run_by_those_that_follow() {
    let piece = |it: u32| (0..7).map(move |at| 10 + ((it + at) % 200) as u8).chain([9; 3]);
    let data: Vec<_> = (0..1000).flat_map(piece).collect();
    assert!(crate::size(&data, Algorithm::Rle, 9) < 9030);
}
