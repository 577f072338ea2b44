//! Which vector instructions the kernels use. Every level gives the same bytes.

use std::sync::LazyLock;

use fearless_simd::Level;

/// The variable that caps the level.
const CAP_VARIABLE: &str = "DCD_SIMD";
/// The values that it takes, each with the width in bits of the vectors that it allows.
const CAPS: [(&str, u32); 5] =
    [("scalar", 0), ("sse4", 128), ("neon", 128), ("avx2", 256), ("avx512", 512)];

/// A set of vector instructions that this CPU has.
#[derive(Clone, Copy, Debug)]
pub struct SimdLevel {
    name: &'static str,
    pub(crate) level: Level,
}

impl SimdLevel {
    /// Every level that this CPU has, lowest first.
    pub fn supported() -> Vec<Self> {
        let best = Level::new();
        let levels = [
            ("scalar", Some(Level::fallback())),
            #[cfg(target_arch = "x86_64")]
            ("sse4", best.as_sse4_2().map(Level::Sse4_2)),
            #[cfg(target_arch = "x86_64")]
            ("avx2", best.as_avx2().map(Level::Avx2)),
            #[cfg(target_arch = "x86_64")]
            ("avx512", best.as_avx512().map(Level::Avx512)),
            #[cfg(target_arch = "aarch64")]
            ("neon", best.as_neon().map(Level::Neon)),
        ];
        levels.into_iter().filter_map(|(name, level)| Some(Self { name, level: level? })).collect()
    }

    /// The best level that `DCD_SIMD` allows, or a message if its value is not a level's name.
    pub fn from_environment() -> Result<Self, String> {
        let cap = std::env::var_os(CAP_VARIABLE).filter(|value| !value.is_empty());
        let widest = match cap {
            None => u32::MAX,
            Some(value) => value.to_str().and_then(vector_bits).ok_or_else(|| {
                let names = CAPS.map(|(name, _)| name).join(", ");
                format!("{CAP_VARIABLE} is {value:?}, but must be one of {names}")
            })?,
        };
        Ok(Self::best_within(widest))
    }

    /// The name that `DCD_SIMD` has for it.
    pub fn name(self) -> &'static str {
        self.name
    }

    fn best_within(widest: u32) -> Self {
        let allowed =
            Self::supported().into_iter().rfind(|it| vector_bits(it.name) <= Some(widest));
        allowed.expect("the scalar level is always allowed")
    }
}

fn vector_bits(name: &str) -> Option<u32> {
    CAPS.iter().find(|cap| cap.0.eq_ignore_ascii_case(name)).map(|cap| cap.1)
}

impl Default for SimdLevel {
    fn default() -> Self {
        static CHOSEN: LazyLock<SimdLevel> = LazyLock::new(|| {
            SimdLevel::from_environment().unwrap_or_else(|_| SimdLevel::best_within(u32::MAX))
        });
        *CHOSEN
    }
}

/// Compiles `$body` once for each level, with `$simd` as its token, and runs the one for `$level`.
/// Only code that is inlined into the body gains the level's instructions.
macro_rules! with_simd {
    ($level:expr, $simd:pat => $body:expr) => {
        match $level.level {
            #[cfg(target_arch = "x86_64")]
            fearless_simd::Level::Avx512(token) => $crate::simd::with_simd!(@run token, $simd => $body),
            #[cfg(target_arch = "x86_64")]
            fearless_simd::Level::Avx2(token) => $crate::simd::with_simd!(@run token, $simd => $body),
            #[cfg(target_arch = "x86_64")]
            fearless_simd::Level::Sse4_2(token) => $crate::simd::with_simd!(@run token, $simd => $body),
            #[cfg(target_arch = "aarch64")]
            fearless_simd::Level::Neon(token) => $crate::simd::with_simd!(@run token, $simd => $body),
            _ => {
                let token = fearless_simd::Fallback::new();
                $crate::simd::with_simd!(@run token, $simd => $body)
            }
        }
    };
    (@run $token:ident, $simd:pat => $body:expr) => {
        fearless_simd::Simd::vectorize($token, #[inline(always)] || {
            let $simd = $token;
            $body
        })
    };
}
pub(crate) use with_simd;

/// Asks for the cache line that holds `item`, where the CPU has a way to. Any address is safe.
#[inline(always)]
pub(crate) fn prefetch<S: fearless_simd::Simd, T>(simd: S, item: *const T) {
    prefetch_at(simd.level(), item);
}

/// [`prefetch`], for code that is compiled only once.
#[inline(always)]
pub(crate) fn prefetch_plain<T>(item: *const T) {
    prefetch_at(Level::baseline(), item);
}

#[inline(always)]
fn prefetch_at<T>(level: Level, item: *const T) {
    #[cfg(target_arch = "x86_64")]
    {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        fearless_simd::kernel!(
            #[inline(always)]
            fn fetch(_token: Sse2, address: *const i8) {
                _mm_prefetch::<_MM_HINT_T0>(address);
            }
        );
        if let Some(token) = level.as_sse2() {
            fetch(token, item.cast());
        }
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = (level, item);
}
