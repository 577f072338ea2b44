//! The command line: arguments, one module for each subcommand, and what they share.

// Until the subcommands that use the shared parts are in place.
#![allow(dead_code)]

mod args;
mod cleanup;
mod input;
mod output;
mod progress;
pub mod report;
mod staging;
mod stats;
mod sys;
mod text;
mod walk;

use anyhow::Result;
use clap::Parser;
use dcd::internal::{Content, FrameReader, SimdLevel, compress_stream, decompress_stream};

use args::{Arguments, Command};

/// Does what the arguments ask. Failures that do not end the run go to [`report::error`].
pub fn run() -> Result<()> {
    let arguments = Arguments::parse();
    SimdLevel::from_environment().map_err(report::usage)?;
    match arguments.command {
        None => filter(arguments.decompress, arguments.algorithm),
        Some(Command::Compress { algorithm }) => filter(false, algorithm),
        Some(Command::Decompress) => filter(true, arguments.algorithm),
        Some(Command::Stats(arguments)) => stats::run(arguments),
    }
}

fn filter(decompress: bool, algorithm: dcd::Algorithm) -> Result<()> {
    let (input, output) = (sys::stdin()?, sys::stdout()?);
    if decompress {
        decompress_stream(FrameReader::open(input)?, output, Default::default())?;
    } else {
        compress_stream(input, output, dcd::Options::new().algorithm(algorithm), Content::File)?;
    }
    Ok(())
}
