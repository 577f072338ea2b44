//! dcd's default against zstd's, in memory on one thread, and without checksums on either side.
//!
//! The two take turns, so that a busy moment slows both. Arguments name the sets to run.

#[path = "../corpus.rs"]
mod corpus;
mod zstd;

use std::time::{Duration, Instant};

use corpus::{Input, Set};
use dcd::internal::{Block, Buffer, Codec, CodecId, Workspace, encode_block};
use dcd::{Algorithm, Level};
use zstd::Zstd;

/// No further round on a file starts after this long.
const TIME_A_FILE: Duration = Duration::from_millis(700);

#[derive(Default)]
struct Dcd {
    workspace: Workspace,
    blocks: Vec<(CodecId, Buffer)>,
}

impl Dcd {
    fn block_len() -> usize {
        (Codec::of(Algorithm::Lz).expect("a codec").block_len)(Level::DEFAULT)
    }

    fn compress(&mut self, data: &[u8], algorithm: Algorithm) {
        self.blocks.resize_with(data.len().div_ceil(Self::block_len()), || {
            (CodecId::STORED, Buffer::default())
        });
        for (data, (id, payload)) in data.chunks(Self::block_len()).zip(&mut self.blocks) {
            *id = encode_block(
                algorithm,
                Block::new(data, Level::DEFAULT),
                &mut self.workspace,
                payload,
            );
            if *id == CodecId::STORED {
                payload.resize(data.len()).copy_from_slice(data);
            }
        }
    }

    fn decompress(&mut self, output: &mut [u8]) {
        for (output, (id, payload)) in output.chunks_mut(Self::block_len()).zip(&self.blocks) {
            match id.codec() {
                Some(codec) => {
                    (codec.decode)(payload, output, &mut self.workspace).expect("a sound payload")
                }
                None => output.copy_from_slice(payload),
            }
        }
    }
}

/// Runs `work`, and lowers `best` to its time.
fn timed<T>(best: &mut f64, work: impl FnOnce() -> T) -> T {
    let start = Instant::now();
    let result = work();
    *best = best.min(start.elapsed().as_secs_f64());
    result
}

/// Prints a file's row, and returns dcd's size and its two speeds as multiples of zstd's.
fn measure(Input { name, data }: &Input) -> [f64; 3] {
    let (mut dcd, mut zstd) = (Dcd::default(), Zstd::new());
    let (mut packed, mut restored) = (vec![0; 2 * data.len() + 1000], vec![0; data.len()]);
    let (start, mut times, mut len) = (Instant::now(), [f64::MAX; 5], 0);
    for _ in (0..).take_while(|&round| round < 5 || start.elapsed() < TIME_A_FILE) {
        timed(&mut times[4], || dcd.compress(data, Algorithm::Lz));
        timed(&mut times[0], || dcd.compress(data, Algorithm::Auto));
        len = timed(&mut times[1], || zstd.compress(data, &mut packed));
        restored.fill(0);
        timed(&mut times[2], || dcd.decompress(&mut restored));
        assert!(restored == *data, "dcd did not restore {name}");
        restored.fill(0);
        timed(&mut times[3], || zstd.decompress(&packed[..len], &mut restored));
        assert!(restored == *data, "zstd did not restore {name}");
    }
    let size = dcd.blocks.iter().map(|it| it.1.len()).sum::<usize>() as f64 / len as f64;
    let [ours, theirs, ours_back, theirs_back, lz] =
        times.map(|time| data.len() as f64 / 1e6 / time);
    println!(
        "| {name} | {size:.3} | {ours:.0} | {lz:.0} | {theirs:.0} | {ours_back:.0} | {theirs_back:.0} |"
    );
    [size, ours / theirs, ours_back / theirs_back]
}

fn main() {
    let Some(wanted) = corpus::wanted() else { return };
    println!(
        "| File | Size to zstd's | Compress, MB/s | `-a lz` | zstd | Decompress, MB/s | zstd |"
    );
    println!("|---|--:|--:|--:|--:|--:|--:|");
    let sets = Set::EVERYDAY.into_iter().chain([Set::Silesia]).filter(|set| wanted(set.name()));
    let sets = sets.map(|set| (set.name(), set.inputs()));
    for (name, inputs) in sets.chain(wanted("mix").then(|| ("mix", vec![corpus::mix()]))) {
        let ratios: Vec<_> = inputs.iter().map(measure).collect();
        let [size, compress, decompress] =
            [0, 1, 2].map(|at| corpus::geometric_mean(ratios.iter().map(|it| it[at])));
        println!("| **{name}** | {size:.3} | {compress:.2}× | | | {decompress:.2}× | |");
    }
}
