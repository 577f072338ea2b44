//! The one pool that blocks pass through: jobs go in, run on any thread, and come out in order.
//!
//! `Pool` keeps the order and owns no thread. It is staffed in one of two ways: by a [`Crew`] in
//! the background, while the caller reads and writes, or by [`relay`], whose threads also take
//! turns at the input and the output. Threads and jobs come into being only when blocks call for
//! them, so small inputs pay for neither. If the system refuses a thread, those that exist do its
//! share, be it only the caller.

mod crew;
mod queue;
mod relay;
#[cfg(test)]
mod tests;

pub use crew::Crew;
pub use queue::Job;
pub use relay::relay;
