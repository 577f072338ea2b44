//! Generated pictures, and the files that hold them.

pub struct Picture {
    pub width: usize,
    pub height: usize,
    pub channels: usize,
    pub pixels: Vec<u8>,
}

/// A number that looks random, and is the same for the same `seed`.
pub fn hash(seed: usize) -> usize {
    let mixed = (seed as u64 + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    ((mixed ^ mixed >> 29).wrapping_mul(0xbf58_476d_1ce4_e5b9) >> 40) as usize
}

pub fn noise(len: usize) -> Vec<u8> {
    (0..len).map(|at| hash(at) as u8).collect()
}

impl Picture {
    pub fn from_fn(
        [width, height, channels]: [usize; 3],
        sample: impl Fn(usize, usize, usize) -> usize,
    ) -> Self {
        let at = |at| sample(at / channels % width, at / channels / width, at % channels) as u8;
        Self { width, height, channels, pixels: (0..width * height * channels).map(at).collect() }
    }

    /// Slopes and edges, with grain that is mostly the same in all colours.
    pub fn photo(size: [usize; 3]) -> Self {
        let wave = |at: usize, period: usize| (at % period).abs_diff(period / 2);
        Self::from_fn(size, |x, y, channel| {
            let light =
                wave(x + y / 3, 170) + wave(y * 2 + x / 5, 140) + (x / 37 + y / 29) % 2 * 20;
            let grain = hash(x << 16 | y) % 9 + hash((x << 16 | y) * 4 + channel) % 3;
            light + wave(x / 4 + 30 * channel, 90) + grain
        })
    }

    /// Lines of a few different glyphs on a plain ground.
    pub fn screenshot(size: [usize; 3]) -> Self {
        Self::from_fn(size, |x, y, channel| {
            let glyph = hash(x / 8 + y / 12 % 7 * 1000) % 20;
            let is_ink = y % 12 < 9 && hash(glyph * 100 + y % 12 * 8 + x % 8).is_multiple_of(3);
            if is_ink { 30 * channel } else { 240 }
        })
    }

    pub fn pnm(&self) -> Vec<u8> {
        let Self { width, height, channels, .. } = self;
        let header = match channels {
            1 => format!("P5\n# a comment\n{width} {height}\n255\n"),
            3 => format!("P6 {width} {height} 255\n"),
            _ => format!(
                "P7\nWIDTH {width}\nHEIGHT {height}\nDEPTH {channels}\nMAXVAL 255\nENDHDR\n"
            ),
        };
        [header.as_bytes(), &self.pixels].concat()
    }

    /// With `gap` where a palette or profile goes, and padding that is not zero.
    pub fn bmp(&self, gap: &[u8]) -> Vec<u8> {
        let fields = [0, 0, 54 + gap.len(), 40, self.width, self.height, self.channels << 19 | 1];
        let mut file = b"BM".to_vec();
        file.extend(fields.iter().flat_map(|&field| (field as u32).to_le_bytes()));
        file.resize(54, 0);
        file.extend(gap);
        for (y, row) in self.pixels.chunks(self.width * self.channels).enumerate() {
            file.extend(row);
            file.extend((row.len()..row.len().next_multiple_of(4)).map(|_| y as u8));
        }
        file
    }
}
