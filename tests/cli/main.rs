//! `dcd compress`, `dcd decompress` and the bare command, run from a shell as users run them.

#![cfg(unix)]

mod arguments;
mod bad_input;
mod counts;
mod faults;
mod folders;
mod gzip;
mod habits;
mod hostile;
mod interruptions;
mod limits;
mod many_files;
mod outputs;
mod packing;
mod parts;
mod pipes;
mod privacy;
mod readme;
mod recipes;
mod removal;
mod salvage;
mod sandbox;
mod terminal;
