//! What outputs are called, and where they go. A name never comes from a file's content.

use std::collections::HashMap;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use dcd::FileFormat;

use super::input::{STANDARD_STREAM, is_standard_stream};
use super::jobs::{Job, Source};
use super::staging;
use crate::cli::terminal::{report, text};

const CHOOSE_OUTPUT: &str = "name the output with -o, or use -c for standard output";

/// Each ending of a compressed file, its format, and what the restored file ends in instead.
const ENDINGS: [(&str, FileFormat, &str); 3] =
    [("dcd", FileFormat::Dcd, ""), ("gz", FileFormat::Gzip, ""), ("tgz", FileFormat::Gzip, "tar")];

/// Where outputs go.
#[derive(PartialEq, Eq)]
pub enum Target {
    /// Each beside its input, and to standard output for standard input.
    Beside,
    /// All into this folder.
    Inside(PathBuf),
    /// The only one has this name.
    Named(PathBuf),
    Stdout,
}

/// The format that the name of `path` promises.
pub fn format_of(path: &Path) -> Option<FileFormat> {
    ending_of(path).map(|(_, format, _)| format)
}

/// Whether the output of this input may be the input of a later job, as that of `a.dcd.dcd` may.
pub fn may_feed_another(input: &Path) -> bool {
    ending_of(&input.with_extension("")).is_some()
}

fn ending_of(path: &Path) -> Option<(&'static str, FileFormat, &'static str)> {
    ENDINGS.into_iter().find(|(ending, ..)| path.extension().is_some_and(|it| it == *ending))
}

/// The name beside the input for its compressed form.
pub fn compressed(job: &Job, format: FileFormat) -> Result<PathBuf> {
    let stem = match job.source {
        Source::Special => return Err(report::hinted("not a regular file", CHOOSE_OUTPUT)),
        Source::Folder => {
            let name = folder_name(&job.path);
            let name =
                name.ok_or_else(|| report::hinted("the folder has no name", CHOOSE_OUTPUT))?;
            // The archive of `.` or `..` goes into the current folder.
            job.path.file_name().map_or(name.clone(), |_| job.path.with_file_name(name))
        }
        _ => job.path.clone(),
    };
    Ok(stem.with_added_extension(match (format, job.source) {
        (FileFormat::Gzip, Source::Folder) => "tar.gz",
        (FileFormat::Gzip, _) => "gz",
        _ => "dcd",
    }))
}

/// The name beside the input for its content.
pub fn restored(job: &Job) -> Result<PathBuf> {
    let stem = job.path.with_extension("");
    let ending = ending_of(&job.path).filter(|_| job.path.file_stem() == stem.file_name());
    match (job.source, ending) {
        (Source::Special, _) => Err(report::hinted("not a regular file", CHOOSE_OUTPUT)),
        (Source::File { .. }, None) => {
            Err(report::hinted("the name is not of the form NAME.dcd or NAME.gz", CHOOSE_OUTPUT))
        }
        (_, Some((.., "tar"))) => Ok(stem.with_added_extension("tar")),
        // `-.dcd` holds a file called `-`.
        _ if is_standard_stream(&stem) => Ok(Path::new(".").join(stem)),
        _ => Ok(stem),
    }
}

pub fn folder_name(path: &Path) -> Option<PathBuf> {
    let real_name = || path.canonicalize().ok()?.file_name().map(PathBuf::from);
    path.file_name().map(PathBuf::from).or_else(real_name)
}

impl Target {
    /// Where `job` goes. `beside` gives its name beside the input. The error names the input.
    pub fn place(&self, job: &Job, beside: impl Fn(&Job) -> Result<PathBuf>) -> Result<PathBuf> {
        let beside = || beside(job).with_context(|| text::name(&job.path));
        match self {
            Self::Named(path) => Ok(path.clone()),
            _ if self.is_stdout_for(job) => Ok(STANDARD_STREAM.into()),
            Self::Inside(folder) => Ok(folder.join(beside()?.file_name().unwrap_or_default())),
            _ => beside(),
        }
    }

    pub fn is_stdout_for(&self, job: &Job) -> bool {
        *self == Self::Stdout || (*self == Self::Beside && job.source == Source::Stdin)
    }

    /// Makes sure that each job can have an output of its own, before any is written.
    pub fn prepare(&self, jobs: &[Job], beside: impl Fn(&Job) -> Result<PathBuf>) -> Result<()> {
        match self {
            Self::Stdout => Ok(()),
            Self::Named(_) if jobs.len() <= 1 => Ok(()),
            Self::Named(_) => Err(report::usage(
                "-o names one output, but there are several inputs; --output-dir takes several",
            )),
            Self::Inside(_) if jobs.iter().any(|job| job.source == Source::Stdin) => {
                Err(report::usage("standard input has no name for --output-dir; use -o"))
            }
            Self::Inside(folder) => {
                self.refuse_clash(jobs, beside)?;
                fs::create_dir_all(folder).context("cannot create").context(text::name(folder))
            }
            Self::Beside => self.refuse_clash(jobs, beside),
        }
    }

    /// With `-f --rm`, the second output would replace the only copy of the first.
    fn refuse_clash(&self, jobs: &[Job], beside: impl Fn(&Job) -> Result<PathBuf>) -> Result<()> {
        if jobs.len() <= 1 {
            return Ok(());
        }
        let mut real_folders = HashMap::new();
        let mut real = |path: &Path| {
            let folder = staging::parent(path);
            let resolve = || folder.canonicalize().unwrap_or_else(|_| folder.to_owned());
            let folder = real_folders.entry(folder.to_owned()).or_insert_with(resolve);
            folder.join(path.components().next_back().map_or(path.as_os_str(), |it| it.as_os_str()))
        };
        let mut first_inputs = HashMap::new();
        for job in
            jobs.iter().filter(|it| matches!(it.source, Source::File { .. } | Source::Folder))
        {
            let Ok(output) = self.place(job, &beside) else { continue };
            let first: &Path = first_inputs.entry(real(&output)).or_insert(&*job.path);
            if first != job.path && real(first) != real(&job.path) {
                let [first, second, output] = [first, &job.path, &output].map(text::name);
                return Err(report::usage(format!(
                    "{first} and {second} would both become {output}"
                )));
            }
        }
        Ok(())
    }
}
