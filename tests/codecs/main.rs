//! The codecs and the container, through the library. Every row of the codec table is covered.

mod cliffs;
mod conformance;
mod container;
mod corruption;
mod fax;
mod fields;
mod fixtures;
mod fuzz_seeds;
mod levels;
mod long_fixtures;
mod numbers;
mod programs;
mod records;
mod reference;
mod round_trip;
mod samples;
mod sizes;
mod streaming;
mod structured;
mod worst_cases;

use dcd::internal::{Block, Buffer, Codec, FrameReader, Grid, Layout, Workspace, skim};
use dcd::{Algorithm, Level, Options};

fn options(algorithm: Algorithm, level: u8) -> Options {
    Options::new().algorithm(algorithm).level(Level::new(level).unwrap())
}

/// Each algorithm with each level at which it works differently.
fn settings() -> impl Iterator<Item = (Algorithm, u8)> {
    Algorithm::all().flat_map(|algorithm| {
        let levels: &[u8] = match algorithm.name() {
            "lz" => &[1, 2, 3, 4, 6, 7],
            "auto" | "bwt" | "fields" | "image" | "lzrc" | "numbers" | "rle" => &[3, 9],
            _ => &[3],
        };
        levels.iter().map(move |&level| (algorithm, level))
    })
}

fn codec_settings() -> impl Iterator<Item = (&'static Codec, Level)> {
    settings().filter_map(|(algorithm, level)| {
        Some((Codec::all().find(|codec| codec.algorithm == algorithm)?, Level::new(level)?))
    })
}

fn payload(codec: &Codec, level: Level, data: &[u8], workspace: &mut Workspace) -> Vec<u8> {
    let mut payload = Buffer::default();
    let block =
        Block { layout: Layout::Pixels(grid_within(data.len())), ..Block::new(data, level) };
    (codec.encode)(block, workspace, &mut payload);
    payload.to_vec()
}

/// Rows that cover most of a block, so that `image` has pixels to predict whatever the bytes are.
fn grid_within(len: usize) -> Grid {
    let (start, channels, padding) =
        if len < 16 { (0, 1, 0) } else { (len % 5, 1 + len % 4, len % 3) };
    let width = (len / channels).isqrt();
    Grid { start, count: (len - start) / (width * channels + padding), width, channels, padding }
}

fn size(data: &[u8], algorithm: Algorithm, level: u8) -> usize {
    let packed = dcd::compress(data, options(algorithm, level));
    assert!(dcd::decompress(&packed).unwrap() == data, "{algorithm} -{level}");
    packed.len()
}

/// The codecs that `auto` gives the blocks of `data`.
fn chosen(data: &[u8], level: u8) -> Vec<&'static str> {
    let packed = dcd::compress(data, options(Algorithm::Auto, level));
    let summary = skim(FrameReader::open(&packed[..]).unwrap()).unwrap();
    summary.codecs.keys().map(|id| id.name()).collect()
}
