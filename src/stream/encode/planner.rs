//! The part of compressing that must see the blocks in order.

use super::job::{EncodeJob, Task};
use crate::container::gzip::{self, Deflater};
use crate::container::{BlockPlace, Content, FrameHeader};
use crate::select::{Cut, Need, Splitter};
use crate::stream::far::Finder;
use crate::stream::options::{FileFormat, Options};

/// Whether more input is on its way.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Arrival {
    Flowing,
    /// What has come must be written now.
    Paused,
    Ended,
}

/// The next block, before it is a job.
#[derive(Clone, Copy)]
pub struct Planned {
    pub cut: Cut,
    /// Whether the end of the input has cut it short. One that is full is never known to be last.
    is_last: bool,
}

pub struct Planner {
    options: Options,
    splitter: Splitter,
    place: BlockPlace,
    /// Made with the first block, if others may follow and far repeats are on.
    finder: Option<Finder>,
    /// For gzip, the end of the content so far.
    recent: Vec<u8>,
}

impl Planner {
    /// Long enough that priming a piece costs little, and short enough to stay in the cache.
    const GZIP_PIECE_LEN: usize = 512 << 10;

    pub fn new(options: Options, content: Content) -> Self {
        let splitter = match options.format {
            FileFormat::Gzip => Splitter::even(Self::GZIP_PIECE_LEN, Deflater::WORKING_MEMORY),
            FileFormat::Dcd => Splitter::new(
                options.algorithm,
                options.settled_level(),
                options.settled_window() > 0,
            ),
        };
        let place = BlockPlace { frame: FrameHeader { content, window: 0 }, index: 0 };
        Self { options, splitter, place, finder: None, recent: Vec::new() }
    }

    /// Decides on the block that `pending` starts with. It must then go to [`Self::prepare`].
    pub fn plan(&mut self, pending: &[u8], arrival: Arrival) -> Result<Planned, Need> {
        match self.splitter.cut(pending) {
            Err(_) if arrival != Arrival::Flowing && !pending.is_empty() => {
                let cut = self.splitter.force(pending);
                Ok(Planned { cut, is_last: arrival == Arrival::Ended && cut.len == pending.len() })
            }
            other => other.map(|cut| Planned { cut, is_last: false }),
        }
    }

    /// Makes a job of the block in `job.original`, and says how many threads such jobs are worth.
    pub fn prepare(&mut self, Planned { cut, is_last }: Planned, job: &mut EncodeJob) -> usize {
        let Options { format, algorithm, mut resources, .. } = self.options;
        let (level, mut memory) = (self.options.settled_level(), cut.working_memory);
        job.far.clear();
        if format == FileFormat::Gzip {
            job.task = Some(Task::Gzip { deflater: Deflater::new(algorithm, level), is_last });
            job.context.resize(self.recent.len()).copy_from_slice(&self.recent);
            self.recent.extend(&job.original[cut.len.saturating_sub(gzip::WINDOW_LEN)..]);
            self.recent.drain(..self.recent.len().saturating_sub(gzip::WINDOW_LEN));
        } else {
            let window = self.options.settled_window();
            if self.place.index == 0 && !is_last && window > 0 {
                (self.place.frame.window, self.finder) = (window, Some(Finder::new(window)));
            }
            if let Some(finder) = &mut self.finder {
                finder.find(&job.original, &mut job.far);
                if !is_last {
                    finder.remember(&job.original);
                }
                (resources, memory) = (resources.less(finder.most_memory()), memory + cut.len);
            }
            job.task =
                Some(Task::Block { algorithm, level, layout: cut.layout, place: self.place });
            self.place.index += 1;
        }
        if is_last { 1 } else { resources.threads_for(cut.len, memory) }
    }
}
