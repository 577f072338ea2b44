//! Decides which members of a tar stream are cut as if each stood alone.
//!
//! A member gains from that if a transform suits it, since detection then sees one kind of data
//! from its first byte. It loses what it has in common with its neighbours. So small members stay
//! together, middling ones leave only for a transform, and none leaves near copies of itself behind.

use std::collections::VecDeque;
use std::ops::Range;

use super::cut::{Context, Need, PROBE_LEN, Pending};
use super::file::{FileSplitter, block_len, seam_in};
use super::tar::TarWalker;
use crate::select::anchors::Anchor;
use crate::select::row::Block;
use crate::select::structure::wants_transform;

/// From these lengths on, an image, other data that a transform suits, and anything stand alone.
const IMAGE_LEN: u64 = 32 << 10;
const STRUCTURED_LEN: u64 = 256 << 10;
const LARGE_LEN: u64 = 1 << 20;

/// What comes next in a tar stream.
pub enum Stretch {
    /// Headers and small members, for one block.
    Mixed(usize),
    /// The content of a member that stands alone.
    Member(u64),
}

#[derive(Default)]
pub struct Members {
    walker: TarWalker,
    /// Where the pending bytes start.
    offset: u64,
    /// The content of members that may stand alone, and of those before them that do.
    undecided: VecDeque<Range<u64>>,
    alone: VecDeque<Range<u64>>,
}

impl Members {
    /// Moves past the stretch that is pending.
    pub fn next(&mut self, pending: Pending<'_>, context: &mut Context) -> Result<Stretch, Need> {
        let len = match self.alone.front() {
            Some(member) => (member.start - self.offset) as usize,
            None => self.survey(pending.first(block_len(context))?, context),
        };
        if let Some(member) = self.alone.pop_front_if(|member| member.start == self.offset) {
            self.offset = member.end;
            return Ok(Stretch::Member(member.end - member.start));
        }
        let len = seam_in(&pending.bytes[..len], context).unwrap_or(len);
        self.offset += len as u64;
        Ok(Stretch::Mixed(len))
    }

    /// Decides on the members that start in `seen`, and returns the length before the first that
    /// stands alone or is left for later.
    fn survey(&mut self, seen: &[u8], context: &mut Context) -> usize {
        let Self { walker, offset, undecided, alone } = self;
        let (offset, end) = (*offset, *offset + seen.len() as u64);
        walker.feed(seen, offset, |it| {
            undecided.extend((it.end - it.start >= IMAGE_LEN).then_some(it))
        });
        // One that is to be judged by its content waits until it is seen whole.
        let can_judge = |it: &mut Range<u64>| {
            it.end <= end || it.start == offset || it.end - it.start >= LARGE_LEN
        };
        while let Some(member) = undecided.pop_front_if(can_judge) {
            let content =
                &seen[(member.start - offset) as usize..(member.end.min(end) - offset) as usize];
            if stands_alone(member.end - member.start, content, context) {
                alone.push_back(member);
            }
        }
        if !context.has_far_repeats
            && !alone.is_empty()
            && share_content(seen, offset, alone, context)
        {
            alone.retain(|member| member.end >= end + block_len(context) as u64);
        }
        (alone.front().or(undecided.front()).map_or(end, |member| member.start) - offset) as usize
    }
}

fn stands_alone(len: u64, content: &[u8], context: &mut Context) -> bool {
    let Context { algorithm, level, workspace, coded, .. } = context;
    len >= LARGE_LEN
        || FileSplitter::new(*algorithm, &content[..content.len().min(PROBE_LEN)]).is_image()
        || len >= STRUCTURED_LEN
            && wants_transform(*algorithm, Block::new(content, level.quick()), workspace, coded)
}

/// Whether to cut around `members` would part an eighth of `seen` from earlier copies of it.
fn share_content(
    seen: &[u8],
    offset: u64,
    members: &VecDeque<Range<u64>>,
    context: &Context,
) -> bool {
    let cuts = Vec::from_iter(members.iter().flat_map(|member| [member.start, member.end]));
    let mut anchors = Vec::new();
    Anchor::find_all(seen, context.workspace.codecs.simd, &mut anchors);
    let part = |anchor: &Anchor| cuts.partition_point(|&cut| cut <= offset + u64::from(anchor.at));
    let mut found = Vec::from_iter(anchors.iter().map(|anchor| (anchor.hash, part(anchor))));
    found.sort_unstable();
    found.dedup();
    let parted = found.windows(2).filter(|pair| pair[0].0 == pair[1].0).count();
    parted > found.len() / 8
}
