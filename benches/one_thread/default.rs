//! dcd's default against zstd's, without checksums on either side.

use dcd::internal::{Block, Buffer, Codec, CodecId, SimdLevel, Workspace, encode_block};
use dcd::{Algorithm, Level};

use crate::corpus::{self, Input, Set, geometric_mean};
use crate::page::table;
use crate::turns::{levels, rounds, timed};
use crate::zstd::Zstd;

#[derive(Default)]
struct Dcd {
    workspace: Workspace,
    blocks: Vec<(CodecId, Buffer)>,
}

impl Dcd {
    fn block_len() -> usize {
        (Codec::of(Algorithm::Lz).expect("a codec").block_len)(Level::DEFAULT)
    }

    fn compress(&mut self, data: &[u8]) {
        self.blocks.resize_with(data.len().div_ceil(Self::block_len()), || {
            (CodecId::STORED, Buffer::default())
        });
        for (data, (id, payload)) in data.chunks(Self::block_len()).zip(&mut self.blocks) {
            *id = encode_block(
                Algorithm::Auto,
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

/// dcd's speed as a multiple of zstd's, compressing and decompressing.
fn measure(Input { name, data }: &Input, simd: SimdLevel) -> [f64; 2] {
    let (mut dcd, mut zstd) = (Dcd::default(), Zstd::new());
    dcd.workspace.codecs.simd = simd;
    let (mut packed, mut restored) = (vec![0; 2 * data.len() + 1000], vec![0; data.len()]);
    let [mut ours, mut theirs] = [[f64::MAX; 2]; 2];
    for _ in rounds() {
        timed(&mut ours[0], || dcd.compress(data));
        let len = timed(&mut theirs[0], || zstd.compress(data, &mut packed));
        restored.fill(0);
        timed(&mut ours[1], || dcd.decompress(&mut restored));
        assert!(restored == *data, "dcd did not restore {name}");
        restored.fill(0);
        timed(&mut theirs[1], || zstd.decompress(&packed[..len], &mut restored));
        assert!(restored == *data, "zstd did not restore {name}");
    }
    let ratios = [0, 1].map(|direction| theirs[direction] / ours[direction]);
    eprintln!("{name}, {}: {ratios:.2?}", simd.name());
    ratios
}

/// A row for each set, with the geometric means over its files.
pub fn against_zstd() -> String {
    let mut header = vec!["Set".to_owned()];
    for simd in levels() {
        header.extend(["Compress", "Decompress"].map(|it| format!("{it}, `{}`", simd.name())));
    }
    let sets = Set::EVERYDAY.into_iter().map(|set| (set.name(), set.inputs()));
    let rows = sets.chain([("mix", vec![corpus::mix()])]).map(|(name, inputs)| {
        let means = levels().into_iter().flat_map(|simd| {
            let ratios = Vec::from_iter(inputs.iter().map(|input| measure(input, simd)));
            [0, 1].map(|at| format!("{:.2}×", geometric_mean(ratios.iter().map(|it| it[at]))))
        });
        [format!("`{name}`")].into_iter().chain(means).collect()
    });
    table(header, rows)
}
