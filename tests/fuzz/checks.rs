//! What the fuzz targets check. A panic is a finding.

#[allow(dead_code, reason = "only what `structured` needs is used")]
#[path = "../codecs/samples.rs"]
mod samples;
#[allow(dead_code, reason = "the fuzzer joins the kinds itself")]
#[path = "../codecs/structured.rs"]
mod structured;

use std::cell::RefCell;
use std::io::Read;

use dcd::internal::{
    Bench, Block, Buffer, Codec, Format, FrameReader, Part, Request, Screen, SimdLevel, WeightTable,
    Workspace, explain_weights, Survey,
};
use dcd::{Algorithm, Decoder, Level, Options};

thread_local!(static WORKSPACE: RefCell<Workspace> = RefCell::default());

/// The input is the block's length in two bytes, then a payload. No checksum is in the way. The
/// result must not depend on the CPU, nor on what the buffers held before.
pub fn decoder(name: &str, input: &[u8]) {
    let Some((len, payload)) = input.split_first_chunk() else { return };
    let codec = Codec::of(name.parse().unwrap()).unwrap();
    let len = usize::from(u16::from_le_bytes(*len)).max(1);
    let levels = SimdLevel::supported();
    let decode = |simd: SimdLevel, filler: u8| {
        WORKSPACE.with_borrow_mut(|workspace| {
            workspace.codecs.simd = simd;
            let mut output = vec![filler; len];
            (codec.decode)(payload, &mut output, workspace).map(|()| output)
        })
    };
    assert!(decode(SimdLevel::default(), 0) == decode(levels[payload.len() % levels.len()], 0xff));
}

/// The input is forced through `fields` and `numbers`, whose payloads must decode even where the
/// container would not keep them.
pub fn columns(input: &[u8]) {
    let level = if input.len() % 16 == 15 { Level::BEST } else { Level::DEFAULT };
    for codec in [Algorithm::Fields, Algorithm::Numbers].into_iter().filter_map(Codec::of) {
        let (mut payload, mut output) = (Buffer::default(), vec![0; input.len()]);
        WORKSPACE.with_borrow_mut(|workspace| {
            (codec.encode)(Block::new(input, level), workspace, &mut payload);
            (codec.decode)(&payload, &mut output, workspace).unwrap();
        });
        assert!(output == input);
    }
}

/// The input is a `.dcd` file.
pub fn container(input: &[u8]) {
    // Long blocks are valid but slow, and the decoders have targets of their own.
    let mut declared = 0;
    if let Ok(mut frames) = FrameReader::open(input) {
        while let Ok(Some(part)) = frames.next_part(&mut Buffer::default()) {
            if let Part::Block(block) = part {
                declared += block.header.original_len;
            }
        }
    }
    if declared < 1 << 16 {
        let mut streamed = Vec::new();
        let is_sound = Decoder::new(input).read_to_end(&mut streamed).is_ok();
        assert!(dcd::decompress(input).ok() == is_sound.then_some(streamed));
    }
}

/// The input's first two bytes pick the algorithm and the level. The rest is the data, or if the
/// level's top bit is set, a recipe for it.
pub fn round_trip(input: &[u8]) {
    let Some((&[algorithm, level], data)) = input.split_first_chunk() else { return };
    let algorithm = Algorithm::all().nth(usize::from(algorithm) % Algorithm::all().count());
    let (algorithm, is_recipe) = (algorithm.unwrap(), level >= 0x80);
    let level = Level::new(level % 0x80 % 9 + 1).unwrap();
    if !is_recipe {
        return restores(data, algorithm, level);
    }
    // The quick codecs get enough for several blocks, and the slow ones enough to be sampled.
    let is_quick = level <= Level::DEFAULT && matches!(algorithm, Algorithm::Auto | Algorithm::Rle | Algorithm::Huffman | Algorithm::Lz);
    restores(&generated(data, if is_quick { 9 << 20 } else { 300 << 10 }), algorithm, level);
}

/// Every three bytes of the recipe are a piece's kind, its length on a logarithmic scale, and a seed.
fn generated(recipe: &[u8], max_len: usize) -> Vec<u8> {
    let mut data = Vec::new();
    for &[kind, size, seed] in recipe.as_chunks().0.iter().take(6) {
        let len = ((12 + usize::from(size % 12)) << (size / 12) >> 3).min(max_len - data.len());
        data.extend(structured::of_kind(kind.into(), len, u64::from_le_bytes([seed, kind, 0, 0, 0, 0, 0, 0])));
    }
    data
}

fn restores(data: &[u8], algorithm: Algorithm, level: Level) {
    let packed = dcd::compress(data, Options::new().algorithm(algorithm).level(level).threads(3));
    assert!(dcd::decompress(&packed).unwrap() == data);
}

/// The input is a picture, for the header readers of both `stats` and the codec.
pub fn image_header(input: &[u8]) {
    Survey::default().measure(input, &mut Bench::default()).unwrap();
    restores(input, Algorithm::Image, Level::DEFAULT);
}

/// The input is a file for `--freq-file`, and a list for `--freq`.
pub fn frequency_table(input: &[u8]) {
    let list = WeightTable::from_list(&String::from_utf8_lossy(input));
    for table in [WeightTable::from_file(input), list] {
        let algorithm = [Algorithm::Huffman, Algorithm::Mult3][input.len() % 2];
        let request = Request { name: "table", algorithm, limit: 4, encode: None, decode: None };
        let printed = match table.map(|table| explain_weights(table, request)) {
            Ok(Ok(lesson)) => lesson.render(Format::Text(Screen { columns: 80, colour: false })),
            Ok(Err(error)) => error.to_string(),
            Err(error) => error.to_string(),
        };
        assert!(!printed.contains(|it: char| it.is_control() && it != '\n'), "{printed:?}");
    }
}
