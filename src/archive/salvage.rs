//! Finds the intact entries of a tar stream that has gaps.
//!
//! Each header says where the next one is, so entries form a chain, which can step over a gap of
//! known length. Where a gap has swallowed a header, a new chain starts at the next thing that looks
//! like one. That may belong to a tar file *inside* the folder, and must not pass for the folder's own:
//!
//! - A chain is *certain* if it starts at the stream's start, or ends exactly at the stream's end.
//! - One that breaks, as an inner tar does at its own end mark, is dropped.
//! - One that runs into another gap counts as far as its names fit: they are in the top folder, and
//!   in the sorted order that dcd packs in.
//!
//! The search never goes back, so it takes linear time.

use std::io::{self, Read, Seek, SeekFrom};
use std::ops::Range;
use std::path::{Path, PathBuf};

use super::entry::Entry;
use super::error::Error;
use super::header::{END_LEN, NAME_LEN, RECORD_LEN, is_header};
use super::printable::printable;
use super::source::HEADER_BUDGET;
use crate::stream::{Extent, Loss};

const SEARCH_LEN: u64 = 64 << 10;

/// What is left of a folder.
#[derive(Debug, Default)]
pub struct Survey {
    /// With the place of each one's content.
    pub(super) intact: Vec<(Entry, Range<u64>)>,
    /// The rest, in order.
    pub casualties: Vec<Casualty>,
}

/// What cannot be restored. Names are as the stream spells them.
#[derive(Debug, PartialEq, Eq, thiserror::Error)]
pub enum Casualty {
    /// An entry with a gap in it.
    #[error("entry {} is damaged, and was left out", printable(.0))]
    Damaged(Vec<u8>),
    /// Entries whose headers are gone, between these two.
    #[error("any entries between {} and {} are lost", or(.0, "the start"), or(.1, "the end"))]
    Unnamed(Option<Vec<u8>>, Option<Vec<u8>>),
    /// Whatever follows the stream's end mark.
    #[error("more data is joined to the folder's archive, and was left out; -c gives all of it")]
    Joined,
}

fn or(name: &Option<Vec<u8>>, otherwise: &str) -> String {
    name.as_deref().map_or_else(|| otherwise.to_owned(), printable)
}

/// Goes through `tar`, which a salvage has given along with these `losses`.
pub fn survey(mut tar: impl Read + Seek, losses: &[Loss]) -> Result<Survey, Error> {
    let len = tar.seek(SeekFrom::End(0)).map_err(Error::stream)?;
    let chain = Some(Chain { first: 0, next: 0, is_certain: true });
    let mut search = Search { tar, found: Vec::new(), chain, end_mark: None };
    let mut start = 0;
    for gap in losses.iter().filter(|loss| loss.len > 0 || loss.extent != Extent::Known) {
        search.go_through(start..gap.start, false).map_err(Error::stream)?;
        start = gap.start + gap.len;
        search.chain.take_if(|chain| gap.extent != Extent::Known || chain.next < start);
    }
    search.go_through(start..len, true).map_err(Error::stream)?;
    let mut survey = sort_out(search.found, search.end_mark);
    if search.end_mark.is_some_and(|at| len - at > END_LEN as u64) {
        survey.casualties.push(Casualty::Joined);
    }
    Ok(survey)
}

struct Search<R> {
    tar: R,
    found: Vec<Found>,
    chain: Option<Chain>,
    /// Where the stream's own end mark is, once it has been found.
    end_mark: Option<u64>,
}

struct Chain {
    /// Its first entry in `found`.
    first: usize,
    /// Where its next header is.
    next: u64,
    is_certain: bool,
}

struct Headers {
    entry: Entry,
    len: u64,
    /// A name fills its field, so the rest of it may have been in a header before these.
    may_be_cut: bool,
}

struct Found {
    entry: Entry,
    /// From its first header to the end of its padding.
    span: Range<u64>,
    content: Range<u64>,
    is_intact: bool,
    is_certain: bool,
}

