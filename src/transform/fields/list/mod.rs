//! A column's dictionary, as a list of strings.
//!
//! Text goes to the section's text as it is. A string with a number in it becomes a *shape*, which
//! keeps all but the number exact and goes to the text once, and integers for the column coder.

mod decimal;
mod digits;
mod make;
mod parse;
mod read;
mod style;
mod text;
mod write;

pub use parse::List;
pub use read::{Target, read};
pub use style::Style;
pub use text::{TextReader, TextWriter};
