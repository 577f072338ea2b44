//! Fits a linear predictor to a frame: autocorrelation under a window, then Levinson and Durbin's
//! recursion. Only exactly rounded operations in a fixed order are used, so every CPU agrees.

use super::form::FRAME_LEN;

pub const MAX_ORDER: usize = 16;
/// Weights count in units of two to the minus this.
pub const PRECISION: u32 = 10;
/// Keeps the residuals of 32-bit numbers far from overflow.
const MAX_WEIGHT: f64 = 65_536.0;
const LANES: usize = 8;

/// Appends the weights for `frame`, whose numbers fit 32 bits: as many as pay for themselves.
#[inline(always)]
pub fn fit(frame: &[u64], max_order: usize, weights: &mut Vec<u64>) {
    let max_order = max_order.min(frame.len() / 4);
    let correlations = autocorrelate(frame, max_order);
    // A weight costs about twelve bits, and shrinking the error by a factor saves half its logarithm.
    let cost_of_a_weight = 1.0 + 16.0 / frame.len() as f64;
    let (mut filter, mut error, mut cost) = ([0.0; MAX_ORDER], correlations[0] * (1.0 + 1e-9), 1.0);
    let mut best = (error, 0, filter);
    for order in 0..max_order {
        if error <= 0.0 {
            break;
        }
        let explained: f64 = (0..order).map(|at| filter[at] * correlations[order - at]).sum();
        let (reflection, before) = ((correlations[order + 1] - explained) / error, filter);
        (0..order).for_each(|at| filter[at] -= reflection * before[order - 1 - at]);
        filter[order] = reflection;
        (error, cost) = (error * (1.0 - reflection * reflection), cost * cost_of_a_weight);
        if error * cost < best.0 {
            best = (error * cost, order + 1, filter);
        }
    }
    // Each weight makes up for how the last was rounded.
    let mut rest = 0.0;
    weights.extend(best.2[..best.1].iter().map(|weight| {
        let exact = weight * f64::from(1 << PRECISION) + rest;
        let rounded = exact.round().clamp(-MAX_WEIGHT, MAX_WEIGHT) as i32;
        rest = exact - f64::from(rounded);
        i64::from(rounded) as u64
    }));
}

#[inline(always)]
fn autocorrelate(frame: &[u64], max_order: usize) -> [f64; MAX_ORDER + 1] {
    let mut windowed = [0.0; FRAME_LEN + MAX_ORDER];
    let (middle, scale) = ((frame.len() - 1) as f64 / 2.0, 2.0 / (frame.len() + 1) as f64);
    for ((slot, &value), at) in windowed.iter_mut().zip(frame).zip(0i32..FRAME_LEN as i32) {
        let place = (f64::from(at) - middle) * scale;
        let taper = 1.0 - (place * place) * (place * place);
        *slot = f64::from(value as i32) * (taper * taper);
    }
    let mut correlations = [0.0; MAX_ORDER + 1];
    for (lag, correlation) in correlations[..=max_order].iter_mut().enumerate() {
        let mut sums = [0.0; 4 * LANES];
        let [now, later] =
            [0, lag].map(|at| windowed[at..][..FRAME_LEN].as_chunks::<{ 4 * LANES }>().0);
        for (now, later) in now.iter().zip(later) {
            for lane in 0..4 * LANES {
                sums[lane] += now[lane] * later[lane];
            }
        }
        *correlation = sums.iter().sum();
    }
    correlations
}
