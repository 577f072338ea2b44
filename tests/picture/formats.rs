//! The files that are read and written.

use std::fs;

use image::codecs::png::{PngDecoder, PngEncoder};
use image::{DynamicImage, GrayImage, ImageDecoder, ImageEncoder, ImageFormat, RgbImage};
use tempfile::TempDir;

use crate::{dcd_image, loaded, photo, piped, saved};

#[test]
fn every_format_converts_to_every_other_with_the_same_pixels() {
    use ImageFormat::{Bmp, Gif, Jpeg, Png, Pnm};
    for (source, usual) in [(Bmp, Bmp), (Pnm, Pnm), (Png, Png), (Gif, Png), (Jpeg, Png)] {
        let input = saved(&photo(13, 7), source);
        let forms = [(None, usual), (Some("bmp"), Bmp), (Some("PNG"), Png), (Some("pnm"), Pnm)];
        for (name, format) in forms {
            let arguments = name.map_or(vec![], |name| vec!["--format", name]);
            let (file, _) = piped(&input, &arguments);
            assert_eq!(image::guess_format(&file).unwrap(), format);
            assert_eq!(loaded(&file), loaded(&input).into_rgb8().into(), "{source:?} {name:?}");
        }
    }
}

#[test]
fn the_ending_names_the_format() {
    let folder = TempDir::new().unwrap();
    fs::write(folder.path().join("in"), b"P1 9 2 100000001 010000000").unwrap();
    let written = |name: &str| {
        dcd_image(&["in", "-qo", name]).current_dir(&folder).assert().success().stdout("");
        fs::read(folder.path().join(name)).unwrap()
    };
    assert_eq!(written("a.pbm"), b"P4\n9 2\n\x80\x80\x40\0");
    let expected = loaded(&written("b.pbm")).into_luma8();
    let starts = [("a.pnm", "P4"), ("a.pgm", "P5"), ("a.ppm", "P6"), ("a.pam", "P7"), ("a", "P4")];
    for (name, start) in starts.into_iter().chain([("A.BMP", "BM")]) {
        let file = written(name);
        assert!(file.starts_with(start.as_bytes()), "{name}");
        assert_eq!(loaded(&file).into_luma8(), expected, "{name}");
    }
}

#[test]
fn a_grey_bmp_stays_one_byte_a_pixel() {
    let grey = GrayImage::from_fn(40, 30, |x, y| [(x + y) as u8].into());
    let bmp = saved(&grey.into(), ImageFormat::Bmp);
    assert_eq!(piped(&piped(&bmp, &["--invert"]).0, &["--invert"]).0, bmp);
}

#[test]
fn a_jpeg_is_turned_upright() {
    // Only the top left corner is white.
    let corner = RgbImage::from_fn(32, 16, |x, y| [if x < 8 && y < 8 { 255 } else { 0 }; 3].into());
    let jpeg = saved(&corner.into(), ImageFormat::Jpeg);
    let (wide, high) = ((32, 16), (16, 32));
    let corners = [(0, 0), (31, 0), (31, 15), (0, 15), (0, 0), (15, 0), (15, 31), (0, 31)];
    for (orientation, (x, y)) in (1..).zip(corners) {
        let exif = b"\xff\xe1\0\x22Exif\0\0MM\0*\0\0\0\x08\0\x01\x01\x12\0\x03\0\0\0\x01\0";
        let file = [&jpeg[..2], exif, &[orientation, 0, 0, 0, 0, 0, 0], &jpeg[2..]].concat();
        let upright = loaded(&piped(&file, &[]).0).into_luma8();
        assert_eq!(upright.dimensions(), if orientation < 5 { wide } else { high });
        assert!(upright[(x, y)][0] > 240, "orientation {orientation}");
    }
}

#[test]
fn a_colour_profile_is_kept_while_it_fits() {
    let profile = [&[0; 16][..], b"RGB ", &[7; 108]].concat();
    let mut png = Vec::new();
    let mut encoder = PngEncoder::new(&mut png);
    encoder.set_icc_profile(profile.clone()).unwrap();
    DynamicImage::write_with_encoder(&photo(3, 3), encoder).unwrap();
    let kept = |change| {
        let file = std::io::Cursor::new(piped(&png, &[change]).0);
        PngDecoder::new(file).unwrap().icc_profile().unwrap()
    };
    assert_eq!((kept("--invert"), kept("--grey")), (Some(profile), None));
}
