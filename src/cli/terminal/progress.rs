//! The progress bar. It appears on standard error, if that is a terminal, once work has gone on
//! long enough to be worth watching.

use std::io::{self, IoSlice, IsTerminal, Read, Seek, SeekFrom, Write};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};

use super::text;
use crate::cli::files::cleanup::{Cleanup, within_a_moment};

const DELAY: Duration = Duration::from_millis(400);
const WITH_TOTAL: &str =
    "{wide_bar:.cyan/blue} {bytes} of {total_bytes}, {bytes_per_sec}{msg}, {eta} left";
const WITHOUT_TOTAL: &str = "{spinner:.cyan} {bytes}, {bytes_per_sec}{msg}";

/// The bar on the screen. There is one for the process, so that any message can make way for it.
static SHOWN: Mutex<Option<ProgressBar>> = Mutex::new(None);

/// Counts the bytes of a whole run, from any thread. Dropping it clears the bar.
pub struct Progress(Option<Meter>);

struct Meter {
    total: Option<u64>,
    started: Instant,
    read: AtomicU64,
    written: AtomicU64,
    _clear: Cleanup,
}

impl Progress {
    /// `total` gives the bytes to read, if they are known; it is called only if a bar may appear.
    /// Call this before starting threads.
    pub fn new(wanted: bool, total: impl FnOnce() -> Option<u64>) -> Self {
        Self((wanted && io::stderr().is_terminal()).then(|| Meter {
            total: total(),
            started: Instant::now(),
            read: AtomicU64::new(0),
            written: AtomicU64::new(0),
            _clear: Cleanup::new(clear),
        }))
    }

    /// Wraps a reader, whose bytes move the bar, or a writer, whose bytes give the ratio.
    pub fn track<T>(&self, stream: T) -> Tracked<'_, T> {
        Tracked { stream, progress: self }
    }

    /// Moves the bar on by `bytes` of input.
    pub fn advance(&self, bytes: u64) {
        if let Some(meter) = &self.0 {
            meter.read.fetch_add(bytes, Ordering::Relaxed);
            meter.show();
        }
    }

    fn wrote(&self, bytes: usize) {
        if let Some(meter) = &self.0 {
            meter.written.fetch_add(bytes as u64, Ordering::Relaxed);
        }
    }
}

impl Meter {
    fn show(&self) {
        if self.started.elapsed() < DELAY {
            return;
        }
        let mut shown = shown();
        let [read, written] = [&self.read, &self.written].map(|it| it.load(Ordering::Relaxed));
        let bar = shown.get_or_insert_with(|| self.new_bar(read));
        bar.set_position(read);
        if written > 0 {
            bar.set_message(format!(", {}", text::ratio(read.min(written), read.max(written))));
        }
    }

    fn new_bar(&self, position: u64) -> ProgressBar {
        let (bar, template) = match self.total {
            Some(total) => (ProgressBar::new(total), WITH_TOTAL),
            None => (ProgressBar::no_length(), WITHOUT_TOTAL),
        };
        let style = ProgressStyle::with_template(template).expect("the templates are valid");
        let bar = bar.with_style(style).with_position(position);
        // The speed must not count the bytes from before the bar as having taken no time.
        bar.reset_eta();
        bar
    }
}

/// A signal must not wait for a `print` that is stuck on a full pipe.
fn clear() {
    if let Some(bar) = within_a_moment(|| SHOWN.try_lock().ok()) {
        bar.iter().for_each(ProgressBar::finish_and_clear);
    }
}

/// Runs `print` with the bar out of the way.
pub fn suspend<T>(print: impl FnOnce() -> T) -> T {
    match &*shown() {
        Some(bar) => bar.suspend(print),
        None => print(),
    }
}

fn shown() -> MutexGuard<'static, Option<ProgressBar>> {
    SHOWN.lock().unwrap_or_else(PoisonError::into_inner)
}

pub struct Tracked<'a, T> {
    stream: T,
    progress: &'a Progress,
}

impl<T: Read> Read for Tracked<'_, T> {
    fn read(&mut self, bytes: &mut [u8]) -> io::Result<usize> {
        self.stream.read(bytes).inspect(|&len| self.progress.advance(len as u64))
    }
}

/// Skipping ahead moves the bar as reading does.
impl<T: Seek> Seek for Tracked<'_, T> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let position = self.stream.seek(to)?;
        if let SeekFrom::Current(by @ 1..) = to {
            self.progress.advance(by as u64);
        }
        Ok(position)
    }
}

impl<T: Write> Write for Tracked<'_, T> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.stream.write(bytes).inspect(|&len| self.progress.wrote(len))
    }

    fn write_vectored(&mut self, parts: &[IoSlice<'_>]) -> io::Result<usize> {
        self.stream.write_vectored(parts).inspect(|&len| self.progress.wrote(len))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.stream.flush()
    }
}
