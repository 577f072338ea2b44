//! When the codec is used, and when another is.

use dcd::{Algorithm, Level};

use crate::pictures::{Picture, hash, noise};
use crate::{LEVELS, image_blocks, packed};

#[test]
fn what_is_not_a_plain_image_gets_a_general_codec() {
    let photo = Picture::photo([40, 40, 3]);
    let bmp = photo.bmp(&[]);
    let with_field =
        |at: usize, value: u32| [&bmp[..at], &value.to_le_bytes(), &bmp[at + 4..]].concat();
    let with_header = |header: &str| [header.as_bytes(), &photo.pixels].concat();
    let files = [
        b"BMW and P6 are words. ".repeat(50),
        bmp[..30].to_vec(),
        bmp[..3000].to_vec(),
        with_field(10, u32::MAX),
        with_field(18, i32::MAX as u32),
        with_field(22, i32::MAX as u32),
        with_field(22, i32::MIN as u32),
        with_field(30, 1),
        with_header("GIF89a"),
        with_header("P6 40 20 65535\n"),
        with_header("P6 4294967295 4294967295 255\n"),
        with_header("P5 1 4294967295 255\n"),
    ];
    for (index, file) in files.iter().enumerate() {
        let fallen_back = packed(file, Algorithm::Image, Level::DEFAULT);
        assert_eq!(image_blocks(&fallen_back), 0, "file {index}");
        let by_lz = packed(file, Algorithm::Lz, Level::DEFAULT);
        assert!(fallen_back.len() <= by_lz.len(), "file {index}");
    }
}

#[test]
fn auto_is_about_as_small_as_the_best_codec() {
    for [width, height] in [[6, 6], [90, 70], [420, 330]] {
        let size = [width, height, 3];
        let (photo, colours) = (Picture::photo(size), noise(48));
        let tile = |x: usize, y: usize, channel: usize| {
            photo.pixels[(y % 50 * width + x) * 3 + channel].into()
        };
        let dither = |x: usize, y: usize, channel: usize| {
            colours[hash(x << 16 | y) % 4 * 3 + channel].into()
        };
        let pictures = [
            ("screenshot", &Picture::screenshot(size)),
            ("tiles", &Picture::from_fn(size, tile)),
            ("dither", &Picture::from_fn(size, dither)),
            ("plain", &Picture::from_fn(size, |_, _, channel| 90 * channel)),
            ("slope", &Picture::from_fn(size, |x, y, channel| x * channel + y)),
            ("palette", &Picture::from_fn([width, height, 1], dither)),
            ("photo", &photo),
        ];
        for (name, picture) in pictures {
            let file = picture.bmp(&[]);
            let len = |algorithm| packed(&file, algorithm, Level::DEFAULT).len();
            let best =
                [Algorithm::Rle, Algorithm::Huffman, Algorithm::Lz, Algorithm::Image].map(len);
            let limit = best.iter().min().unwrap() * 103 / 100 + 20;
            assert!(len(Algorithm::Auto) <= limit, "{name}, {width} wide: {best:?}");
        }
    }
}

#[test]
fn a_large_screenshot_keeps_the_long_blocks_of_lz() {
    let mut screenshot = Picture::screenshot([1000, 800, 3]);
    screenshot.pixels[..9000].fill(240);
    let file = screenshot.pnm();
    let [auto, lz] = [Algorithm::Auto, Algorithm::Lz].map(|it| packed(&file, it, Level::DEFAULT));
    assert!(auto.len() <= lz.len() * 103 / 100, "{} and {}", auto.len(), lz.len());
}

#[test]
fn a_flat_alpha_channel_costs_next_to_nothing() {
    let photo = Picture::photo([200, 150, 3]);
    let framed = Picture::from_fn([200, 150, 4], |x, y, channel| match channel {
        3 => 255 * usize::from(x > 9 && y > 9),
        _ => photo.pixels[(y * 200 + x) * 3 + channel].into(),
    });
    for level in LEVELS {
        let [without, with] =
            [&photo, &framed].map(|it| packed(&it.pnm(), Algorithm::Image, level));
        assert!(with.len() < without.len() * 102 / 100, "{} and {}", with.len(), without.len());
    }
}
