//! What is refused, with nothing lost and nothing left behind.

use std::fs;

use image::codecs::gif::GifEncoder;
use image::{Frame, ImageFormat};
use tempfile::TempDir;

use crate::{assert_refused, dcd_image, photo, piped, saved};

#[track_caller]
fn assert_input_refused(input: &[u8], expected: &str) {
    assert_refused(dcd_image(&["--grey"]).write_stdin(input), 1, &format!("stdin: {expected}"));
}

fn png_chunk(content: &[u8]) -> Vec<u8> {
    let len = (content.len() as u32 - 4).to_be_bytes();
    [&len, content, &crc32fast::hash(content).to_be_bytes()].concat()
}

#[test]
fn the_input_is_never_replaced() {
    let folder = TempDir::new().unwrap();
    let (path, bmp) = (folder.path().join("a.bmp"), saved(&photo(4, 4), ImageFormat::Bmp));
    fs::write(&path, &bmp).unwrap();
    fs::hard_link(&path, folder.path().join("link.bmp")).unwrap();
    for output in ["a.bmp", "./a.bmp", "link.bmp"] {
        let mut command = dcd_image(&["a.bmp", "--grey", "-fo", output]);
        assert_refused(command.current_dir(&folder), 1, "input and output are the same file");
    }
    assert_eq!(fs::read(&path).unwrap(), bmp);
}

#[test]
fn an_output_is_replaced_only_with_force_and_only_by_a_whole_picture() {
    let folder = TempDir::new().unwrap();
    let path = folder.path().join("old.pgm");
    fs::write(&path, "old").unwrap();
    let run = |flags: &str, input: &[u8]| {
        let mut command = dcd_image(&[flags, "old.pgm"]);
        command.current_dir(&folder).write_stdin(input);
        command
    };
    assert_refused(&mut run("-o", b"P5 1 1 255\na"), 1, "old.pgm: already exists");
    assert_refused(&mut run("-fo", b"P5 2 1 255\na"), 1, "stdin: ");
    assert_eq!(fs::read(&path).unwrap(), b"old");
    run("-fo", b"P5 1 1 255\na").assert().success();
    assert_eq!(fs::read(&path).unwrap(), b"P5\n1 1\n255\na");
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
}

#[test]
fn huge_declared_sizes_are_refused() {
    let patched = |format, at: usize, bytes: &[u8]| {
        let mut file = saved(&photo(2, 2), format);
        file[at..][..bytes.len()].copy_from_slice(bytes);
        file
    };
    let jpeg = saved(&photo(2, 2), ImageFormat::Jpeg);
    let frame_at = jpeg.array_windows().position(|it| *it == [0xff, 0xc0]).unwrap();
    for file in [
        b"P6 60000 60000 255\n".to_vec(),
        patched(ImageFormat::Bmp, 18, b"\x60\xea\0\0\x60\xea\0\0"),
        patched(ImageFormat::Gif, 6, b"\x60\xea\x60\xea"),
        patched(ImageFormat::Jpeg, frame_at + 5, b"\xea\x60\xea\x60"),
        patched(ImageFormat::Png, 8, &png_chunk(b"IHDR\0\0\xea\x60\0\0\xea\x60\x08\x02\0\0\0")),
    ] {
        assert_input_refused(
            &file,
            "declares 60000 x 60000 pixels, which is over the limit of 512",
        );
    }
}

#[test]
fn animations_are_refused() {
    let mut gif = Vec::new();
    let frames = [0, 1].map(|_| Frame::new(photo(4, 4).into_rgba8()));
    GifEncoder::new(&mut gif).encode_frames(frames).unwrap();
    assert_input_refused(&gif, "is an animation");

    let png = saved(&photo(4, 4), ImageFormat::Png);
    let (header, rest) = png.split_at(33);
    let apng = [header, &png_chunk(b"acTL\0\0\0\x02\0\0\0\0"), rest].concat();
    assert_input_refused(&apng, "is an animation");

    assert_input_refused(&b"P5 1 1 255\na".repeat(2), "holds several pictures");
    assert_eq!(piped(b"P5 2 1 255\nP5\n", &[]).0, b"P5\n2 1\n255\nP5");
}

#[test]
fn a_cut_off_picture_is_refused() {
    use ImageFormat::{Bmp, Gif, Jpeg, Png, Pnm};
    for format in [Bmp, Gif, Jpeg, Png, Pnm] {
        let file = saved(&photo(40, 40), format);
        for len in [20, file.len() / 2] {
            assert_input_refused(&file[..len], "");
        }
        let cause = if format == Gif { "cannot be read as GIF" } else { "truncated" };
        assert_input_refused(&file[..file.len() - 40], cause);
    }
    // The end marker of a thumbnail is not the picture's.
    let jpeg = saved(&photo(40, 40), Jpeg);
    let file = [&jpeg[..2], b"\xff\xe3\0\x06\xff\xda\xff\xd9", &jpeg[2..jpeg.len() - 40]].concat();
    assert_input_refused(&file, "truncated");
}

#[test]
fn other_files_are_named_for_what_they_are() {
    assert_input_refused(b"", "is empty");
    assert_input_refused(b"some words", "is not a BMP, PNM, PNG, GIF or JPEG picture");
    assert_input_refused(b"II*\0\x08\0\0\0", "is TIFF, and not");
    assert_input_refused(b"P5 0 0 255\n", "has no pixels");
    assert_input_refused(b"P7\n\x1b[2J 1\nENDHDR\n", "cannot be read as PNM");
    assert_refused(&mut dcd_image(&["no-such-file"]), 1, "no-such-file: ");
}

#[test]
fn a_format_that_would_lose_more_than_was_asked_is_refused() {
    let colour = b"P6 1 1 255\nabc";
    let clear = b"P7\nWIDTH 1\nHEIGHT 1\nDEPTH 2\nMAXVAL 255\nTUPLTYPE GRAYSCALE_ALPHA\nENDHDR\nab";
    for (input, arguments, code, expected) in [
        (&colour[..], ["--format", "pgm"], 1, "add --grey"),
        (colour, ["--format", "pbm"], 1, "add --grey --quantize 1"),
        (clear, ["--format", "ppm"], 1, "would lose the alpha"),
        (colour, ["--quantize", "9"], 1, "has 8 bits a channel"),
        (colour, ["--quantize", "0"], 2, "not in 1..=16"),
        (colour, ["-o", "out.jpg"], 2, "out.jpg: only BMP, PNM and PNG can be written"),
    ] {
        assert_refused(dcd_image(&arguments).write_stdin(input), code, expected);
    }
}
