//! Inputs, staged outputs, removal and clean-up.

pub mod backlog;
pub mod batch;
pub mod cleanup;
pub mod flushing;
pub mod input;
pub mod jobs;
pub mod names;
pub mod output;
pub mod peek;
pub mod removal;
pub mod staging;
pub mod walk;
