//! The room that text has.

use std::io::{self, IsTerminal};

use dcd::internal::Screen;

/// The width of text that goes to a file or a pipe.
pub const PLAIN_COLUMNS: usize = 100;

/// What standard output can show.
pub fn screen() -> Screen {
    let size = io::stdout().is_terminal().then(crossterm::terminal::size).and_then(Result::ok);
    let columns = size.map(|(columns, _)| columns.into()).filter(|&columns| columns > 0);
    let colour = anstream::AutoStream::choice(&io::stdout()) != anstream::ColorChoice::Never;
    Screen { columns: columns.unwrap_or(PLAIN_COLUMNS), colour }
}
