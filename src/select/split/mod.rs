//! Where a stream is cut into blocks. Cuts depend on the content and the options alone, never on
//! how the input arrives or on the number of threads.
//!
//! Everything here is shown the bytes that are *pending*: all that have come since the last cut.
//! It may look at only as many as it would have asked for, since the rest are there by chance.

mod cut;
mod file;
mod members;
mod seam;
mod splitter;
mod tar;

pub use cut::{Cut, Need};
pub use splitter::{Splitter, first_block};
