//! A file, a pipe or standard input, open for reading.

use std::fs::{File, Metadata};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use dcd::internal::sys::{self, Blocking};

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
    pub file: Blocking,
    /// Safe to print.
    pub name: String,
    /// As it was on opening. Some systems have none for a pipe or a console.
    pub metadata: Option<Metadata>,
    pub is_stdin: bool,
}

impl Input {
    /// Opens `path`, or standard input for `-`. The error names the file.
    pub fn open(path: &Path) -> Result<Self> {
        let file = if is_standard_stream(path) { sys::stdin() } else { File::open(path) };
        Ok(Self::new(path, file.with_context(|| name(path))?))
    }

    /// `file` was opened from `path`.
    pub fn new(path: &Path, file: File) -> Self {
        let metadata = file.metadata().ok();
        if !metadata.as_ref().is_some_and(Metadata::is_file) {
            sys::enlarge_pipe(&file);
        }
        let (name, is_stdin) = (name(path), is_standard_stream(path));
        Self { path: path.to_owned(), file: Blocking(file), name, metadata, is_stdin }
    }

    /// A reader that can also seek, unless the input is a pipe.
    pub fn reader(&self) -> Blocking<&File> {
        Blocking(&self.file)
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
