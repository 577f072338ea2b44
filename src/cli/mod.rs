//! The command line. `args` and `flags` parse it, `settings` turns the flags into decisions, and
//! `commands` act on those, with the help of `files` and `terminal`.

mod args;
mod commands;
mod files;
mod flags;
mod levels;
mod settings;
mod terminal;
mod values;

use std::io::{self, IsTerminal, Write};
use std::process::ExitCode;

use anyhow::{Context, Result};
use clap::CommandFactory;
use dcd::internal::{SimdLevel, catch_out_of_memory, sys};

use args::{Arguments, Bare, Command, Compress, Decompress};
use commands::{compress, decompress, explain, image, stats};
use files::{cleanup, output};
use settings::{Action, Compression, Settings};
use terminal::report;

/// Does what the arguments ask, and reports every failure.
pub fn main() -> ExitCode {
    if sys::must_watch() {
        cleanup::watch_signals();
    }
    let ran = catch_out_of_memory(run).unwrap_or_else(|it| Err(dcd::Error::from(it).into()));
    ran.unwrap_or_else(|error| report::error(&error));
    let closed = sys::Blocking(io::stdout()).flush().and_then(|()| sys::close_stdout());
    closed.context("stdout: cannot write").unwrap_or_else(|error| report::error(&error));
    report::exit_code()
}

fn run() -> Result<()> {
    let arguments = Arguments::from_environment()?;
    SimdLevel::from_environment().map_err(report::usage)?;
    if let Some(document) = arguments.generate {
        return output::print(&String::from_utf8_lossy(&document.render(Arguments::command())?));
    }
    match arguments.command {
        None => bare(arguments.bare),
        Some(Command::Compress(Compress { tuning, common })) => {
            compress::run(&Compression::new(&tuning, &common)?, &Settings::new(common))
        }
        Some(Command::Decompress(Decompress { reading, common })) => {
            decompress::run(&Action::new(reading), Settings::new(common))
        }
        Some(Command::Stats(arguments)) => stats::run(arguments),
        Some(Command::Explain(arguments)) => explain::run(&arguments),
        Some(Command::Image(arguments)) => image::run(&arguments),
    }
}

fn bare(arguments: Bare) -> Result<()> {
    if std::env::args_os().len() <= 1 && !arguments.decompress && io::stdin().is_terminal() {
        return Ok(Arguments::command().print_help()?);
    }
    let Bare { decompress, tuning, reading, common, .. } = arguments;
    if decompress || reading.test || reading.list {
        decompress::run(&Action::new(reading), Settings::new(common).reserved_as_filter())
    } else if reading.salvage || reading.range.is_some() || !reading.only.is_empty() {
        Err(report::usage("--only, --range and --salvage need -d"))
    } else {
        let compression = Compression::new(&tuning, &common)?;
        compress::run(&compression, &Settings::new(common).reserved_as_filter())
    }
}
