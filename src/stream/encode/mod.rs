//! Compression. The `Cutter` gathers input until the `Planner` can make a job of it, the pool runs
//! the job, and the `Sink` writes it.

mod cutter;
mod encoder;
mod job;
mod planner;
mod sink;
mod whole;

pub use encoder::Encoder;
pub(super) use job::EncodeJob;
pub(super) use planner::{Arrival, Planner};
pub(super) use sink::Sink;
pub use whole::{compress, compress_stream};
