//! Whole files come back, however they are laid out and cut.

use std::io::Write;

use dcd::internal::{Codec, first_block};
use dcd::{Algorithm, Encoder, Level, Options};

use crate::pictures::{Picture, noise};
use crate::{LEVELS, image_blocks, packed};

#[test]
fn every_kind_of_file_is_coded_as_an_image() {
    for channels in 1..=4 {
        let photo = Picture::photo([67, 35, channels]);
        let bmp = (channels != 2).then(|| [photo.bmp(&noise(99)), noise(50)].concat());
        for file in bmp.into_iter().chain([photo.pnm()]) {
            let sizes = LEVELS.map(|level| {
                let packed = packed(&file, Algorithm::Image, level);
                assert_eq!(image_blocks(&packed), 1, "{channels} channels");
                packed.len()
            });
            assert!(sizes.iter().all(|&size| size < file.len() * 3 / 4), "{sizes:?}");
        }
    }
}

#[test]
fn a_megabyte_makes_two_blocks_with_any_number_of_threads() {
    let file = Picture::photo([601, 555, 3]).bmp(&[]);
    let sizes = LEVELS.map(|level| {
        let packed = packed(&file, Algorithm::Auto, level);
        assert_eq!(image_blocks(&packed), 2);
        assert!(packed == dcd::compress(&file, Options::new().level(level).threads(1)));
        packed.len()
    });
    assert!(sizes[1] < sizes[0] * 9 / 10, "{sizes:?}");
}

#[test]
fn a_long_header_and_trailer_are_compressed_too() {
    let photo = Picture::photo([100, 100, 3]);
    let alone = packed(&photo.bmp(&[]), Algorithm::Image, Level::DEFAULT).len();
    for len in [5000, 300_000, 1_400_000] {
        let filler = noise(100).repeat(len / 100);
        let packed =
            packed(&[photo.bmp(&filler), filler].concat(), Algorithm::Image, Level::DEFAULT);
        assert_eq!(image_blocks(&packed), 1);
        assert!(packed.len() < alone + 1000 + len / 100, "{len}: {}", packed.len());
    }
}

#[test]
fn blocks_after_a_flush_find_the_rows_again() {
    let file = Picture::photo([301, 300, 3]).bmp(&[]);
    let mut encoder = Encoder::new(Vec::new(), Options::new());
    for piece in [&file[..5000], &file[5000..5007], &file[5007..100_000], &file[100_000..]] {
        encoder.write_all(piece).unwrap();
        encoder.flush().unwrap();
    }
    let flushed = encoder.finish().unwrap();
    assert!(dcd::decompress(&flushed).unwrap() == file);
    assert_eq!(image_blocks(&flushed), 2);
    assert!(flushed.len() < dcd::compress(&file, Options::new()).len() + 6000);
}

#[test]
fn every_codec_may_take_every_block_of_an_image() {
    let longest = Codec::all().map(|codec| codec.max_block_len).min().unwrap();
    let sizes =
        [(1024, 7168), (1024, 8192), (1024, 16_384), (262_144, 28), (250_000, 999), (1, 1 << 25)];
    for (width, height) in sizes {
        let header = format!("P5 {width} {height} 255\n").into_bytes();
        let photo = Picture::photo([1024, 300, 1]).pixels;
        for pixels in [photo.repeat(31), vec![0; 9 << 20]] {
            let file = [&header[..], &pixels].concat();
            for level in [1, 3, 9].into_iter().filter_map(Level::new) {
                let len = first_block(Algorithm::Auto, level, &file).data.len();
                assert!((4096..=longest.min(9 << 20)).contains(&len), "{width} x {height}: {len}");
            }
        }
    }
}

#[test]
fn a_large_image_that_is_cut_off_comes_back() {
    let file = Picture::photo([1000, 900, 1]).pnm();
    assert_eq!(image_blocks(&packed(&file[..700_123], Algorithm::Image, Level::DEFAULT)), 2);
}
