//! Progress, messages, and text that is safe to print.

pub mod print;
pub mod progress;
pub mod report;
pub mod text;
