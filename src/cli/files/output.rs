//! Where results go. A file appears under its name only when it is whole.

use std::fs::{self, File, Metadata};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, bail};
use dcd::internal::sys::{self, Attributes, Blocking, Durability, Holes, Sparse};

use super::input::{Input, is_standard_stream};
use super::staging::{self, Existing, Staged};
use crate::cli::terminal::{print, report, text};

/// What messages call the output at `path`.
pub fn name(path: &Path) -> String {
    if is_standard_stream(path) { "stdout".to_owned() } else { text::name(path) }
}

/// Prints text on standard output, above the progress bar, and with styles only where they are wanted.
pub fn print(text: &str) -> Result<()> {
    print::styled(io::stdout(), text).context("stdout: cannot write")
}

/// Whether `path` is written in place, as a stream, rather than becoming a file or a folder.
pub fn is_stream(path: &Path) -> bool {
    is_standard_stream(path)
        || sys::descriptor_named(path).is_some()
        || fs::metadata(path).is_ok_and(|found| sys::is_stream(&found))
}

/// Write to `file`, then [`commit`](Self::commit). Dropping it instead leaves nothing behind.
pub struct Output {
    /// Unbuffered.
    pub file: Blocking,
    /// Safe to print.
    pub name: String,
    /// `None` for what is written in place: standard output, devices and pipes.
    pending: Option<Pending>,
}

/// An output that is whole. Dropping it still leaves nothing behind.
pub struct Closed {
    /// Safe to print.
    pub name: String,
    pending: Option<Pending>,
}

struct Pending {
    staged: Staged,
    destination: PathBuf,
    existing: Existing,
}

/// Who may read a new file while it is written.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Access {
    /// Whoever the umask allows.
    Usual,
    /// Only the user, because the final mode comes later.
    Private,
}

impl Output {
    /// Opens `path`, or standard output for `-`, unless that is `source`. The error names the file.
    pub fn create(
        path: &Path,
        existing: Existing,
        access: Access,
        source: Option<&Input>,
    ) -> Result<Self> {
        let name = name(path);
        let open = || match open_in_place(path, existing, source)? {
            Some(file) => Ok((file, None)),
            None => stage(path, existing, access),
        };
        let (file, pending) = open().with_context(|| name.clone())?;
        Ok(Self { file: Blocking(file), name, pending })
    }

    /// Whether this becomes a file of its own, rather than being written in place.
    pub fn is_staged(&self) -> bool {
        self.pending.is_some()
    }

    /// A writer that leaves no holes.
    pub fn writer(&self) -> Blocking<&File> {
        Blocking(&self.file)
    }

    /// Has `write` write all of the output. What it has written stands even if it fails.
    pub fn write_with<T>(
        &self,
        holes: Holes,
        write: impl FnOnce(&mut (dyn Write + Send)) -> Result<T, dcd::Error>,
    ) -> Result<T, dcd::Error> {
        let position = (holes == Holes::Leave).then(|| sys::position_for_holes(&self.file));
        let Some(position) = position.flatten() else { return write(&mut self.writer()) };
        let mut sparse = Sparse::new(&self.file, position);
        let written = write(&mut sparse);
        let finished = sparse.finish().map_err(dcd::Error::Write);
        written.and_then(|value| finished.map(|()| value))
    }

    /// The name that it will get, unless it is written in place.
    pub fn destination(&self) -> Option<&Path> {
        self.pending.as_ref().map(|pending| pending.destination.as_path())
    }

    /// Sets these after the last write, unless it is written in place. The error names the file.
    pub fn set_attributes(&self, attributes: Attributes) -> Result<()> {
        let applied = if self.is_staged() { attributes.apply(&self.file) } else { Ok(()) };
        applied.with_context(|| format!("{}: cannot set the mode and time", self.name))
    }

    /// Waits for the disk, closes the file and gives it its name. The error names the file.
    pub fn commit(self) -> Result<()> {
        self.commit_as(Durability::Synced)
    }

    /// The same, but perhaps without the wait.
    pub fn commit_as(self, durability: Durability) -> Result<()> {
        self.close(durability)?.publish()
    }

    /// All of that but the name.
    pub fn close(self, durability: Durability) -> Result<Closed> {
        let Self { file: Blocking(file), name, pending } = self;
        let syncs = pending.is_some() && durability == Durability::Synced;
        let synced = if syncs { sys::sync_file(&file) } else { Ok(()) };
        synced.and_then(|()| sys::close(file)).with_context(|| format!("{name}: cannot write"))?;
        Ok(Closed { name, pending })
    }
}

impl Closed {
    /// Gives the file its name. The error names the file.
    pub fn publish(self) -> Result<()> {
        let Self { name, pending } = self;
        let Some(Pending { staged, destination, existing }) = pending else { return Ok(()) };
        staged.publish(&destination, existing).map_err(explain_refusal).context(name)
    }
}

/// Opens what must be written in place. `None` means that a new file may take this name.
fn open_in_place(path: &Path, existing: Existing, source: Option<&Input>) -> Result<Option<File>> {
    let descriptor = sys::descriptor_named(path);
    if is_standard_stream(path) || descriptor == Some(1) {
        let file = sys::stdout()?;
        match file.metadata() {
            Ok(target) if target.is_file() => refuse_source(path, &target, source)?,
            _ => sys::enlarge_pipe(&file),
        }
        return Ok(Some(file));
    }
    match fs::symlink_metadata(path) {
        Err(error) if error.kind() == ErrorKind::NotFound => return Ok(None),
        Err(error) => return Err(explain_refusal(error)),
        Ok(_) => {}
    }
    // A link that leads nowhere has no target, and counts as a file.
    if let Ok(target) = fs::metadata(path) {
        refuse_source(path, &target, source)?;
        if target.is_dir() {
            bail!("is a folder");
        }
        if let Some(descriptor) = descriptor {
            return Ok(Some(sys::reopen_to_write(descriptor, &target)?));
        }
        if sys::is_stream(&target) || (!target.is_file() && existing == Existing::Replace) {
            return Ok(Some(File::options().write(true).open(path)?));
        }
    }
    match existing {
        Existing::Replace => Ok(None),
        Existing::Refuse => Err(explain_refusal(ErrorKind::AlreadyExists.into())),
    }
}

fn refuse_source(path: &Path, target: &Metadata, source: Option<&Input>) -> Result<()> {
    let is_source = |input: &Input| sys::is_same_file(&input.file, path, target);
    if !sys::is_stream(target) && source.is_some_and(is_source) {
        bail!("input and output are the same file");
    }
    Ok(())
}

fn stage(path: &Path, existing: Existing, access: Access) -> Result<(File, Option<Pending>)> {
    let mode = if access == Access::Private { 0o600 } else { 0o666 };
    let create = |path: &Path| sys::create_file(path, mode);
    let (staged, file) = Staged::new(staging::parent(path), create, |path| fs::remove_file(path))
        .context("cannot create")?;
    if access == Access::Private {
        sys::remove_acl(&file).context("cannot make it private")?;
    }
    Ok((file, Some(Pending { staged, destination: path.to_owned(), existing })))
}

/// Says why an output cannot have its name.
pub fn explain_refusal(error: io::Error) -> anyhow::Error {
    match error.kind() {
        ErrorKind::AlreadyExists => report::hinted("already exists", "use -f to overwrite it"),
        ErrorKind::InvalidFilename => {
            report::hinted("the name is too long for the file system", "choose another with -o")
        }
        _ => anyhow!(error),
    }
}
