//! Makes the addresses in machine code absolute.
//!
//! A call says how far away its target is, so a thousand calls of one function are a thousand
//! different numbers. With the call's own position added they are all the same, and LZ finds them.
//!
//! The format is in `docs/format/program.md`.

mod detect;
mod references;

pub use detect::{Region, detect};
pub use references::{Machine, Reference};

use super::{Coding, StreamCoder, Transform};
use crate::bits::{ByteReader, varint};
use crate::buffer::Buffer;
use crate::codec::DecodeError;
use crate::error::Defect;
use crate::simd::with_simd;
use references::rewrite;

/// The most regions that the format allows. Detection finds at most one in 4 KiB.
const MAX_REGIONS: usize = 4096;

/// The transform, and its working memory.
#[derive(Default)]
pub struct Program {
    rewritten: Buffer,
}

impl Transform for Program {
    type Layout = Vec<Region>;
    type Outcome = ();

    /// The payload is the stream, and at most nine bytes for each region and two more.
    fn encode(
        &mut self,
        data: &[u8],
        regions: &Vec<Region>,
        coder: &mut dyn StreamCoder,
        payload: &mut Buffer,
    ) {
        assert!(regions.len() <= MAX_REGIONS);
        self.rewritten.clear();
        self.rewritten.extend_from_slice(data);
        payload.extend_from_slice(&varint(regions.len()));
        let mut done = 0;
        for Region { machine, range } in regions {
            payload.push(*machine as u8);
            payload.extend_from_slice(&varint(range.start - done));
            payload.extend_from_slice(&varint(range.len()));
            done = range.end;
            let code = &mut self.rewritten[range.clone()];
            with_simd!(coder.simd(), simd => rewrite(simd, *machine, code, range.start, Reference::target));
        }
        coder.write(&self.rewritten, Coding::General, payload);
    }

    fn decode(
        &mut self,
        payload: &[u8],
        output: &mut [u8],
        coder: &mut dyn StreamCoder,
    ) -> Result<(), DecodeError> {
        let mut input = ByteReader::new(payload);
        let regions = read_regions(&mut input, output.len())?;
        coder.read(&mut input, output)?;
        input.finish()?;
        for Region { machine, range } in regions {
            let (start, code) = (range.start, &mut output[range]);
            let relative = |it: Reference| it.field.wrapping_sub(it.origin);
            with_simd!(coder.simd(), simd => rewrite(simd, machine, code, start, relative));
        }
        Ok(())
    }
}

fn read_regions(input: &mut ByteReader<'_>, block_len: usize) -> Result<Vec<Region>, Defect> {
    let (count, mut done) = (input.varint()?, 0);
    if count > MAX_REGIONS {
        return Err(Defect::Length);
    }
    let region = |_| {
        let machine = Machine::from_byte(input.byte()?).ok_or(Defect::Field)?;
        let start = done + input.varint()?;
        done = start + input.varint()?;
        if done <= block_len {
            Ok(Region { machine, range: start..done })
        } else {
            Err(Defect::Length)
        }
    };
    (0..count).map(region).collect()
}

/// The references that the transform rewrites in a region of `data`.
pub fn references(data: &[u8], Region { machine, range }: &Region) -> Vec<Reference> {
    let (mut all, mut code) = (Vec::new(), data[range.clone()].to_vec());
    let list = |reference: Reference| {
        all.push(reference);
        reference.field
    };
    rewrite(fearless_simd::Fallback::new(), *machine, &mut code, range.start, list);
    all
}
