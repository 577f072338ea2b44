//! Messages on standard error, and the exit code that follows from them.

use std::fmt::Display;
use std::io;
use std::process::ExitCode;
use std::sync::atomic::{AtomicBool, AtomicU8, Ordering};

use clap::builder::styling::{AnsiColor, Style};
use dcd::internal::sys::FatalSignal;

use super::print;
use crate::cli::files::cleanup;

const FAILURE: u8 = 1;
const WRONG_USAGE: u8 = 2;
static WORST: AtomicU8 = AtomicU8::new(0);
static QUIET: AtomicBool = AtomicBool::new(false);

#[derive(Debug, thiserror::Error)]
#[error("{0}")]
struct Usage(String);

/// An error in how dcd was called, which makes the exit code 2.
pub fn usage(message: impl Display) -> anyhow::Error {
    Usage(message.to_string()).into()
}

#[derive(Debug, thiserror::Error)]
#[error("{problem}")]
struct Hinted {
    problem: String,
    hint: String,
}

/// An error that is shown with a line on what to do about it.
pub fn hinted(problem: impl Display, hint: impl Display) -> anyhow::Error {
    Hinted { problem: problem.to_string(), hint: hint.to_string() }.into()
}

/// An error with its causes, on one line.
pub fn describe(error: &anyhow::Error) -> String {
    error.chain().map(without_error_number).collect::<Vec<_>>().join(": ")
}

/// Prints `error` and makes the exit code say so. If it is a closed pipe, nobody wants the rest of
/// the output, and the process ends here without a word.
pub fn error(error: &anyhow::Error) {
    if error.chain().any(is_closed_pipe) {
        cleanup::die_of(FatalSignal::CLOSED_PIPE);
    }
    WORST.fetch_max(if error.is::<Usage>() { WRONG_USAGE } else { FAILURE }, Ordering::Relaxed);
    let mut message = labelled(AnsiColor::Red, "error", describe(error));
    if let Some(Hinted { hint, .. }) = error.downcast_ref() {
        let style = AnsiColor::Cyan.on_default();
        message += &format!("\n  {style}hint:{style:#} {hint}");
    }
    line(message);
}

/// Prints something that the user should know, but that is no failure.
pub fn warning(message: impl Display) {
    if !QUIET.load(Ordering::Relaxed) {
        line(labelled(AnsiColor::Yellow, "warning", without_error_number(message)));
    }
}

/// Says whether to drop warnings from now on.
pub fn set_quiet(quiet: bool) {
    QUIET.store(quiet, Ordering::Relaxed);
}

/// Prints one line on standard error, above the progress bar. Styles are dropped unless that is a
/// terminal and `NO_COLOR` is unset.
pub fn line(message: impl Display) {
    // There is nowhere left to report that standard error has failed.
    let _ = print::styled(io::stderr(), &format!("{message}\n"));
}

/// 0, or the code for the worst error so far.
pub fn exit_code() -> ExitCode {
    WORST.load(Ordering::Relaxed).into()
}

fn labelled(colour: AnsiColor, label: &str, message: impl Display) -> String {
    let style = Style::new().bold().fg_color(Some(colour.into()));
    format!("dcd: {style}{label}:{style:#} {message}")
}

fn is_closed_pipe(cause: &(dyn std::error::Error + 'static)) -> bool {
    let cause = match cause.downcast_ref() {
        Some(dcd::Error::Write(cause)) => Some(cause),
        _ => cause.downcast_ref::<io::Error>(),
    };
    cause.is_some_and(|cause| cause.kind() == io::ErrorKind::BrokenPipe)
}

fn without_error_number(cause: impl Display) -> String {
    let text = cause.to_string();
    match text.rsplit_once(" (os error ") {
        Some((words, number)) if number.trim_end_matches(')').parse::<i32>().is_ok() => {
            words.to_owned()
        }
        _ => text,
    }
}
