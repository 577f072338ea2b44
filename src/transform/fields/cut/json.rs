//! Cuts JSON. A record ends with each object or array that has values, so that nesting and arrays
//! of any length need few templates.
//!
//! It keeps no state but its place: whatever is neither a string nor punctuation is a value up to
//! the next comma or bracket. So after a start in mid-string it is back in step at the next comma.
//!
//! Most records have the template that followed the last one's the time before. Comparing the glue
//! with that template's is far quicker than reading it, so that is tried first.

use std::ops::Range;

use fearless_simd::prelude::*;
use fearless_simd::u8x32;

use super::recorder::{MAX_SPOTS, Recorder};
use crate::transform::fields::strings::{Span, find};

/// A template: where the glue of its first record is listed, and the template that last followed it.
struct Known {
    glue: Range<usize>,
    successor: u32,
}

#[inline(always)]
pub fn cut<S: Simd>(simd: S, mut recorder: Recorder<'_>) -> usize {
    let (mut known, mut glue) = (Vec::<Known>::new(), Vec::new());
    let mut last = 0;
    while recorder.covered() < recorder.text.len() && !recorder.is_full() {
        if let Some(&Known { successor, .. }) = known.get(last) {
            if let Some(end) =
                follow(simd, &glue[known[successor as usize].glue.clone()], &mut recorder)
            {
                recorder.end_like(successor, end);
                last = successor as usize;
                continue;
            }
            recorder.start_again();
        }
        let template = read_record(simd, &mut recorder);
        if template as usize == known.len() {
            let first = glue.len();
            glue.extend(recorder.first_glue(template));
            known.push(Known { glue: first..glue.len(), successor: template });
        }
        (known[last].successor, last) = (template, template as usize);
    }
    recorder.covered()
}

/// Adds the values of a record that has this glue, and returns its end, if the next one does.
#[inline(always)]
fn follow<S: Simd>(simd: S, glue: &[Span], recorder: &mut Recorder<'_>) -> Option<usize> {
    let (text, mut at) = (recorder.text, recorder.covered());
    // Without glue at its end, a template would fit where a record does not end.
    let (&tail, others) = glue.split_last().filter(|(tail, _)| tail[1] > 0)?;
    for &glue in others {
        at = skip(simd, text, at, glue)?;
        at = match *text.get(at)? {
            b'"' => string_end(simd, text, at + 1),
            byte if is_punctuation(byte) => return None,
            _ => scalar_end(simd, text, at + 1),
        };
        recorder.value_end(at);
    }
    skip(simd, text, at, tail)
}

/// Where the earlier glue ends if it comes again at `at`. Near the text's end it never does.
#[inline(always)]
fn skip<S: Simd>(simd: S, text: &[u8], at: usize, [start, len]: Span) -> Option<usize> {
    let (start, len, mut done) = (start as usize, len as usize, 0);
    loop {
        let earlier = u8x32::from_slice(simd, text.get(start + done..start + done + 32)?);
        let later = u8x32::from_slice(simd, text.get(at + done..at + done + 32)?);
        let same = (earlier.simd_eq(later).to_bitmask() as u32).trailing_ones() as usize;
        done += same;
        if done >= len {
            return Some(at + len);
        } else if same < 32 {
            return None;
        }
    }
}

/// Adds the next record, and returns its template.
#[inline(always)]
fn read_record<S: Simd>(simd: S, recorder: &mut Recorder<'_>) -> u32 {
    let (text, mut at) = (recorder.text, recorder.covered());
    while let Some(&byte) = text.get(at).filter(|_| recorder.spots() < MAX_SPOTS) {
        let start = at;
        at += 1;
        if byte == b'"' {
            at = string_end(simd, text, at);
            if !matches!(text[at..], [b':', ..] | [b' ', b':', ..]) {
                recorder.value(start, at);
            }
        } else if !is_punctuation(byte) {
            at = scalar_end(simd, text, at);
            recorder.value(start, at);
        } else if byte | 0x20 == b'}' && recorder.spots() > 0 {
            break;
        }
    }
    recorder.end(at)
}

#[inline(always)]
fn is_punctuation(byte: u8) -> bool {
    const TABLE: [bool; 256] = {
        let (marks, mut table, mut at) = (b"{}[],: \t\r\n", [false; 256], 0);
        while at < marks.len() {
            table[marks[at] as usize] = true;
            at += 1;
        }
        table
    };
    TABLE[usize::from(byte)]
}

#[inline(always)]
fn scalar_end<S: Simd>(simd: S, text: &[u8], at: usize) -> usize {
    find(
        simd,
        text,
        at,
        #[inline(always)]
        |it| it.simd_eq(b',') | (it | 0x20).simd_eq(b'}') | it.simd_lt(b' '),
    )
}

/// Where the string ends that has its first byte at `at`: after its quote, or with its line.
#[inline(always)]
fn string_end<S: Simd>(simd: S, text: &[u8], mut at: usize) -> usize {
    loop {
        at = find(
            simd,
            text,
            at,
            #[inline(always)]
            |it| it.simd_eq(b'"') | it.simd_eq(b'\\') | it.simd_eq(b'\n'),
        );
        match text.get(at) {
            Some(b'"') => return at + 1,
            Some(b'\\') => at += 2,
            _ => return at,
        }
    }
}
