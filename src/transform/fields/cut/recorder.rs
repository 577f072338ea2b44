//! Collects what a cutter finds.

use crate::buffer::Buffer;
use crate::transform::fields::section::MARK;
use crate::transform::fields::strings::{Span, StringSet};

/// A cutter ends a record that has this many values.
pub const MAX_SPOTS: usize = 1024;
/// Glue up to this long is copied as one vector, whatever its length.
const WIDE_COPY: usize = 64;

/// Where a section ends at the latest. They bound the encoder's memory.
#[derive(Clone, Copy)]
pub struct Limits {
    pub values: usize,
    pub records: usize,
    /// In all templates together.
    pub spots: usize,
}

/// A section's text, cut.
#[derive(Default)]
pub struct Cut {
    /// How much of the text it covers.
    pub len: usize,
    /// Glue, with a [`MARK`] for each value and no other.
    pub templates: StringSet,
    pub uses: Vec<TemplateUse>,
    /// Each record's template.
    pub records: Vec<u32>,
    /// Where each value ends. It starts after the glue that follows the one before.
    pub ends: Buffer<u32>,
    glue: Buffer,
}

/// What is known about the records of one template.
#[derive(Clone, Copy)]
pub struct TemplateUse {
    pub spots: u32,
    pub records: u32,
    /// Where its first record starts, and the number of that record's first value.
    pub first_start: u32,
    pub first_value: u32,
}

impl Cut {
    /// The first record of `template`: each piece of glue with the value after it, which for the
    /// last piece is empty.
    pub fn first_record<'a>(
        &'a self,
        text: &'a [u8],
        template: u32,
    ) -> impl Iterator<Item = (&'a [u8], &'a [u8])> {
        let TemplateUse { spots, first_start: mut done, first_value, .. } =
            self.uses[template as usize];
        let mut ends = self.ends[first_value as usize..][..spots as usize].iter();
        self.templates.get(template).split(|&byte| byte == MARK).map(move |glue| {
            let start = done + glue.len() as u32;
            done = ends.next().copied().unwrap_or(start);
            (glue, &text[start as usize..done as usize])
        })
    }

    /// Drops the room that no value took.
    pub(super) fn trim(&mut self) {
        self.ends.truncate(self.uses.iter().map(|it| (it.spots * it.records) as usize).sum());
    }
}

/// Takes the values of one record after another.
pub struct Recorder<'a> {
    pub text: &'a [u8],
    ends: &'a mut [u32],
    values: usize,
    /// The record's template so far, which covers the text up to `done`.
    glue: &'a mut [u8],
    glue_len: usize,
    done: usize,
    /// Where the record starts, and the number of its first value.
    start: usize,
    first_value: usize,
    templates: &'a mut StringSet,
    uses: &'a mut Vec<TemplateUse>,
    records: &'a mut Vec<u32>,
    template_spots: usize,
    limits: Limits,
}

impl<'a> Recorder<'a> {
    pub fn new(text: &'a [u8], cut: &'a mut Cut, limits: Limits) -> Self {
        let Cut { templates, uses, records, ends, glue, .. } = cut;
        templates.clear();
        uses.clear();
        records.clear();
        ends.clear();
        glue.clear();
        Self {
            text,
            ends: ends.resize(limits.values.min(text.len()) + 2 * MAX_SPOTS),
            values: 0,
            glue: glue.resize(text.len() + 2 * MAX_SPOTS + WIDE_COPY),
            glue_len: 0,
            done: 0,
            start: 0,
            first_value: 0,
            templates,
            uses,
            records,
            template_spots: 0,
            limits,
        }
    }

    /// How many values the record has so far.
    #[inline(always)]
    pub fn spots(&self) -> usize {
        self.values - self.first_value
    }

    /// Adds the glue up to `start`, and the value from there to `end`.
    #[inline(always)]
    pub fn value(&mut self, start: usize, end: usize) {
        self.copy_glue(start);
        self.glue[self.glue_len] = MARK;
        (self.glue_len, self.done) = (self.glue_len + 1, end);
        self.value_end(end);
    }

    /// Adds a value, for a record that [`Self::end_like`] or [`Self::end_fields`] will end.
    #[inline(always)]
    pub fn value_end(&mut self, end: usize) {
        self.ends[self.values] = end as u32;
        self.values += 1;
    }

    #[inline(always)]
    fn copy_glue(&mut self, end: usize) {
        let (len, rest) = (end - self.done, &self.text[self.done..]);
        let room = &mut self.glue[self.glue_len..];
        match rest.first_chunk::<WIDE_COPY>() {
            Some(wide) if len <= WIDE_COPY => room[..WIDE_COPY].copy_from_slice(wide),
            _ => room[..len].copy_from_slice(&rest[..len]),
        }
        self.glue_len += len;
    }

    /// Ends the record, whose last glue goes up to `end`, and returns its template.
    #[inline(always)]
    pub fn end(&mut self, end: usize) -> u32 {
        self.copy_glue(end);
        let glue = &self.glue[..std::mem::take(&mut self.glue_len)];
        let marks =
            glue.chunks(128).map(|it| it.iter().map(|&it| u8::from(it == MARK)).sum::<u8>());
        let template = if marks.map(usize::from).sum::<usize>() == self.spots() {
            self.templates.add(glue)
        } else {
            // The format has no way to keep a mark in glue, so the whole record becomes a value.
            self.start_again();
            self.value_end(end);
            self.templates.add(&[MARK])
        };
        if template as usize == self.uses.len() {
            self.template_spots += self.spots();
            self.uses.push(TemplateUse {
                spots: self.spots() as u32,
                records: 0,
                first_start: self.start as u32,
                first_value: self.first_value as u32,
            });
        }
        self.end_like(template, end);
        template
    }

    /// Ends a record whose values have one byte between them and none before.
    pub fn end_fields(&mut self, end: usize) -> u32 {
        let (values, mut start) = (self.first_value..self.values, self.start);
        self.start_again();
        for index in values {
            let value_end = self.ends[index] as usize;
            self.value(start, value_end);
            start = value_end + 1;
        }
        self.end(end)
    }

    /// Ends a record that is known to have this template.
    #[inline(always)]
    pub fn end_like(&mut self, template: u32, end: usize) {
        debug_assert_eq!(self.uses[template as usize].spots as usize, self.spots());
        self.uses[template as usize].records += 1;
        self.records.push(template);
        (self.start, self.done, self.first_value) = (end, end, self.values);
    }

    /// Forgets the values that [`Self::value_end`] has added to the record.
    #[inline(always)]
    pub fn start_again(&mut self) {
        self.values = self.first_value;
    }

    /// Where each piece of glue is in the first record of `template`.
    pub fn first_glue(&self, template: u32) -> impl Iterator<Item = Span> {
        let TemplateUse { first_start, first_value, .. } = self.uses[template as usize];
        let starts =
            std::iter::once(first_start).chain(self.ends[first_value as usize..].iter().copied());
        starts
            .zip(self.templates.get(template).split(|&it| it == MARK))
            .map(|(start, glue)| [start, glue.len() as u32])
    }

    /// Whether the section must end with the record that has just ended.
    #[inline(always)]
    pub fn is_full(&self) -> bool {
        self.values >= self.limits.values
            || self.records.len() >= self.limits.records
            || self.template_spots >= self.limits.spots
    }

    /// Where the last record ended.
    #[inline(always)]
    pub fn covered(&self) -> usize {
        self.start
    }

    /// Ends the last record with the text.
    #[inline(always)]
    pub fn finish(mut self) -> usize {
        if self.start < self.text.len() {
            self.end(self.text.len());
        }
        self.start
    }
}
