//! Shared by the unit tests.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use proptest::test_runner::{Config, RngSeed};

use crate::bits::ByteReader;
use crate::buffer::Buffer;
use crate::codec::DecodeError;
use crate::simd::SimdLevel;
use crate::transform::{Coding, StreamCoder};

/// A property test that tries the same cases on every run.
pub fn seeded(cases: u32) -> Config {
    Config {
        cases,
        rng_seed: RngSeed::Fixed(0xdcd),
        failure_persistence: None,
        ..Config::default()
    }
}

/// The cost of a Huffman code for these weights, by the textbook priority queue.
pub fn optimal_bits(weights: impl IntoIterator<Item = u64>) -> u64 {
    let mut queue: BinaryHeap<_> = weights.into_iter().filter(|&it| it > 0).map(Reverse).collect();
    let mut bits = 0;
    while let (Some(Reverse(first)), Some(Reverse(second))) = (queue.pop(), queue.pop()) {
        bits += first + second;
        queue.push(Reverse(first + second));
    }
    bits
}

/// Keeps a transform's streams as they are, without even a codec id.
#[derive(Default)]
pub struct StoredStreams(pub SimdLevel);

impl StreamCoder for StoredStreams {
    fn simd(&self) -> SimdLevel {
        self.0
    }

    fn write(&mut self, stream: &[u8], _: Coding, payload: &mut Buffer) {
        payload.extend_from_slice(stream);
    }

    fn read(&mut self, input: &mut ByteReader<'_>, stream: &mut [u8]) -> Result<(), DecodeError> {
        stream.copy_from_slice(input.take(stream.len())?);
        Ok(())
    }
}
