//! What the flags mean, settled once. The commands act on these and never see a flag.

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::Duration;

use anyhow::Result;
use dcd::internal::Resources;
use dcd::internal::archive::{Exclusions, Pattern, Unreadable};
use dcd::internal::sys::{self, Durability, Holes};
use dcd::{Algorithm, FileFormat, Options};

use super::files::input::{STANDARD_STREAM, is_standard_stream};
use super::files::jobs::Inputs;
use super::files::names::Target;
use super::files::staging::Existing;
use super::flags::{Common, FormatName, Reading, Tuning};
use super::levels::{Choice, LevelFlags};
use super::terminal::report;
use super::values::ByteRange;

/// More threads than this only cost memory.
const MAX_THREADS: usize = 1024;

/// What holds in both directions.
pub struct Settings {
    pub inputs: Inputs,
    pub removes_sources: bool,
    pub format: FileFormat,
    pub target: Target,
    pub existing: Existing,
    /// Whether compressed data may go to or come from a terminal.
    pub allows_terminal: bool,
    pub durability: Durability,
    pub verbosity: Verbosity,
    /// For all files together.
    pub resources: Resources,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Verbosity {
    /// Errors only.
    Quiet,
    /// Errors and warnings, since another program may be using the terminal.
    Reserved,
    /// A terminal gets a progress bar and a line for each file too.
    Usual,
    /// Each file gets a line with its codecs, terminal or not.
    Verbose,
}

/// How to compress.
pub struct Compression {
    pub algorithm: Algorithm,
    pub options: Options,
    window: u64,
    pub flush_timeout: Option<Duration>,
}

/// What to do with a compressed file.
pub enum Action {
    Test,
    List { only: Vec<Pattern> },
    Restore(Restoration),
    Salvage(Restoration),
}

/// How to restore.
pub struct Restoration {
    /// None means all entries.
    pub only: Vec<Pattern>,
    pub range: Option<ByteRange>,
    pub passes_through: bool,
    pub holes: Holes,
}

impl Settings {
    pub fn new(Common { files, threads, memory, quiet, verbose }: Common) -> Self {
        let paths = if files.paths.is_empty() { vec![STANDARD_STREAM.into()] } else { files.paths };
        let is_stdout = |path: &PathBuf| sys::descriptor_named(path) == Some(1);
        let to_stdout =
            files.output.as_ref().is_some_and(|it| is_standard_stream(it) || is_stdout(it));
        Self {
            inputs: Inputs {
                paths,
                recursive: files.recursive,
                exclusions: Exclusions(files.exclude),
                unreadable: if files.skip_unreadable { Unreadable::Skip } else { Unreadable::Fail },
            },
            removes_sources: files.rm,
            format: files.format.into(),
            target: match (files.output, files.output_dir) {
                _ if files.stdout || to_stdout => Target::Stdout,
                (Some(path), _) => Target::Named(path),
                (_, Some(folder)) => Target::Inside(folder),
                (None, None) => Target::Beside,
            },
            existing: Existing::replace_if(files.force),
            allows_terminal: files.force,
            durability: match files.no_sync && !files.rm {
                true => Durability::Cached,
                false => Durability::Synced,
            },
            verbosity: match (quiet, verbose) {
                (true, _) => Verbosity::Quiet,
                (_, true) => Verbosity::Verbose,
                _ => Verbosity::Usual,
            },
            resources: resources(threads, memory),
        }
    }

    /// The bare command with no file is what `tar` and pipelines call.
    pub fn reserved_as_filter(mut self) -> Self {
        let is_filter = self.inputs.paths.iter().all(|path| is_standard_stream(path));
        if is_filter && self.verbosity == Verbosity::Usual {
            self.verbosity = Verbosity::Reserved;
        }
        self
    }
}

fn resources(threads: usize, memory: Option<u64>) -> Resources {
    let mut resources = Resources {
        threads: NonZeroUsize::new(threads.min(MAX_THREADS)),
        memory: memory.or_else(|| sys::memory_limit().map(|limit| limit / 2)),
    };
    if let Some(limit) = sys::thread_limit() {
        resources.threads = NonZeroUsize::new(limit.min(resources.max_threads() as u64) as usize);
    }
    resources
}

impl From<FormatName> for FileFormat {
    fn from(name: FormatName) -> Self {
        match name {
            FormatName::Dcd => Self::Dcd,
            FormatName::Gzip => Self::Gzip,
        }
    }
}

impl Compression {
    pub fn new(tuning: &Tuning, common: &Common) -> Result<Self> {
        let &Tuning { algorithm, level: LevelFlags(level, choice), long, flush_timeout } = tuning;
        let window = long.map(|size| size.unwrap_or(Options::DEFAULT_WINDOW));
        if common.files.format == FormatName::Gzip {
            if !matches!(algorithm, Algorithm::Auto | Algorithm::Huffman | Algorithm::Rle) {
                return Err(report::usage(format!(
                    "--format gzip has no -a {algorithm}: it takes auto, huffman or rle"
                )));
            }
            if window.is_some_and(|window| window > 0) {
                return Err(report::usage("--format gzip has no --long: its window is 32 KiB"));
            }
        }
        let mut options = Options::new().algorithm(algorithm).format(common.files.format.into());
        if choice == Choice::Given {
            options = options.level(level);
        }
        if let Some(window) = window {
            options = options.long(window);
        }
        Ok(Self { algorithm, options, window: window.unwrap_or(0), flush_timeout })
    }

    /// Reading the result back must not refuse the window that it was written with.
    pub fn resources_to_verify(&self, resources: Resources) -> Resources {
        Resources {
            memory: Some(resources.memory.unwrap_or(u64::MAX).max(self.window)),
            ..resources
        }
    }
}

impl Action {
    pub fn new(reading: Reading) -> Self {
        let Reading { test, list, only, range, salvage, pass_through, no_sparse } = reading;
        if test {
            return Self::Test;
        }
        if list {
            return Self::List { only };
        }
        let holes = if no_sparse { Holes::Fill } else { Holes::Leave };
        let restoration = Restoration { only, range, passes_through: pass_through, holes };
        if salvage { Self::Salvage(restoration) } else { Self::Restore(restoration) }
    }
}
