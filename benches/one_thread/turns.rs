//! How the contestants take turns, so that a busy moment slows them all.

use std::time::{Duration, Instant};

use dcd::internal::SimdLevel;

const MIN_ROUNDS: usize = 8;
/// No further round on a file starts after this long.
const TIME_A_FILE: Duration = Duration::from_millis(700);

pub fn rounds() -> impl Iterator<Item = usize> {
    let start = Instant::now();
    (0..).take_while(move |&round| round < MIN_ROUNDS || start.elapsed() < TIME_A_FILE)
}

/// Runs `work`, and lowers `best` to its time in seconds.
pub fn timed<T>(best: &mut f64, work: impl FnOnce() -> T) -> T {
    let start = Instant::now();
    let result = work();
    *best = best.min(start.elapsed().as_secs_f64());
    result
}

/// The level that dcd would use, and AVX2 too if that is below it.
pub fn levels() -> Vec<SimdLevel> {
    let best = SimdLevel::default();
    let below = SimdLevel::supported().into_iter().take_while(|it| it.name() != best.name());
    [best].into_iter().chain(below.filter(|it| it.name() == "avx2")).collect()
}
