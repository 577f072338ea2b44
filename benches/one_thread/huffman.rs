//! `huffman` against huff0, table building included.

use dcd::Algorithm;
use dcd::internal::{Codec, Workspace};

use crate::blocks::{BlockCoder, Coded};
use crate::corpus::{Input, Set, geometric_mean};
use crate::huff0::Huff0;
use crate::page::{grouped, table};
use crate::turns::{levels, rounds, timed};

/// What one coder did on one file.
#[derive(Clone, Copy)]
struct Outcome {
    bytes: usize,
    /// Encoding and decoding.
    megabytes_per_second: [f64; 2],
}

/// huff0 first, and then `huffman` at each level.
fn coders() -> Vec<(String, Box<dyn BlockCoder>)> {
    let mut coders: Vec<(_, Box<dyn BlockCoder>)> = vec![("huff0".into(), Box::new(Huff0::new()))];
    for simd in levels() {
        let mut workspace = Workspace::default();
        workspace.codecs.simd = simd;
        let codec = Codec::of(Algorithm::Huffman).expect("a codec");
        coders.push((format!("**`huffman`**, `{}`", simd.name()), Box::new((codec, workspace))));
    }
    coders
}

fn measure(Input { name, data }: &Input) -> Vec<Outcome> {
    let (mut coders, mut coded, mut restored) = (coders(), Coded::default(), vec![0; data.len()]);
    let mut best = vec![(0, [f64::MAX; 2]); coders.len()];
    for _ in rounds() {
        for ((label, coder), (bytes, seconds)) in coders.iter_mut().zip(&mut best) {
            timed(&mut seconds[0], || coded.encode(&mut **coder, data));
            restored.fill(0);
            timed(&mut seconds[1], || coded.decode(&mut **coder, &mut restored));
            assert!(restored == *data, "{label} did not restore {name}");
            *bytes = coded.bytes.len();
        }
    }
    let speed = |seconds: f64| data.len() as f64 / 1e6 / seconds;
    let outcome =
        |(bytes, seconds): (_, [_; 2])| Outcome { bytes, megabytes_per_second: seconds.map(speed) };
    best.into_iter().map(outcome).collect()
}

/// A column for each Silesia file, and the geometric mean of the ratios to huff0.
pub fn against_huff0() -> String {
    let (inputs, coders) = (Set::Silesia.inputs(), coders());
    let files = Vec::from_iter(inputs.iter().map(measure));
    let row = |label: String, coder: usize, figure: &dyn Fn(Outcome) -> f64| {
        let ratio = geometric_mean(files.iter().map(|it| figure(it[coder]) / figure(it[0])));
        let figures = files.iter().map(|it| grouped(figure(it[coder]).round() as u64));
        let ratio = if coder == 0 { String::new() } else { format!("{ratio:.2}×") };
        Vec::from_iter([label].into_iter().chain(figures).chain([ratio]))
    };
    let mut rows = Vec::new();
    for (direction, what) in ["Encode", "Decode"].into_iter().enumerate() {
        for (coder, (label, _)) in coders.iter().enumerate() {
            let speed = |it: Outcome| it.megabytes_per_second[direction];
            rows.push(row(format!("{what}, MB/s: {label}"), coder, &speed));
        }
    }
    for (coder, label) in ["huff0", "**`huffman`**"].into_iter().enumerate() {
        rows.push(row(format!("Bytes: {label}"), coder, &|it| it.bytes as f64));
    }
    let names = inputs.iter().map(|it| it.name.clone());
    table([String::new()].into_iter().chain(names).chain(["To huff0".to_owned()]).collect(), rows)
}
