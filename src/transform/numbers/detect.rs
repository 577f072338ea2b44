//! Finds the stretches of a block that are records of one make-up.
//!
//! It looks at a few hundred bytes every so often. While they have the same *profile* as the last
//! look, the stretch goes on; where they do not, the records are worked out anew, and halving finds
//! the place of the change. Where there are no records, the looks grow further apart.

use std::ops::Range;

use super::field::Field;
use super::record::{
    MAX_STRIDE, Record, are_alike, cost_of, find_record, find_stride, is_counter, is_smooth,
};
use crate::simd::SimdLevel;

const STEP: usize = 16 << 10;
const MAX_STEP: usize = 256 << 10;
/// Silence and noise show no records. So many looks at them do not end a stretch.
const MAX_DOUBTS: usize = 6;
/// A shorter stretch would not repay its columns.
const MIN_RECORDS: usize = 48;

/// Records of one make-up.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Region {
    /// Whole records.
    pub place: Range<usize>,
    pub fields: Vec<Field>,
}

impl Region {
    /// The length of a record.
    pub fn stride(&self) -> usize {
        self.fields.iter().map(|field| field.width).sum()
    }
}

/// The regions of `data`, in order.
pub fn detect(data: &[u8], simd: SimdLevel) -> Vec<Region> {
    let (mut regions, mut open): (Vec<Region>, Option<Stretch>) = (Vec::new(), None);
    let first_step = STEP.min(data.len().div_ceil(4)).max(1024);
    let (mut at, mut step, mut doubts) = (first_step / 2, first_step, 0);
    let mut effort = MAX_STRIDE + data.len() / 8192;
    let at_most = data.len().saturating_sub(256);
    while at < at_most {
        let found = match &mut open {
            Some(stretch) if stretch.fits(data, at) => Look::Same,
            open => look_closely(data, at, open.as_mut(), &mut effort, simd),
        };
        match found {
            Look::Same => {
                open.iter_mut().for_each(|stretch| stretch.last_seen = at);
                doubts = 0;
            }
            Look::Nothing if open.is_some() && doubts < MAX_DOUBTS => doubts += 1,
            Look::Nothing => {
                regions.extend(open.take().and_then(|it| it.close(data, it.last_seen + step)));
                step = (2 * step).min(MAX_STEP);
            }
            Look::Other(mut new) => {
                let before = open.take().and_then(|it| it.close(data, at));
                regions.extend(before);
                new.reach_back(data, regions.last().map_or(0, |it| it.place.end));
                (open, step, doubts) = (Some(new), first_step, 0);
            }
        }
        at += step;
    }
    regions.extend(open.and_then(|it| it.close(data, data.len())));
    regions
}

enum Look {
    Same,
    Other(Stretch),
    Nothing,
}

/// `effort` counts down by the bytes of the records that are worked out, which bounds the time.
fn look_closely(
    data: &[u8],
    at: usize,
    open: Option<&mut Stretch>,
    effort: &mut usize,
    simd: SimdLevel,
) -> Look {
    let Some(stride) = find_stride(&data[at..], simd) else { return Look::Nothing };
    let is_sound =
        open.as_ref().is_some_and(|it| it.is_short() && stride.is_multiple_of(it.stride));
    let stride =
        if is_sound && stride > 8 { open.as_ref().map_or(stride, |it| it.stride) } else { stride };
    let Some(left) = effort.checked_sub(stride) else {
        return if open.is_some_and(|it| it.stride == stride) { Look::Same } else { Look::Nothing };
    };
    *effort = left;
    // Sound changes all the time, and so do some fields of any record. Their coders follow that.
    // In any other array, a change is likely the start of another one.
    let open = open.filter(|it| it.fields.len() > 1 || it.is_short());
    let Record { fields, start, cost } = find_record(data, at, stride);
    let stride = fields.iter().map(|field| field.width).sum();
    if let Some(open) = open {
        let start = open.record_at(at);
        if 3 * cost_of(&open.fields, data, start) as usize * stride
            <= 4 * cost as usize * open.stride
        {
            open.profile = profile(data, start, open.stride);
            return Look::Same;
        }
    }
    Look::Other(Stretch {
        counts: is_counter(&fields, data, start),
        fields,
        stride,
        start,
        first_seen: at,
        last_seen: at,
        profile: profile(data, start, stride),
    })
}

