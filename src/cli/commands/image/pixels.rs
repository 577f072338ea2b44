//! A picture in memory, and the changes that can be made to it.

/// The weights of red, green and blue in a pixel's brightness, in thousandths: ITU-R BT.601's,
/// which JPEG and Netpbm use too.
const LUMA: [u32; 3] = [299, 587, 114];

/// Rows from the top. A pixel is its colours, and then its alpha if it has one.
pub struct Pixels {
    pub width: u32,
    pub height: u32,
    /// 1 for grey, 3 for red, green and blue.
    pub colours: usize,
    pub has_alpha: bool,
    /// Bits a sample: 8 or 16.
    pub depth: u8,
    /// Whether it is meant to have only black and white.
    pub is_bilevel: bool,
    pub samples: Vec<u16>,
    /// The ICC profile that it came with.
    pub profile: Option<Vec<u8>>,
}

/// What to change, in the order in which it is done. None of it touches alpha.
#[derive(Clone, Copy)]
pub struct Edits {
    pub grey: bool,
    /// Bits a colour, at most the picture's depth.
    pub quantize: Option<u8>,
    /// Bits a sample in the result, at most the picture's depth.
    pub depth: u8,
    pub invert: bool,
}

fn largest(bits: u8) -> u32 {
    (1 << bits) - 1
}

/// The nearest value on a scale that ends at `to` instead of `from`.
fn rescaled(value: u32, from: u32, to: u32) -> u32 {
    (value * to + from / 2) / from
}

impl Pixels {
    pub fn channels(&self) -> usize {
        self.colours + usize::from(self.has_alpha)
    }

    /// The value of white, and of an opaque pixel's alpha.
    pub fn white(&self) -> u16 {
        largest(self.depth) as u16
    }

    fn pixels(&self) -> impl Iterator<Item = &[u16]> {
        self.samples.chunks_exact(self.channels())
    }

    pub fn is_opaque(&self) -> bool {
        !self.has_alpha || self.pixels().all(|pixel| pixel[self.colours] == self.white())
    }

    pub fn is_grey(&self) -> bool {
        self.pixels().all(|pixel| pixel[1..self.colours].iter().all(|&it| it == pixel[0]))
    }

    pub fn is_black_and_white(&self) -> bool {
        self.is_grey() && self.pixels().all(|pixel| pixel[0] == 0 || pixel[0] == self.white())
    }

    /// Keeps the first colour or repeats it, and keeps or drops alpha.
    pub fn reshape(&mut self, colours: usize, keeps_alpha: bool) {
        let has_alpha = self.has_alpha && keeps_alpha;
        if (colours, has_alpha) == (self.colours, self.has_alpha) {
            return;
        }
        let mut sources: Vec<_> = (0..colours).map(|at| at % self.colours).collect();
        sources.extend(has_alpha.then_some(self.colours));
        self.samples = self.pixels().flat_map(|it| sources.iter().map(|&at| it[at])).collect();
        (self.colours, self.has_alpha) = (colours, has_alpha);
    }

    /// Returns the peak signal-to-noise ratio of the new colours against the old, in decibels;
    /// infinite if nothing is lost. Inverting loses nothing, so it does not count.
    pub fn edit(&mut self, edits: Edits) -> f64 {
        let (colours, channels) = (self.colours, self.channels());
        let (old_white, white) = (largest(self.depth), largest(edits.depth));
        let steps = edits.quantize.map_or(old_white, largest);
        let rounded: Vec<_> = (0..=old_white)
            .map(|value| rescaled(rescaled(value, old_white, steps), steps, white))
            .collect();
        let mut squared_error = 0u128;
        for pixel in self.samples.chunks_exact_mut(channels) {
            let (colour, alpha) = pixel.split_at_mut(colours);
            let brightness = (edits.grey && colours > 1).then(|| {
                let sum: u32 = colour.iter().zip(LUMA).map(|(&it, by)| u32::from(it) * by).sum();
                (sum + 500) / 1000
            });
            for sample in colour {
                let new = rounded[brightness.unwrap_or((*sample).into()) as usize];
                let error = (new * (old_white / white)).abs_diff((*sample).into());
                squared_error += u128::from(error * error);
                *sample = if edits.invert { white - new } else { new } as u16;
            }
            for sample in alpha {
                *sample = rescaled((*sample).into(), old_white, white) as u16;
            }
        }
        let compared = self.samples.len() / channels * colours;
        self.depth = edits.depth;
        if edits.grey {
            self.reshape(1, true);
        }
        self.is_bilevel |= self.colours == 1 && edits.quantize == Some(1);
        10.0 * (f64::from(old_white).powi(2) * compared as f64 / squared_error as f64).log10()
    }
}
