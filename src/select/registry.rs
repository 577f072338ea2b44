//! Finds a codec or a transform by its id, its algorithm or its name.

use std::fmt;
use std::str::FromStr;

use super::algorithm::{Algorithm, CodecId};
use super::codecs::CODECS;
use super::row::Codec;
use super::transforms::TRANSFORMS;

impl Codec {
    /// Every codec and then every transform, in the order that lists show them.
    pub fn all() -> impl Iterator<Item = &'static Self> + Clone {
        CODECS.iter().chain(TRANSFORMS)
    }

    /// Whether this is a row of the transforms, which leave data that does not suit them to a codec.
    pub fn is_transform(&self) -> bool {
        TRANSFORMS.iter().any(|row| row.id == self.id)
    }

    /// The row that `algorithm` names; [`Algorithm::Auto`] names none.
    pub fn of(algorithm: Algorithm) -> Option<&'static Self> {
        Self::all().find(|codec| codec.algorithm == algorithm)
    }
}

impl CodecId {
    /// The id with this number, if this version knows it.
    pub fn from_byte(byte: u8) -> Option<Self> {
        Some(Self(byte)).filter(|&id| id == Self::STORED || id.codec().is_some())
    }

    /// The codec behind the id; stored blocks have none.
    pub fn codec(self) -> Option<&'static Codec> {
        Codec::all().find(|codec| codec.id == self)
    }

    /// The codec's name, or "stored" or "long".
    pub fn name(self) -> &'static str {
        self.codec().map_or(if self == Self::LONG { "long" } else { "stored" }, |codec| codec.name)
    }
}

impl Algorithm {
    /// Every algorithm, [`Algorithm::Auto`] first.
    pub fn all() -> impl Iterator<Item = Self> {
        std::iter::once(Self::Auto).chain(Codec::all().map(|codec| codec.algorithm))
    }

    /// The name that `dcd compress -a` and [`str::parse`] take.
    pub fn name(self) -> &'static str {
        Codec::of(self).map_or("auto", |codec| codec.name)
    }
}

impl fmt::Display for Algorithm {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// A string that is not the name of an [`Algorithm`].
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("unknown algorithm {0:?}")]
pub struct UnknownAlgorithm(String);

impl FromStr for Algorithm {
    type Err = UnknownAlgorithm;

    fn from_str(name: &str) -> Result<Self, Self::Err> {
        Self::all().find(|it| it.name() == name).ok_or_else(|| UnknownAlgorithm(name.to_owned()))
    }
}
