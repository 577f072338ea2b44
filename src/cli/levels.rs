//! The flags that are numbers.

use std::ffi::OsString;

use anyhow::Result;
use clap::{Arg, ArgAction, ArgMatches, Args, Command, FromArgMatches};
use dcd::Level;

use super::terminal::report;

/// zstd's highest level.
const HIGHEST_ACCEPTED: u32 = 22;
/// The short flags that take no value, after which a word can go on with a level.
const SWITCHES: &str = "cdfklnqrtvz";

/// `-1` to `-9`, `--fast` and `--best`. The last one counts.
#[derive(Clone, Copy)]
pub struct LevelFlags(pub Level, pub Choice);

/// Whether a level was asked for. gzip has a default of its own.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Choice {
    Given,
    Default,
}

const LEVELS: [&str; 9] = ["1", "2", "3", "4", "5", "6", "7", "8", "9"];

impl Args for LevelFlags {
    fn augment_args(command: Command) -> Command {
        command.args(LEVELS.into_iter().zip('1'..).map(|(id, digit)| {
            let flag =
                Arg::new(id).short(digit).action(ArgAction::SetTrue).overrides_with_all(LEVELS);
            match digit {
                '1' => flag
                    .long("fast")
                    .help("Compress fastest; -2 to -8 lie between, and -3 is the default"),
                '9' => flag.long("best").help("Compress smallest"),
                _ => flag.hide(true),
            }
        }))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl FromArgMatches for LevelFlags {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let chosen = LEVELS.into_iter().zip(1..).find(|(id, _)| matches.get_flag(id));
        let chosen = chosen.and_then(|(_, number)| Level::new(number));
        Ok(chosen.map_or(Self(Level::DEFAULT, Choice::Default), |it| Self(it, Choice::Given)))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|level| *self = level)
    }
}

/// Rewrites `-10` to `-22` as `-9`, in clusters such as `-19c` too. clap would read each digit as a
/// flag of its own.
pub fn clamp(words: &mut [OsString]) -> Result<()> {
    for word in words.iter_mut().take_while(|word| *word != "--") {
        let Some(cluster) = word.to_str().and_then(|it| it.strip_prefix('-')) else { continue };
        let is_switch = |it: char| it.is_ascii_digit() || SWITCHES.contains(it);
        let (switches, rest) =
            cluster.split_at(cluster.find(|it| !is_switch(it)).unwrap_or(cluster.len()));
        let mut rewritten = String::from("-");
        for run in switches.as_bytes().chunk_by(|a, b| a.is_ascii_digit() && b.is_ascii_digit()) {
            let run = String::from_utf8_lossy(run);
            rewritten += match run.parse() {
                _ if run.len() == 1 => &run,
                Ok(10..=HIGHEST_ACCEPTED) => "9",
                _ => return Err(report::usage(format!("-{run} is no level: use -1 to -9"))),
            };
        }
        *word = (rewritten + rest).into();
    }
    Ok(())
}
