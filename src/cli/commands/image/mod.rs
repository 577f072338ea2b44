//! `dcd image`: changes that lose information, kept apart from `compress`, which never does.

mod pixels;
mod read;
mod write;

use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use clap::{Args, ValueEnum, ValueHint, value_parser};
use image::ImageFormat;
use indicatif::HumanCount;

use self::pixels::{Edits, Pixels};
use self::read::{PictureFile, format_name};
use self::write::OutputFormat;
use crate::cli::files::cleanup;
use crate::cli::files::input::{Input, STANDARD_STREAM, is_standard_stream};
use crate::cli::files::output::{Access, Output};
use crate::cli::files::staging::Existing;
use crate::cli::terminal::{report, text};

pub const EXAMPLES: &str = "\
The input is never changed. With none of the three changes, the picture is only converted.

Examples:
  dcd image photo.jpg --grey -o grey.png
  dcd image photo.png --quantize 4 -o flat.bmp
  dcd image scan.png --grey --quantize 1 --format pbm | dcd > scan.pbm.dcd";

#[derive(Args)]
pub struct ImageArguments {
    /// A BMP, PNM, PNG, GIF or JPEG picture; `-` or none means standard input
    #[arg(value_name = "IN", value_hint = ValueHint::FilePath)]
    input: Option<PathBuf>,
    /// Write to this file instead of standard output
    #[arg(short, long, value_name = "OUT", value_hint = ValueHint::FilePath)]
    output: Option<PathBuf>,
    /// Keep only each pixel's brightness
    #[arg(long, alias = "gray")]
    grey: bool,
    /// Make the negative
    #[arg(long)]
    invert: bool,
    /// Round each colour channel to this many bits
    #[arg(long, alias = "quantise", value_name = "BITS")]
    #[arg(value_parser = value_parser!(u8).range(1..=16))]
    quantize: Option<u8>,
    /// What to write [default: by the ending of --output, or as the input; png for GIF and JPEG]
    #[arg(long, ignore_case = true)]
    format: Option<OutputFormat>,
    /// Replace the output file if it exists, and let a picture go to a terminal
    #[arg(short, long)]
    force: bool,
    /// Print nothing but errors
    #[arg(short, long)]
    quiet: bool,
}

pub fn run(arguments: &ImageArguments) -> Result<()> {
    report::set_quiet(arguments.quiet);
    let [from, to] = [&arguments.input, &arguments.output]
        .map(|path| path.as_deref().unwrap_or(Path::new(STANDARD_STREAM)));
    if is_standard_stream(from) && io::stdin().is_terminal() {
        return Err(report::usage("name a picture, or pipe one in"));
    }
    if is_standard_stream(to) && io::stdout().is_terminal() && !arguments.force {
        return Err(report::usage("a picture is not for a terminal: name a file with -o"));
    }
    let target = arguments.format.map_or_else(|| target_named_by(to), |it| Ok(Some(it)))?;
    cleanup::watch_signals();
    let input = Input::open(from)?;
    let existing = Existing::replace_if(arguments.force);
    let mut output = Output::create(to, existing, Access::Usual, Some(&input))?;

    let in_input = || input.name.clone();
    let source = PictureFile::read(&input.file).with_context(in_input)?;
    let mut pixels = source.decode().with_context(in_input)?;
    let target = target.unwrap_or(OutputFormat::like(source.format));
    let edits = arguments.edits(&pixels, target).with_context(in_input)?;
    let is_packed = |format| !matches!(format, ImageFormat::Bmp | ImageFormat::Pnm);
    // A file that is compressed already does not show what the changes save.
    let weighs_pixels =
        !arguments.quiet && (is_packed(source.format) || target == OutputFormat::Png);
    let weigh = |pixels: &Pixels| {
        weighs_pixels
            .then(|| OutputFormat::Pnm.encode(pixels).map(|it| compressed(&it)))
            .transpose()
    };

    let weight_before = weigh(&pixels)?;
    let psnr = pixels.edit(edits);
    let weight_after = weigh(&pixels)?;
    let bytes = target.fit(&mut pixels).and_then(|()| target.encode(&pixels));
    let result =
        PictureFile { bytes: bytes.context(output.name.clone())?, format: target.format() };
    output.file.write_all(&result.bytes).context(output.name.clone())?;
    let output_name = output.name.clone();
    output.commit()?;

    if !arguments.quiet {
        report::line(format!("before  {}", describe(&input.name, &source)));
        report::line(format!("after   {}", describe(&output_name, &result)));
        if let Some((before, after)) = weight_before.zip(weight_after) {
            report::line(format!("pixels  as PNM they compress to {before} before, {after} after"));
        }
        report::line(format!("PSNR    {}", describe_loss(psnr, edits)));
    }
    Ok(())
}

impl ImageArguments {
    fn edits(&self, pixels: &Pixels, target: OutputFormat) -> Result<Edits> {
        let (depth, bits) = (pixels.depth, self.quantize.unwrap_or(pixels.depth));
        ensure!(bits <= depth, "has {depth} bits a channel, fewer than --quantize {bits} asks for");
        if bits > target.depth() {
            report::warning(format!(
                "BMP keeps only {} of a channel's {bits} bits",
                target.depth()
            ));
        }
        let depth = depth.min(target.depth());
        Ok(Edits { grey: self.grey, quantize: self.quantize, depth, invert: self.invert })
    }
}

/// `None` for a name without an ending, such as a pipe's.
fn target_named_by(path: &Path) -> Result<Option<OutputFormat>> {
    let target = |ending: &std::ffi::OsStr| {
        OutputFormat::from_str(&ending.to_string_lossy(), true).map_err(|_| {
            report::usage(format!(
                "{}: only BMP, PNM and PNG can be written: end the name in .bmp, .pnm or .png, or \
                 give --format",
                text::name(path)
            ))
        })
    };
    path.extension().map(target).transpose()
}

/// The size that `dcd compress` gives.
fn compressed(file: &[u8]) -> HumanCount {
    HumanCount(dcd::compress(file, dcd::Options::new()).len() as u64)
}

fn describe(name: &str, file: &PictureFile) -> String {
    let (format, len) = (format_name(file.format), HumanCount(file.bytes.len() as u64));
    format!("{name}: {format}, {len} bytes, which compress to {}", compressed(&file.bytes))
}

fn describe_loss(psnr: f64, edits: Edits) -> String {
    match (psnr.is_finite(), edits.invert) {
        (false, _) => "infinite: nothing is lost".to_owned(),
        (true, false) => format!("{psnr:.2} dB"),
        (true, true) => format!("{psnr:.2} dB, before inverting, which loses nothing"),
    }
}
