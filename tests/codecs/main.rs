//! The codecs and the container, through the library. Every row of the codec table is covered.

mod conformance;
mod container;
mod corruption;
mod fixtures;
mod fuzz_seeds;
mod reference;
mod round_trip;
mod samples;
mod sizes;
mod streaming;

use dcd::internal::{Block, Buffer, Codec, Workspace};
use dcd::{Algorithm, Level, Options};

fn options(algorithm: Algorithm, level: u8) -> Options {
    Options::new().algorithm(algorithm).level(Level::new(level).unwrap())
}

/// Each algorithm with each level at which it works differently.
fn settings() -> impl Iterator<Item = (Algorithm, u8)> {
    Algorithm::all().flat_map(|algorithm| {
        let levels: &[u8] = match algorithm.name() {
            "lz" => &[1, 2, 3, 4, 6, 7],
            "auto" | "bwt" | "image" => &[3, 9],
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
    (codec.encode)(Block::new(data, level), workspace, &mut payload);
    payload.to_vec()
}
