//! Image prediction: a few pixels, and the entropy before and after.

use super::Lesson;
use crate::explain::model::Column::{Left, Right};
use crate::explain::model::{Block, Mark, Picture, Section, Step, Strip, Table, Tile, facts, row};
use crate::explain::sample::Sample;
use crate::explain::words::{counted, grouped, percent};
use crate::select::Layout;
use crate::stats::entropy::ByteCounts;
use crate::transform::image::{Grid, PredictedPlane, Raster, predicted_planes};

/// A grey slope with an edge in it.
pub(super) const EXAMPLE: &[u8] = b"P5 8 4 255\n\
    \x64\x66\x68\x6a\xc8\xca\xcc\xce\x66\x68\x6a\x6d\xca\xcc\xce\xd0\
    \x68\x6a\x6c\x6e\xcc\xcd\xd0\xd2\x6a\x6c\x6e\x70\x72\xd0\xd2\xd4";
/// The histogram shows each residual up to this far from 0.
const NEAR: i8 = 4;

pub(super) fn teach(sample: &Sample, limit: usize) -> Lesson {
    let block = sample.first_block();
    let (Some(raster), Layout::Pixels(rows)) = (Raster::sniff(block.data), block.layout) else {
        return fallback(sample);
    };
    let planes = predicted_planes(raster, rows, block.data);
    let (pixels, table) = pixels(&planes, rows, limit);

    let entropy_of = |bytes: &[u8]| {
        let mut counts = ByteCounts::default();
        counts.add(bytes);
        counts.entropy()
    };
    let stored = |channel: usize| -> Vec<u8> {
        rows.of(block.data)
            .flat_map(|row| row[channel..].iter().step_by(rows.channels))
            .copied()
            .collect()
    };
    let entropies: Vec<_> = (planes.iter().enumerate())
        .map(|(at, plane)| [&stored(at), &plane.samples, &plane.residuals].map(|it| entropy_of(it)))
        .collect();
    let sums = [0, 1, 2].map(|stage| entropies.iter().map(|it| it[stage]).sum::<f64>());
    let line = |name: &str, bits: [f64; 3]| {
        let [stored, plane, residuals] = bits.map(|it| format!("{it:.3}"));
        row![name, stored, plane, residuals]
    };
    let lines = planes.iter().zip(&entropies).map(|(plane, &bits)| line(&plane.name, bits));
    let columns =
        [Left("entropy, in bits"), Right("channel as stored"), Right("plane"), Right("residuals")];
    let mut result =
        vec![Block::Table(Table::new(&columns, lines.chain([line("a whole pixel", sums)])))];
    result.extend(sample.beyond(block.data.len()));
    Lesson {
        headline: format!(
            "Prediction takes the entropy from {:.3} to {:.3} bits a pixel",
            sums[0], sums[2]
        ),
        picture: Picture::Table(table),
        sections: vec![pixels, histogram(&planes)],
        result,
        facts: facts! {
            "block_bytes": block.data.len(),
            "planes": planes.iter().map(|it| &it.name).collect::<Vec<_>>(),
            "entropy_bits_before": sums[0],
            "entropy_bits_after": sums[2],
        },
    }
}

/// About `limit` samples from the middle of the block, where a picture is seldom blank.
fn pixels(planes: &[PredictedPlane], rows: Grid, limit: usize) -> (Section, Table) {
    let count = limit.div_ceil(rows.channels).min(rows.width);
    let (first, y) = ((rows.width - count) / 2, rows.count / 2);
    let names: Vec<_> = planes.iter().map(|plane| plane.name.as_str()).collect();
    let rule = format!(
        "The pixels are split into planes: {}. Each sample is predicted as the median of left, above \
         and left + above - corner. Only the residual, the sample less its prediction, is coded.",
        names.join(", ")
    );
    let numbers = ["left", "above", "corner", "predicted", "actual", "residual"].map(Right);
    let mut table = Table::new(&[&[Left("plane"), Right("x")][..], &numbers].concat(), []);
    let middle = planes
        .iter()
        .map(|plane| &plane.samples[y * rows.width + first..][..count.min(Strip::PAGE)]);
    let strip = |samples: &[u8]| {
        Strip::block("plane", samples.iter().map(|&it| sample_tile(it, Mark::Plain)))
    };
    let mut steps = vec![Step::new(&rule, middle.map(strip).collect())];
    for plane in planes {
        for x in first..first + count {
            steps.push(PredictedSample { plane, width: rows.width, x, y }.explain(&mut table));
        }
    }
    let place = format!(
        "The table shows {} from the middle of row {y}, counted from 0 in the file's order, and \
         leaves out the block's other {}; --limit sets its length.",
        counted(count, "pixel"),
        grouped((rows.area() - count) as u64)
    );
    let blocks = vec![Block::Text(rule), Block::Table(table.clone()), Block::Text(place)];
    (Section::new("Pixels", blocks).with_steps(steps), table)
}

