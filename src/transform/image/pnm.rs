//! The header of a Netpbm image: PBM, PGM, PPM or PAM.

/// What a Netpbm file says about its pixels.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PnmHeader {
    pub width: u32,
    pub height: u32,
    /// Samples a pixel: grey, grey and alpha, RGB or RGBA.
    pub channels: u32,
    /// The largest value of a sample.
    pub max_value: u32,
    /// Whether each sample is one whole byte, rather than a bit, two bytes or decimal digits.
    pub has_byte_samples: bool,
    /// Where the first row starts in the file.
    pub pixels_at: usize,
}

impl PnmHeader {
    /// The header at the start of `file`, if it is whole and makes sense.
    pub fn parse(file: &[u8]) -> Option<Self> {
        let mut words = Words(file.starts_with(b"P").then_some(file)?);
        let &[b'P', kind] = words.next()? else { return None };
        let [width, height, channels, max_value] = match kind {
            b'1' | b'4' => [words.number()?, words.number()?, 1, 1],
            b'2' | b'5' => [words.number()?, words.number()?, 1, words.number()?],
            b'3' | b'6' => [words.number()?, words.number()?, 3, words.number()?],
            b'7' => pam_fields(&mut words)?,
            _ => return None,
        };
        let sound =
            width > 0 && height > 0 && matches!(channels, 1..=4) && matches!(max_value, 1..=65535);
        sound.then_some(Self {
            width,
            height,
            channels,
            max_value,
            has_byte_samples: kind >= b'5' && max_value <= 255,
            // One white-space byte ends the header.
            pixels_at: file.len() - words.0.len() + 1,
        })
    }
}

fn pam_fields(words: &mut Words<'_>) -> Option<[u32; 4]> {
    const NAMES: [&[u8]; 4] = [b"WIDTH", b"HEIGHT", b"DEPTH", b"MAXVAL"];
    let mut fields = [0; NAMES.len()];
    loop {
        match words.next()? {
            b"ENDHDR" => return Some(fields),
            b"TUPLTYPE" => words.skip_line()?,
            name => fields[NAMES.iter().position(|&it| it == name)?] = words.number()?,
        }
    }
}

/// The part of a header that has not been read yet.
struct Words<'a>(&'a [u8]);

impl<'a> Words<'a> {
    /// The next word outside comments, unless the input ends before the word does.
    fn next(&mut self) -> Option<&'a [u8]> {
        self.0 = self.0.trim_ascii_start();
        while self.0.starts_with(b"#") {
            self.skip_line()?;
            self.0 = self.0.trim_ascii_start();
        }
        let len = self.0.iter().position(|&byte| byte.is_ascii_whitespace() || byte == b'#')?;
        self.0.split_off(..len)
    }

    fn number(&mut self) -> Option<u32> {
        str::from_utf8(self.next()?).ok()?.parse().ok()
    }

    fn skip_line(&mut self) -> Option<()> {
        self.0 = &self.0[self.0.iter().position(|byte| matches!(byte, b'\n' | b'\r'))?..];
        Some(())
    }
}
