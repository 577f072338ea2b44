//! The one splitter, for every kind of stream.

use super::cut::{Context, Cut, Need, PROBE_LEN, Pending};
use super::file::{FileSplitter, plain_cut};
use super::members::{Members, Stretch};
use super::tar;
use crate::select::algorithm::Algorithm;
use crate::select::level::Level;
use crate::select::row::{Block, Layout};
use crate::select::structure::may_transform;

/// A tar stream in a tar stream is followed, down to this depth.
const MAX_DEPTH: usize = 3;

/// Cuts one stream. It is shown the bytes that are *pending*: all that have come since its last cut.
pub struct Splitter {
    context: Box<Context>,
    stream: Stream,
}

impl Splitter {
    /// A splitter at the start of a stream. Where it `has_far_repeats`, cuts cost less.
    pub fn new(algorithm: Algorithm, level: Level, has_far_repeats: bool) -> Self {
        let (workspace, coded) = Default::default();
        let context = Box::new(Context { algorithm, level, has_far_repeats, workspace, coded });
        Self { context, stream: Stream::Unknown }
    }

    /// A splitter that pays no heed to the content.
    pub fn even(len: usize, working_memory: usize) -> Self {
        let stream = Stream::Even(Cut { len, layout: Layout::Unknown, working_memory });
        Self { stream, ..Self::new(Algorithm::Auto, Level::DEFAULT, false) }
    }

    /// Cuts off the next block, if enough is pending to know where it ends.
    pub fn cut(&mut self, pending: &[u8]) -> Result<Cut, Need> {
        self.stream.cut(Pending { bytes: pending, is_all: false }, &mut self.context, 0)
    }

    /// Cuts off a block though [`Self::cut`] needs more, at the end of the input or at a flush.
    /// `pending` must not be empty.
    pub fn force(&mut self, pending: &[u8]) -> Cut {
        let cut = self.stream.cut(Pending { bytes: pending, is_all: true }, &mut self.context, 0);
        cut.expect("all that is pending is enough")
    }
}

/// The first block of a stream that starts with `start`, which is not empty.
pub fn first_block(algorithm: Algorithm, level: Level, start: &[u8]) -> Block<'_> {
    let mut splitter = Splitter::new(algorithm, level, false);
    let Cut { len, layout, .. } = splitter.cut(start).unwrap_or_else(|_| splitter.force(start));
    Block { data: &start[..len], level, layout }
}

enum Stream {
    Unknown,
    Even(Cut),
    File(FileSplitter),
    /// With the member that is being cut as a stream of its own, and how much is left of it.
    Tar(Members, Option<(Box<Stream>, u64)>),
}

impl Stream {
    fn cut(
        &mut self,
        pending: Pending<'_>,
        context: &mut Context,
        depth: usize,
    ) -> Result<Cut, Need> {
        match self {
            Self::Unknown => {
                let (probe, algorithm) = (pending.first(PROBE_LEN)?, context.algorithm);
                // A codec that is asked for by name gains nothing from seeing one kind of data.
                let is_tar = depth < MAX_DEPTH
                    && may_transform(algorithm)
                    && tar::content_len(probe).is_some();
                *self = match is_tar {
                    true => Self::Tar(Members::default(), None),
                    false => Self::File(FileSplitter::new(algorithm, probe)),
                };
            }
            Self::Even(cut) => return Ok(Cut { len: pending.first(cut.len)?.len(), ..*cut }),
            Self::File(file) => return file.cut(pending, context),
            Self::Tar(members, member @ None) => match members.next(pending, context)? {
                Stretch::Mixed(len) => return Ok(plain_cut(len, context)),
                Stretch::Member(len) => *member = Some((Box::new(Self::Unknown), len)),
            },
            Self::Tar(_, member @ Some((_, 0))) => *member = None,
            Self::Tar(_, Some((stream, left))) => {
                let most = usize::try_from(*left).unwrap_or(usize::MAX);
                let bytes = &pending.bytes[..pending.bytes.len().min(most)];
                // As for a whole stream, the end of a member counts only once more is needed.
                let cut = match stream.cut(Pending { bytes, is_all: false }, context, depth + 1) {
                    Err(_) if pending.is_all || bytes.len() == most => {
                        stream.cut(Pending { bytes, is_all: true }, context, depth + 1)
                    }
                    cut => cut.map_err(|Need(len)| Need(len.min(most))),
                }?;
                *left -= cut.len as u64;
                return Ok(cut);
            }
        }
        self.cut(pending, context, depth)
    }
}
