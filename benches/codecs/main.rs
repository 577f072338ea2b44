//! Each codec in memory on one thread, table building included, and huff0 beside `huffman`.
//!
//! Names are `CODEC/encode/FILE` and `CODEC/decode/FILE`; an argument filters them.

mod blocks;
#[path = "../corpus.rs"]
mod corpus;
mod huff0;

use std::time::Duration;

use blocks::{BlockCoder, Coded};
use corpus::{Input, Set};
use criterion::{BenchmarkId, Criterion, SamplingMode, Throughput};
use dcd::Algorithm;
use dcd::internal::{Codec, Workspace};
use huff0::Huff0;

fn measure(criterion: &mut Criterion, name: &str, coder: &mut dyn BlockCoder, input: &Input) {
    let Input { name: file, data } = input;
    let mut group = criterion.benchmark_group(name);
    group.throughput(Throughput::BytesDecimal(data.len() as u64)).sampling_mode(SamplingMode::Flat);
    let (mut coded, mut restored) = (Coded::default(), vec![0; data.len()]);
    group.bench_function(BenchmarkId::new("encode", file), |timer| {
        timer.iter(|| coded.encode(coder, data))
    });
    let mut timed_decoding = false;
    group.bench_function(BenchmarkId::new("decode", file), |timer| {
        if coded.ends.is_empty() {
            coded.encode(coder, data);
        }
        timer.iter(|| coded.decode(coder, &mut restored));
        timed_decoding = true;
    });
    if timed_decoding {
        assert!(restored == *data, "{name} did not restore {file}");
        println!("{name}/{file}: {} bytes\n", coded.bytes.len());
    }
}

fn main() {
    let mut criterion = Criterion::default()
        .sample_size(10)
        .warm_up_time(Duration::from_millis(300))
        .measurement_time(Duration::from_secs(1))
        .configure_from_args();
    let mut inputs: Vec<_> =
        [Set::Silesia, Set::Canterbury].into_iter().flat_map(Set::inputs).collect();
    inputs.retain(|input| input.data.len() >= 500_000);
    inputs.push(corpus::mix());
    // Transforms need data of their own kind; the other two benchmarks cover them.
    for codec in Codec::all().filter(|codec| !codec.is_transform()) {
        for input in &inputs {
            measure(&mut criterion, codec.name, &mut (codec, Workspace::default()), input);
            if codec.algorithm == Algorithm::Huffman {
                measure(&mut criterion, "huff0", &mut Huff0::new(), input);
            }
        }
    }
    criterion.final_summary();
}