impl<R: Read + Seek> Search<R> {
    /// Goes through bytes that have no gap.
    fn go_through(&mut self, stretch: Range<u64>, is_last: bool) -> io::Result<()> {
        let mut position = stretch.start;
        loop {
            let is_new = self.chain.is_none();
            let mut chain = match self.chain.take() {
                Some(chain) => chain,
                None => match self.next_header(position..stretch.end)? {
                    Some(next) => Chain { first: self.found.len(), next, is_certain: false },
                    None => return Ok(()),
                },
            };
            let start = chain.next;
            if start >= stretch.end {
                self.chain = Some(chain);
                return Ok(());
            }
            let entry = self.entry_in(start..stretch.end)?;
            position = self.tar.stream_position()?;
            if let Some(Headers { entry, len, may_be_cut }) = entry {
                let content = position..position.saturating_add(len);
                let span = start..position.saturating_add(len.next_multiple_of(RECORD_LEN as u64));
                let is_intact = content.end <= stretch.end && !(is_new && may_be_cut);
                chain.next = span.end;
                self.found.push(Found {
                    entry,
                    span,
                    content,
                    is_intact,
                    is_certain: chain.is_certain,
                });
                self.chain = Some(chain);
            } else if position < stretch.end && stretch.end - start > END_LEN as u64 {
                if !chain.is_certain {
                    self.found.truncate(chain.first);
                } else if self.is_end_mark(start)? {
                    // Whatever follows was joined to the archive.
                    self.end_mark = Some(start);
                }
            } else {
                if is_last && stretch.end - start == END_LEN as u64 && self.is_end_mark(start)? {
                    self.found[chain.first..].iter_mut().for_each(|it| it.is_certain = true);
                    self.end_mark = Some(start);
                }
                return Ok(());
            }
            if self.end_mark.is_some() {
                return Ok(());
            }
        }
    }

    /// Reads the headers that start `bytes`, up to the entry's content.
    fn entry_in(&mut self, bytes: Range<u64>) -> io::Result<Option<Headers>> {
        self.tar.seek(SeekFrom::Start(bytes.start))?;
        let headers = (&mut self.tar).take(HEADER_BUDGET.min(bytes.end - bytes.start));
        let mut archive = tar::Archive::new(headers);
        let found = archive.entries()?.next().and_then(Result::ok);
        Ok(found.and_then(|mut found| {
            let entry = Entry::parse(&mut found).ok()?;
            let target_len = found.link_name_bytes().map_or(0, |target| target.len());
            let may_be_cut = [entry.name.len(), target_len].contains(&NAME_LEN);
            Some(Headers { entry, len: found.size(), may_be_cut })
        }))
    }

    fn is_end_mark(&mut self, start: u64) -> io::Result<bool> {
        Ok(self.read(start..start + END_LEN as u64)? == [0; END_LEN])
    }

    /// After a gap of unknown length, a header can be at any offset.
    fn next_header(&mut self, mut bytes: Range<u64>) -> io::Result<Option<u64>> {
        while !bytes.is_empty() && self.end_mark.is_none() {
            let end = bytes.end.min(bytes.start + SEARCH_LEN + RECORD_LEN as u64 - 1);
            if let Some(at) = self.read(bytes.start..end)?.array_windows().position(is_header) {
                return Ok(Some(bytes.start + at as u64));
            }
            bytes.start += SEARCH_LEN;
        }
        Ok(None)
    }

    fn read(&mut self, bytes: Range<u64>) -> io::Result<Vec<u8>> {
        let mut read = vec![0; (bytes.end - bytes.start) as usize];
        self.tar.seek(SeekFrom::Start(bytes.start))?;
        self.tar.read_exact(&mut read).map(|()| read)
    }
}

/// Keeps the entries whose names fit, and tells the intact from the rest.
fn sort_out(found: Vec<Found>, end_mark: Option<u64>) -> Survey {
    let top = match (found.first(), found.last()) {
        (Some(first), _) if first.span.start == 0 => first.entry.path.clone(),
        (_, Some(last)) => last.entry.path.iter().take(1).collect(),
        _ => PathBuf::new(),
    };
    let (mut survey, mut end, mut previous) = (Survey::default(), 0, None);
    for Found { entry, span, content, is_intact, .. } in in_order(found, &top) {
        if span.start != end {
            survey.casualties.push(Casualty::Unnamed(previous, Some(entry.name.clone())));
        }
        (end, previous) = (span.end, Some(entry.name.clone()));
        if is_intact {
            survey.intact.push((entry, content));
        } else {
            survey.casualties.push(Casualty::Damaged(entry.name));
        }
    }
    if end_mark != Some(end) {
        survey.casualties.push(Casualty::Unnamed(previous, None));
    }
    survey
}

/// Drops what is outside `top`, and uncertain entries that do not sort between their neighbours.
fn in_order(found: Vec<Found>, top: &Path) -> Vec<Found> {
    let inside = |it: Found| Some(Found { entry: it.entry.relative_to(top).ok()?, ..it });
    let mut kept: Vec<Found> = Vec::new();
    let mut last_certain = None;
    for found in found.into_iter().filter_map(inside) {
        let is_after = |earlier: &Found| earlier.entry.path < found.entry.path;
        if found.is_certain || last_certain.is_none_or(|index: usize| is_after(&kept[index])) {
            // An inner tar comes before the entries that it would be mistaken for.
            while kept.pop_if(|last| !last.is_certain && !is_after(last)).is_some() {}
            last_certain = found.is_certain.then_some(kept.len()).or(last_certain);
            kept.push(found);
        }
    }
    kept
}