/// A region whose end is not known yet.
struct Stretch {
    fields: Vec<Field>,
    stride: usize,
    start: usize,
    /// Whether it began as a counter, whose bytes look different from one place to the next.
    counts: bool,
    first_seen: usize,
    last_seen: usize,
    profile: Vec<[u8; 2]>,
}

/// How many records a profile is taken from.
fn profile_len(stride: usize) -> usize {
    (256 / stride).clamp(16, 64)
}

/// For each byte of a record, how often it is like the one a record on, and how often it is zero.
fn profile(data: &[u8], start: usize, stride: usize) -> Vec<[u8; 2]> {
    let mut counts = vec![[0; 2]; stride];
    let records = data[start.min(data.len())..].chunks_exact(stride);
    for (record, next) in records.clone().zip(records.skip(1)).take(profile_len(stride)) {
        for ((count, &a), &b) in counts.iter_mut().zip(record).zip(next) {
            *count = [count[0] + u8::from(are_alike(a, b)), count[1] + u8::from(a == 0)];
        }
    }
    counts
}

impl Stretch {
    /// Whether its records could be the frames of sound.
    fn is_short(&self) -> bool {
        self.stride <= 6 && self.fields.iter().all(|field| field.width <= 3)
    }

    /// The start of a record that is at `at` or just after it.
    fn record_at(&self, at: usize) -> usize {
        at + (self.start % self.stride + self.stride - at % self.stride) % self.stride
    }

    /// Whether the records at `at`, or the last ones of `data`, look like this stretch's.
    fn fits(&self, data: &[u8], at: usize) -> bool {
        let records = profile_len(self.stride);
        let start = self.record_at(at.min(data.len().saturating_sub((records + 2) * self.stride)));
        if self.counts && is_counter(&self.fields, data, start) {
            return true;
        }
        let counts = profile(data, start, self.stride);
        let apart = counts
            .as_flattened()
            .iter()
            .zip(self.profile.as_flattened())
            .map(|(a, b)| usize::from(a.abs_diff(*b)));
        4 * apart.sum::<usize>() <= records * self.stride
    }

    /// The last place from `inside` towards `outside` at which the records fit.
    fn edge(&self, data: &[u8], mut inside: usize, mut outside: usize) -> usize {
        let start = |at: usize| self.record_at(at.min(data.len().saturating_sub(66 * self.stride)));
        let fits = |at: usize| self.fits(data, at) || is_smooth(&self.fields, data, start(at));
        if fits(outside) {
            return outside;
        }
        while inside.abs_diff(outside) > 4 * self.stride {
            let middle = inside.midpoint(outside);
            *(if fits(middle) { &mut inside } else { &mut outside }) = middle;
        }
        inside
    }

    /// Moves the start back as far as the records fit, but not before `limit`.
    fn reach_back(&mut self, data: &[u8], limit: usize) {
        let limit = limit.max(self.first_seen.saturating_sub(MAX_STEP)).min(self.first_seen);
        let edge = self.edge(data, self.first_seen, limit);
        self.start = self.record_at(edge);
    }

    /// Ends it where the records stop fitting, but not after `limit`.
    fn close(&self, data: &[u8], limit: usize) -> Option<Region> {
        let end = self.edge(data, self.last_seen, limit.min(data.len()));
        let records = end.checked_sub(self.start)? / self.stride;
        let place = self.start..self.start + records * self.stride;
        (records >= MIN_RECORDS).then(|| Region { place, fields: self.fields.clone() })
    }
}
