//! The median predictor's work, for those who want to watch it.

use super::colour::{self, ColourSpace};
use super::{Grid, Image, Raster, evidence, median, with_channels};
use crate::simd::SimdLevel;

/// One plane of a block, before and after the median predictor.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct PredictedPlane {
    /// What it holds, such as `G` or `R - G + 128`.
    pub name: String,
    /// Row after row, in the file's order.
    pub samples: Vec<u8>,
    /// Each sample less its prediction, modulo 256. The prediction is the median of the samples to
    /// the left and above and of `left + above - corner`; outside the block, samples count as 0.
    pub residuals: Vec<u8>,
}

/// The planes that levels 1 to 7 code for these rows of `data`.
pub fn predicted_planes(raster: Raster, rows: Grid, data: &[u8]) -> Vec<PredictedPlane> {
    let (simd, mut scratch) = (SimdLevel::default(), Image::default());
    let transform = evidence::best_transform(data, rows, simd, &mut scratch);
    let mut residuals = vec![0; rows.area() * rows.channels];
    median::predict(data, rows, transform, simd, &mut scratch.lines, &mut residuals);

    let pixels = rows.of(data).collect::<Vec<_>>().concat();
    let mut samples = vec![vec![0; rows.area()]; rows.channels];
    with_channels!(rows.channels, N => {
        let planes = samples.first_chunk_mut::<N>().expect("a plane a channel");
        colour::split(transform, &pixels, planes.each_mut().map(Vec::as_mut_slice));
    });
    let planes = plane_names(raster, rows, transform).zip(samples);
    let planes = planes.zip(residuals.chunks_exact(rows.area()).map(<[u8]>::to_vec));
    planes.map(|((name, samples), residuals)| PredictedPlane { name, samples, residuals }).collect()
}

fn plane_names(raster: Raster, rows: Grid, transform: ColourSpace) -> impl Iterator<Item = String> {
    let colours = match rows.channels {
        1 | 2 => vec!["grey".to_owned()],
        _ => transform.formulas(raster.colours()).into(),
    };
    colours.into_iter().chain(["alpha".to_owned()])
}
