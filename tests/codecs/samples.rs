//! Generated inputs, the same on every run and machine. The golden fixtures were made from these,
//! so what a function returns must never change.

/// Sebastiano Vigna's SplitMix64 generator.
pub struct Random(pub u64);

impl Random {
    pub fn next(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ self.0 >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        mixed ^ mixed >> 31
    }

    pub fn below(&mut self, limit: usize) -> usize {
        (self.next() % limit as u64) as usize
    }

    /// Small values are far more likely than large ones.
    pub fn skewed(&mut self, limit: usize) -> usize {
        let ceiling = self.below(limit) + 1;
        let ceiling = self.below(ceiling) + 1;
        self.below(ceiling)
    }
}

/// Pieces from `next_piece`, cut to `len` bytes.
fn pieces(len: usize, mut next_piece: impl FnMut(&mut Vec<u8>)) -> Vec<u8> {
    let mut data = Vec::new();
    while data.len() < len {
        next_piece(&mut data);
    }
    data.truncate(len);
    data
}

pub fn noise(len: usize, seed: u64) -> Vec<u8> {
    let mut random = Random(seed);
    pieces(len, |data| data.extend(random.next().to_le_bytes()))
}

/// Sentences of made-up words.
pub fn text(len: usize, seed: u64) -> Vec<u8> {
    const LETTERS: &[u8] = b"etaoinshrdlcumwfgypbvkjxqz";
    let mut random = Random(seed);
    pieces(len, |data| {
        let mut word = Random(random.skewed(3000) as u64);
        for _ in 0..2 + word.below(7) {
            data.push(LETTERS[word.skewed(LETTERS.len())]);
        }
        data.extend_from_slice([&b" "[..], b", ", b".\n"][random.skewed(3)]);
    })
}

/// Runs of pixels of `width` bytes, with stray bytes between them.
pub fn runs(len: usize, width: usize, seed: u64) -> Vec<u8> {
    let mut random = Random(seed);
    pieces(len, |data| {
        let pixel = Random(random.skewed(12) as u64).next().to_le_bytes();
        data.extend(pixel[..width].iter().cycle().take(random.skewed(600)));
        data.extend(noise(random.skewed(40), random.next()));
    })
}

/// Byte `n` occurs as often as the nth Fibonacci number, which makes the deepest Huffman tree.
pub fn fibonacci(symbols: u8) -> Vec<u8> {
    let (mut data, mut counts) = (Vec::new(), (1, 1));
    for symbol in 0..symbols {
        data.extend(std::iter::repeat_n(symbol, counts.0));
        counts = (counts.1, counts.0 + counts.1);
    }
    let mut random = Random(1);
    for index in 1..data.len() {
        data.swap(index, random.below(index + 1));
    }
    data
}

/// Stretches of every kind, and copies of earlier ones from near and far.
pub fn mixed(len: usize, seed: u64) -> Vec<u8> {
    let mut random = Random(seed);
    pieces(len, |data| {
        let (piece_len, seed) = (1 + random.skewed(len.clamp(1, 20_000)), random.next());
        match random.below(8) {
            0 => data.extend(noise(piece_len / 8, seed)),
            1 | 2 => data.extend(text(piece_len, seed)),
            3 => data.extend(runs(piece_len, 1 + random.below(4), seed)),
            4 => data.extend(noise(piece_len / 4, seed).iter().map(|byte| byte & 0x11)),
            _ if !data.is_empty() => {
                let start = random.below(data.len());
                for index in start..start + piece_len {
                    data.push(data[index] ^ u8::from(random.below(200) == 0));
                }
            }
            _ => data.push(seed as u8),
        }
    })
}

/// A 24-bit BMP file, whose rows are padded to four bytes.
pub fn bmp(width: u32, height: u32, mut pixel: impl FnMut(u32, u32) -> [u8; 3]) -> Vec<u8> {
    let row_len = (3 * width).next_multiple_of(4);
    let fields = [54 + row_len * height, 0, 54, 40, width, height, 1 | 24 << 16, 0, 0, 0, 0, 0, 0];
    let mut file = b"BM".to_vec();
    file.extend(fields.into_iter().flat_map(u32::to_le_bytes));
    for y in 0..height {
        file.extend((0..width).flat_map(|x| pixel(x, y)));
        file.resize(file.len() + (row_len - 3 * width) as usize, 0);
    }
    file
}

/// Smooth shading with a little grain.
pub fn photo(width: u32, height: u32) -> Vec<u8> {
    let mut random = Random(7);
    bmp(width, height, |x, y| {
        let light = (x * x / 97 + y * 3 / 2 + x * y / 61) as usize + random.below(5);
        [light + random.below(2), light + x as usize / 3, light + 40].map(|value| value as u8)
    })
}

/// A PBM file with lines of short black strokes.
pub fn page(width: usize, height: usize, seed: u64) -> Vec<u8> {
    let (mut file, mut random) = (format!("P4\n{width} {height}\n").into_bytes(), Random(seed));
    for y in 0..height {
        let (mut row, mut x) = (vec![0; width.div_ceil(8)], random.skewed(width));
        while y % 8 < 5 && x < width {
            let end = width.min(x + 1 + random.skewed(20));
            (x..end).for_each(|x| row[x / 8] |= 0x80 >> (x % 8));
            x = end + 1 + random.skewed(300);
        }
        file.extend(row);
    }
    file
}

/// Where one of a program's functions or variables lies.
fn address(random: &mut Random) -> i32 {
    4112 * random.skewed(40) as i32
}

fn x86_family(len: usize, seed: u64, is_64_bit: bool) -> Vec<u8> {
    let mut random = Random(seed);
    pieces(len, |code| {
        let choice = random.below(8);
        if is_64_bit && choice > 0 {
            code.push(0x48);
        }
        match choice {
            0 => code.push(0xe8),
            1 => code.extend([0x8b, 0x05]),
            _ => {
                return code.extend([
                    [0x89, 0x8b, 0x83][choice % 3],
                    0x44,
                    0x24,
                    8 * random.skewed(9) as u8,
                ]);
            }
        }
        let origin = if choice == 0 || is_64_bit { code.len() as i32 + 4 } else { 0 };
        code.extend((address(&mut random) - origin).to_le_bytes());
    })
}

/// Instructions that use the stack, call functions and load variables by their absolute address.
pub fn x86_code(len: usize, seed: u64) -> Vec<u8> {
    x86_family(len, seed, false)
}

/// Likewise, but variables have relative addresses too.
pub fn x64_code(len: usize, seed: u64) -> Vec<u8> {
    x86_family(len, seed, true)
}

/// Loads, stores and sums, with `bl` and `adrp` among them.
pub fn arm64_code(len: usize, seed: u64) -> Vec<u8> {
    let mut random = Random(seed);
    pieces(len, |code| {
        let (at, target) = (code.len() as i32, address(&mut random));
        let (words, pages) = (((target - at) >> 2) as u32, ((target >> 12) - (at >> 12)) as u32);
        let word = match random.below(8) {
            0 | 1 => 0x9400_0000 | words & 0x3ff_ffff,
            2 => 0x9000_0001 | (pages & 3) << 29 | (pages >> 2 & 0x7_ffff) << 5,
            other => {
                [0xf940_03e0, 0xb900_03e0, 0x9100_03e0][other % 3] | (random.skewed(9) as u32) << 10
            }
        };
        code.extend(word.to_le_bytes());
    })
}
