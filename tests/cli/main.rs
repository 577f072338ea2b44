//! `dcd compress`, `dcd decompress` and the bare filter, run from a shell as users run them.

#![cfg(unix)]

mod arguments;
mod bad_input;
mod folders;
mod hostile;
mod interruptions;
mod limits;
mod many_files;
mod outputs;
mod pipes;
mod readme;
mod removal;
mod sandbox;
mod terminal;
