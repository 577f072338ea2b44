//! Chooses the runs that give the shortest packets.
//!
//! Whether a short run pays depends on its neighbours: it may change the pixel that the next run
//! would have kept, or cut literals short enough to need no length byte. So this is a shortest path
//! over runs. Each run is reached from the best of a few earlier ones, and leaving all out is always
//! among the ways, so the packets are never longer than literals would be.

use super::packet::{overhead, pixel_at};

/// How many ways are kept open at most.
const OPEN_WAYS: usize = 4;

/// The best way found that ends with a packet for one run.
#[derive(Clone, Copy)]
struct Way {
    start: usize,
    end: usize,
    pixel: u32,
    /// How many bytes its packets are shorter than what they stand for.
    saved: isize,
    /// The index of the way that it continues.
    before: usize,
}

/// Working memory for [`Self::choose`].
#[derive(Default)]
pub struct Chooser {
    ways: Vec<Way>,
    /// The indices of the ways that a later run may continue, oldest first.
    open: Vec<usize>,
    chosen: Vec<(usize, usize)>,
}

impl Chooser {
    /// The `runs` to write, as (start, end), after a packet that ended at `done` with `pixel`.
    pub fn choose(
        &mut self,
        data: &[u8],
        width: usize,
        (done, pixel): (usize, u32),
        runs: impl Iterator<Item = (usize, usize)>,
    ) -> &[(usize, usize)] {
        let Self { ways, open, chosen } = self;
        ways.clear();
        ways.push(Way { start: done, end: done, pixel, saved: 0, before: 0 });
        open.clear();
        open.push(0);
        let mut best = 0;
        for (start, end) in runs {
            let continued = open.iter().filter_map(|&before| {
                let last = &ways[before];
                let start = start.max(last.end);
                let pixel = pixel_at(data, start, width);
                let new_pixel_len = usize::from(pixel != last.pixel) * width;
                let cost = overhead(start - last.end, end - start)? + new_pixel_len;
                let saved = last.saved + (end - start) as isize - cost as isize;
                Some(Way { start, end, pixel, saved, before })
            });
            // Of equal ways the oldest wins: it has fewer packets to decode.
            let Some(way) = continued.reduce(|a, b| if b.saved > a.saved { b } else { a }) else {
                continue;
            };
            if way.saved > ways[best].saved {
                best = ways.len();
            }
            open.push(ways.len());
            ways.push(way);
            // A way can catch up by a pixel and a length byte.
            let least = ways[best].saved - width as isize - 1;
            open.retain(|&it| ways[it].saved >= least);
            if open.len() > OPEN_WAYS {
                open.remove(usize::from(open[0] == best));
            }
        }
        chosen.clear();
        while best > 0 {
            chosen.push((ways[best].start, ways[best].end));
            best = ways[best].before;
        }
        chosen.reverse();
        chosen
    }
}