fn sample_tile(sample: u8, mark: Mark) -> Tile {
    Tile::new([format!("{sample:3}")]).marked(mark)
}

/// One sample of one plane.
struct PredictedSample<'a> {
    plane: &'a PredictedPlane,
    width: usize,
    x: usize,
    y: usize,
}

impl PredictedSample<'_> {
    /// Outside the block, samples count as 0.
    fn neighbour(&self, left: usize, up: usize) -> u8 {
        let place = self.x.checked_sub(left).zip(self.y.checked_sub(up));
        place.map_or(0, |(x, y)| self.plane.samples[y * self.width + x])
    }

    /// Adds the sample's row, and gives its step.
    fn explain(&self, table: &mut Table) -> Step {
        let [actual, left, above, corner] =
            [(0, 0), (1, 0), (0, 1), (1, 1)].map(|(left, up)| self.neighbour(left, up));
        let residual = self.plane.residuals[self.y * self.width + self.x];
        let (predicted, residual) = (actual.wrapping_sub(residual), residual.cast_signed());
        let name = &self.plane.name;
        table.rows.push(row![name, self.x, left, above, corner, predicted, actual, residual]);
        let slope = i16::from(left) + i16::from(above) - i16::from(corner);
        let caption = format!(
            "The median of {left}, {above} and {slope} is {predicted}. The sample is {actual}, so the residual is {residual}."
        );

        let blocks = vec![
            Strip::block(
                "row above",
                [sample_tile(corner, Mark::Related), sample_tile(above, Mark::Related)],
            ),
            Strip::block(
                "this row ",
                [sample_tile(left, Mark::Related), sample_tile(actual, Mark::Focus)],
            ),
            Block::Table(table.up_to(table.rows.len() - 1)),
        ];
        Step::new(caption, blocks).with_facts(facts! {
            "plane": name, "x": self.x, "y": self.y,
            "left": left, "above": above, "corner": corner,
            "predicted": predicted, "actual": actual, "residual": residual,
        })
    }
}

fn histogram(planes: &[PredictedPlane]) -> Section {
    let mut counts = ByteCounts::default();
    planes.iter().for_each(|plane| counts.add(&plane.residuals));
    let total = counts.0.iter().sum::<u64>() as f64;
    let near = (-NEAR..=NEAR)
        .map(|it| (it.to_string(), counts.0[usize::from(it.cast_unsigned())] as f64 / total));
    let further =
        ("further".to_owned(), (1.0 - near.clone().map(|(_, share)| share).sum::<f64>()).max(0.0));
    let rows =
        near.chain([further]).map(|(name, share)| row![name, percent(share)].with_bar(0.0, share));
    let table = Table::new(&[Right("residual"), Right("share")], rows);
    Section::new("Residuals", vec![Block::Table(table)])
        .with_slide("The more the residuals crowd on a few values, the fewer bits they need.")
}

fn fallback(sample: &Sample) -> Lesson {
    let used = sample.packed.codecs.iter().map(|(codec, tally)| {
        row![codec.name(), grouped(tally.original_bytes), grouped(tally.payload_bytes)]
    });
    let table = Table::new(&[Left("codec used"), Right("bytes"), Right("payload")], used);
    let text = "This codec predicts the pixels of a whole, uncompressed BMP, PGM, PPM or PAM file \
                with 8 bits a sample. Anything else falls back to a general codec.";
    Lesson {
        headline: "There are no pixels to predict".to_owned(),
        result: vec![Block::text(text), Block::Table(table.clone())],
        picture: Picture::Table(table),
        sections: Vec::new(),
        facts: facts! { "planes": [(); 0] },
    }
}
