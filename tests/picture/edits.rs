//! What the changes do to pixels, and what is reported about them.

use image::{ImageFormat, RgbaImage};

use crate::{loaded, photo, piped, saved};

/// Red, green, blue, and a dull orange.
const COLOURS: &[u8] = b"P6\n4 1\n255\n\xff\0\0\0\xff\0\0\0\xff\xc8\x64\x32";

#[test]
fn each_change_gives_the_textbook_values() {
    let changed = |arguments| piped(COLOURS, arguments).0;
    assert_eq!(changed(&[]), COLOURS);
    assert_eq!(changed(&["--grey"]), [&b"P5\n4 1\n255\n"[..], &[76, 150, 29, 124]].concat());
    assert_eq!(changed(&["--invert"])[11..], [0, 255, 255, 255, 0, 255, 255, 255, 0, 55, 155, 205]);
    assert_eq!(changed(&["--quantize", "2"])[17..], [0, 0, 255, 170, 85, 85]);
    assert_eq!(changed(&["--quantize", "8"]), COLOURS);
}

#[test]
fn changes_combine_in_any_order() {
    for arguments in
        [["--grey", "--invert", "--quantize=2"], ["--quantize=2", "--invert", "--gray"]]
    {
        assert_eq!(piped(COLOURS, &arguments).0[11..], [170, 85, 255, 170]);
    }
    assert_eq!(piped(COLOURS, &["--grey", "--quantize", "1"]).0, b"P4\n4 1\n\xb0");
}

#[test]
fn quantizing_leaves_evenly_spaced_levels_with_black_and_white() {
    let ramp: Vec<_> = b"P5\n256 1\n255\n".iter().copied().chain(0..=255).collect();
    for bits in 1..=8 {
        let (file, _) = piped(&ramp, &["--quantize", &bits.to_string(), "--format", "pgm"]);
        let mut levels = loaded(&file).into_bytes();
        let half_step = 127.5 / f64::from((1 << bits) - 1);
        assert!((0..=255).zip(&levels).all(|(old, new)| f64::from(new.abs_diff(old)) <= half_step));
        levels.dedup();
        assert_eq!((levels.len(), levels[0], levels[levels.len() - 1]), (1 << bits, 0, 255));
    }
}

#[test]
fn alpha_is_kept_as_it_is() {
    let pixel = |x: u32, y: u32| [40 * x as u8, 90, 30 * y as u8, 17 + (x * y) as u8].into();
    let source = RgbaImage::from_fn(5, 4, pixel);
    let alpha = |image: &RgbaImage| image.pixels().map(|pixel| pixel[3]).collect::<Vec<_>>();
    let png = saved(&source.clone().into(), ImageFormat::Png);
    for format in ["bmp", "png", "pnm"] {
        for changes in [&["--invert"][..], &["--grey", "--invert", "--quantize", "1"]] {
            let (file, _) = piped(&png, &[changes, &["--format", format]].concat());
            assert_eq!(alpha(&loaded(&file).into_rgba8()), alpha(&source), "{format} {changes:?}");
        }
    }
}

#[test]
fn sixteen_bits_stay_sixteen_except_in_bmp() {
    let deep = b"P6\n1 1\n65535\n\x12\x34\x80\x00\xff\xfe";
    assert_eq!(piped(deep, &["--invert"]).0, b"P6\n1 1\n65535\n\xed\xcb\x7f\xff\x00\x01");
    assert_eq!(piped(&piped(deep, &["--format", "png"]).0, &["--format", "pnm"]).0, deep);
    let (bmp, report) = piped(deep, &["--format", "bmp"]);
    assert_eq!(loaded(&bmp).into_bytes(), [0x12, 0x80, 0xff]);
    assert!(report.contains("BMP keeps only 8 of a channel's 16 bits"), "{report}");
    // The errors are 34, 128 and 1.
    assert!(report.contains("PSNR    58.66 dB"), "{report}");
}

#[test]
fn the_report_has_the_psnr_and_what_compress_gives() {
    let source = photo(60, 50);
    let bmp = saved(&source, ImageFormat::Bmp);
    let (file, report) = piped(&bmp, &["--quantize", "3"]);
    let (old, new) = (source.into_bytes(), loaded(&file).into_bytes());
    let errors = old.iter().zip(&new).map(|(&old, &new)| f64::from(old.abs_diff(new)).powi(2));
    let psnr = 10.0 * (255.0 * 255.0 / (errors.sum::<f64>() / 9000.0)).log10();
    let [before, after] = [&bmp, &file].map(|it| dcd::compress(it, dcd::Options::new()).len());
    assert_ne!(before, after);
    let expected = format!(
        "before  stdin: BMP 9054 bytes which compress to {before}\n\
         after   stdout: BMP 9054 bytes which compress to {after}\nPSNR    {psnr:.2} dB\n"
    );
    assert_eq!(report.replace(',', ""), expected);

    let report = |arguments| piped(&bmp, arguments).1;
    assert!(report(&["--quantize=3", "--invert"]).contains(&format!("{psnr:.2} dB, before inv")));
    assert!(report(&["--invert"]).ends_with("infinite: nothing is lost\n"));
    assert_eq!(report(&["--grey", "-q"]), "");
}

#[test]
fn the_pixels_of_a_compressed_file_are_weighed_too() {
    let png = saved(&photo(60, 50), ImageFormat::Png);
    let size = |arguments| dcd::compress(&piped(&png, arguments).0, dcd::Options::new()).len();
    let (before, after) = (size(&["--format=pnm"]), size(&["--format=pnm", "--grey"]));
    let report = piped(&png, &["--grey"]).1.replace(',', "");
    assert!(report.contains(&format!("compress to {before} before {after} after")), "{report}");
}
