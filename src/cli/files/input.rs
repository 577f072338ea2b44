//! A file, a pipe or standard input, open for reading.

use std::fs::{File, Metadata};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

use crate::cli::sys;
use crate::cli::terminal::text;

/// The path that stands for standard input or output.
pub const STANDARD_STREAM: &str = "-";

pub fn is_standard_stream(path: &Path) -> bool {
    path.as_os_str() == STANDARD_STREAM
}

/// What messages call the input at `path`.
pub fn name(path: &Path) -> String {
    if is_standard_stream(path) { "stdin".to_owned() } else { text::name(path) }
}

pub struct Input {
    pub path: PathBuf,
    /// Unbuffered.
    pub file: File,
    /// Safe to print.
    pub name: String,
    /// As it was on opening. Some systems have none for a pipe or a console.
    pub metadata: Option<Metadata>,
    pub is_stdin: bool,
}

impl Input {
    /// Opens `path`, or standard input for `-`. The error names the file.
    pub fn open(path: &Path) -> Result<Self> {
        let is_stdin = is_standard_stream(path);
        let name = name(path);
        let file = if is_stdin { sys::stdin() } else { File::open(path) };
        let file = file.with_context(|| name.clone())?;
        let input =
            Self { metadata: file.metadata().ok(), path: path.to_owned(), file, name, is_stdin };
        if input.regular().is_none() {
            sys::enlarge_pipe(&input.file);
        }
        Ok(input)
    }

    /// The metadata, if this is a regular file that was not given as standard input.
    pub fn named_file(&self) -> Option<&Metadata> {
        self.regular().filter(|_| !self.is_stdin)
    }

    /// The metadata, if this is a regular file.
    pub fn regular(&self) -> Option<&Metadata> {
        self.metadata.as_ref().filter(|metadata| metadata.is_file())
    }
}
