//! The command line: arguments, one module for each subcommand, and what they share.

mod args;
mod commands;
mod files;
mod flags;
mod sys;
pub mod terminal;

use std::io::{self, IsTerminal, Write};

use anyhow::{Context, Result};
use clap::{CommandFactory, Parser};
use dcd::internal::SimdLevel;

use args::{Arguments, Command, Filter};
use commands::compress::Compress;
use commands::decompress::Decompress;
use commands::run::Manner;
use commands::{explain, image, stats};
use terminal::report;

/// Does what the arguments ask. Failures that do not end the run go to [`report::error`].
pub fn run() -> Result<()> {
    let arguments = Arguments::try_parse().unwrap_or_else(|error| args::improve(error).exit());
    SimdLevel::from_environment().map_err(report::usage)?;
    if let Some(document) = arguments.generate {
        return sys::stdout()?.write_all(&document.render(Arguments::command())?).context("stdout");
    }
    match arguments.command {
        None => filter(arguments.filter),
        Some(Command::Compress(compress)) => compress.run(Manner::Talkative),
        Some(Command::Decompress(decompress)) => decompress.run(Manner::Talkative),
        Some(Command::Stats(arguments)) => stats::run(arguments),
        Some(Command::Explain(arguments)) => explain::run(&arguments),
        Some(Command::Image(arguments)) => image::run(&arguments),
    }
}

fn filter(Filter { decompress, tuning, common }: Filter) -> Result<()> {
    let files = Default::default();
    if std::env::args_os().len() <= 1 && io::stdin().is_terminal() {
        Ok(Arguments::command().print_help()?)
    } else if decompress {
        Decompress { test: false, list: false, files, common }.run(Manner::Reserved)
    } else {
        Compress { tuning, files, common }.run(Manner::Reserved)
    }
}
