//! `dcd image`, as users run it.

mod edits;
mod formats;
mod refusals;

use std::io::Cursor;

use assert_cmd::Command;
use image::{DynamicImage, ImageFormat, RgbImage};

fn dcd_image(arguments: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_dcd"));
    command.arg("image").args(arguments).env_remove("CLICOLOR_FORCE");
    command
}

/// The picture and the report of a run in a pipe that must succeed.
#[track_caller]
fn piped(input: &[u8], arguments: &[&str]) -> (Vec<u8>, String) {
    let output = dcd_image(arguments).write_stdin(input).assert().success().get_output().clone();
    (output.stdout, String::from_utf8(output.stderr).unwrap())
}

/// Checks that the run ends with `code`, writes no picture, and says `expected`.
#[track_caller]
fn assert_refused(command: &mut Command, code: i32, expected: &str) {
    let run = command.assert().code(code).stdout("");
    let message = String::from_utf8_lossy(&run.get_output().stderr);
    assert!(message.contains(expected), "no {expected:?} in {message:?}");
}

/// Smooth colours with some noise in their low bits.
fn photo(width: u32, height: u32) -> DynamicImage {
    let pixel = |x: u32, y: u32| {
        let noise = (x * 131 + y * 977).wrapping_mul(2_654_435_761) >> 29;
        [3 * x + noise, 4 * y + noise / 2, 40 + x + y].map(|it| it as u8).into()
    };
    RgbImage::from_fn(width, height, pixel).into()
}

fn saved(image: &DynamicImage, format: ImageFormat) -> Vec<u8> {
    let mut file = Cursor::new(Vec::new());
    image.write_to(&mut file, format).unwrap();
    file.into_inner()
}

fn loaded(file: &[u8]) -> DynamicImage {
    image::load_from_memory(file).unwrap()
}
