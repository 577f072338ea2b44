//! Inputs, staged outputs, removal and clean-up.

pub mod batch;
pub mod cleanup;
pub mod extract;
pub mod input;
pub mod output;
pub mod pause;
pub mod removal;
pub mod reserve;
pub mod staging;
pub mod walk;
