//! Splits pixels into planes and back, taking out what their colours have in common.
//!
//! It is fast because every loop has its pixel size and transform fixed at compile time, so the
//! compiler turns it into vector shuffles.

/// How three colours become three planes. Green, in the middle of a pixel, stays as it is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ColourSpace {
    /// The others stay too.
    Plain = 0,
    /// Green is taken from both.
    LessGreen = 1,
    /// Green is taken from the first colour, and the mean of those two from the last.
    LastLessMean = 2,
    /// Green is taken from the last colour, and the mean of those two from the first.
    FirstLessMean = 3,
}

/// Added to a difference, so that small ones do not wrap around.
const BIAS: u8 = 128;

impl ColourSpace {
    /// In the order of their numbers.
    pub const ALL: [Self; 4] =
        [Self::Plain, Self::LessGreen, Self::LastLessMean, Self::FirstLessMean];

    #[inline(always)]
    fn apply(self, [first, green, last]: [u8; 3]) -> [u8; 3] {
        let less = |colour: u8, base: u8| colour.wrapping_sub(base) ^ BIAS;
        match self {
            Self::Plain => [first, green, last],
            Self::LessGreen => [less(first, green), green, less(last, green)],
            Self::LastLessMean => [less(first, green), green, less(last, mean(first, green))],
            Self::FirstLessMean => [less(first, mean(last, green)), green, less(last, green)],
        }
    }

    #[inline(always)]
    fn undo(self, [first, green, last]: [u8; 3]) -> [u8; 3] {
        let plus = |difference: u8, base: u8| (difference ^ BIAS).wrapping_add(base);
        let (near_first, near_last) = (plus(first, green), plus(last, green));
        match self {
            Self::Plain => [first, green, last],
            Self::LessGreen => [near_first, green, near_last],
            Self::LastLessMean => [near_first, green, plus(last, mean(near_first, green))],
            Self::FirstLessMean => [plus(first, mean(near_last, green)), green, near_last],
        }
    }

    /// What each plane holds, for colours with these initials.
    pub fn formulas(self, [first, green, last]: [char; 3]) -> [String; 3] {
        let less_green = |colour| format!("{colour} - {green} + {BIAS}");
        let less_mean = |colour, other| format!("{colour} - ({other} + {green})/2 + {BIAS}");
        let (first, last) = match self {
            Self::Plain => (first.into(), last.into()),
            Self::LessGreen => (less_green(first), less_green(last)),
            Self::LastLessMean => (less_green(first), less_mean(last, first)),
            Self::FirstLessMean => (less_mean(first, last), less_green(last)),
        };
        [first, green.into(), last]
    }
}

#[inline(always)]
fn mean(one: u8, other: u8) -> u8 {
    (u16::from(one) + u16::from(other)).div_ceil(2) as u8
}

/// Expands `$body` for each transform, with `$fixed` as a constant.
macro_rules! specialised {
    ($transform:expr, $fixed:ident => $body:expr) => {
        specialised!(@arms $transform, $fixed, $body, Plain LessGreen LastLessMean FirstLessMean)
    };
    (@arms $transform:expr, $fixed:ident, $body:expr, $($name:ident)*) => {
        match $transform {
            $(ColourSpace::$name => {
                const $fixed: ColourSpace = ColourSpace::$name;
                $body
            })*
        }
    };
}

/// Fills one row of each plane from a row of pixels.
#[inline(always)]
pub fn split<const N: usize>(transform: ColourSpace, pixels: &[u8], planes: [&mut [u8]; N]) {
    let pixels = pixels.as_chunks::<N>().0;
    let mut planes = planes.map(|plane| &mut plane[..pixels.len()]);
    specialised!(transform, FIXED => for (x, &pixel) in pixels.iter().enumerate() {
        let samples = with_colours(pixel, |colours| FIXED.apply(colours));
        planes.iter_mut().zip(samples).for_each(|(plane, sample)| plane[x] = sample);
    })
}

/// The inverse of [`split`].
#[inline(always)]
pub fn join<const N: usize>(transform: ColourSpace, planes: [&[u8]; N], pixels: &mut [u8]) {
    let pixels = pixels.as_chunks_mut::<N>().0;
    let planes = planes.map(|plane| &plane[..pixels.len()]);
    specialised!(transform, FIXED => for (x, pixel) in pixels.iter_mut().enumerate() {
        let samples = std::array::from_fn(|channel| planes[channel][x]);
        *pixel = with_colours(samples, |colours| FIXED.undo(colours));
    })
}

/// Grey and alpha pass unchanged.
#[inline(always)]
fn with_colours<const N: usize>(
    mut pixel: [u8; N],
    change: impl Fn([u8; 3]) -> [u8; 3],
) -> [u8; N] {
    if let Some(colours) = pixel.first_chunk_mut() {
        *colours = change(*colours);
    }
    pixel
}
