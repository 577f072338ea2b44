//! Keeps a stream that has failed from seeming to go on, or to end well.

use std::io::{self, ErrorKind};

use crate::error::Error;

/// The kind and the message of the first error, if there was one.
#[derive(Default)]
pub struct Failure(Option<(ErrorKind, String)>);

impl Failure {
    pub fn has_happened(&self) -> bool {
        self.0.is_some()
    }

    /// Repeats the error, if there was one.
    pub fn check(&self) -> io::Result<()> {
        self.0.clone().map_or(Ok(()), |(kind, message)| Err(io::Error::new(kind, message)))
    }

    /// Passes `error` on, and remembers it unless the call may simply be made again.
    pub fn note(&mut self, error: Error) -> io::Error {
        let is_final = !error.would_block();
        let error = io::Error::from(error);
        if is_final {
            self.0 = Some((error.kind(), error.to_string()));
        }
        error
    }
}
