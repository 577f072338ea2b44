//! The column coder that `fields` and `numbers` share. The format is in `docs/format/columns.md`.
//!
//! A column is a dictionary of its distinct values, and an id for each value. A predictor guesses
//! ids, from the column itself or from another one; what it misses is named by integers; and
//! integers become streams of bytes. Each choice on the way is made from an estimate.

mod base;
mod context;
mod ids;
mod integers;
mod interner;
mod parents;
mod plan;
mod predict;
mod split;
mod weigh;
mod write;

pub use base::Base;
pub use context::{Effort, Reader, Scratch, Writer};
pub use ids::{Ids, Naming, NoParents, Parents, Predictor};
pub use integers::{Bits, Sample, flag_bits};
pub use interner::Interner;
pub use parents::{ABSENT, Family, Lineage, choose_parents, may_have_parent};
pub use plan::{Column, Entries, Order, Plan};
