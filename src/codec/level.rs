//! Compression levels.

/// How much time to spend on a smaller result, from 1 to 9.
///
/// ```
/// assert_eq!(dcd::Level::new(9), Some(dcd::Level::BEST));
/// assert_eq!(dcd::Level::new(10), None);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Level(u8);

impl Level {
    /// Level 1.
    pub const FAST: Self = Self(1);
    /// Level 3.
    pub const DEFAULT: Self = Self(3);
    /// Level 9.
    pub const BEST: Self = Self(9);

    /// The level with this number, if there is one.
    pub const fn new(number: u8) -> Option<Self> {
        if Self::FAST.0 <= number && number <= Self::BEST.0 { Some(Self(number)) } else { None }
    }

    /// The level's number.
    pub const fn get(self) -> u8 {
        self.0
    }
}

impl Default for Level {
    fn default() -> Self {
        Self::DEFAULT
    }
}
