//! The steps of an algorithm on the user's data.
//!
//! A [lesson](lessons) runs a codec's own code and fills in the [model], which every
//! [renderer](render) can draw. Neither side knows the other.

mod code;
mod counting;
mod error;
mod lesson;
mod lessons;
mod mark;
mod model;
mod render;
mod sample;
mod symbol;
mod table;
mod teach;
mod tree;
mod words;

pub use counting::Unit;
pub use error::ExplainError;
pub use lesson::{Request, Start};
pub use lessons::{explain_container, explain_long, long_example};
pub use model::Explanation;
pub use render::{Format, Screen, escape_markup};
pub use table::WeightTable;
pub use teach::{example_for, explain_data, explain_weights};
pub use words::counted;
