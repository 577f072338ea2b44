//! The programs that race, and how each is called.

use std::path::{Path, PathBuf};

/// Every program that can use threads gets this many.
pub const THREADS: usize = 2;

/// Command lines are split at spaces. `IN` and `OUT` stand for files, `N` for [`THREADS`]; without
/// `OUT`, the result is on standard output. Words like `NAME=VALUE` at the start set variables.
#[derive(Clone)]
pub struct Contestant {
    pub label: String,
    pub compress: String,
    pub decompress: String,
    /// It takes PPM files and keeps only the pixels.
    pub pixels_only: bool,
}

impl Contestant {
    fn new(label: &str, compress: &str, decompress: &str) -> Self {
        Self {
            label: label.into(),
            compress: compress.into(),
            decompress: decompress.into(),
            pixels_only: false,
        }
    }

    /// A program with gzip's habits.
    fn filter(label: &str, threads: &str) -> Self {
        let name = label.split(' ').next().unwrap_or(label);
        Self::new(label, &format!("{label} {threads} -c IN"), &format!("{name} -d {threads} -c IN"))
    }

    pub fn family(&self) -> &str {
        program_name(&self.label)
    }

    pub fn is_installed(&self) -> bool {
        [&self.compress, &self.decompress].iter().all(|line| program(program_name(line)).is_some())
    }
}

pub fn program_name(line: &str) -> &str {
    line.split(' ').find(|word| !word.contains('=')).unwrap_or_default()
}

pub fn program(name: &str) -> Option<PathBuf> {
    if name == "dcd" {
        return Some(env!("CARGO_BIN_EXE_dcd").into());
    }
    let folders = std::env::var_os("PATH")?;
    std::env::split_paths(&folders).map(|folder| folder.join(name)).find(|path| Path::is_file(path))
}

fn dcd(options: &str) -> Contestant {
    Contestant::new(
        &format!("dcd {options}"),
        &format!("dcd compress {options} -T N -c IN"),
        "dcd decompress -T N -c IN",
    )
}

fn zstd(level: &str) -> Contestant {
    Contestant::filter(&format!("zstd {level}"), &format!("-q -T{THREADS}"))
}

fn cat() -> Contestant {
    Contestant::new("cat", "cat IN", "cat IN")
}

pub fn general() -> Vec<Contestant> {
    vec![
        cat(),
        dcd("-a rle"),
        dcd("-a huffman"),
        Contestant::filter("pigz -H", "-p N"),
        dcd("-a adaptive"),
        dcd("-a mult3"),
        dcd("-a arithmetic"),
        Contestant::filter("lz4", "-q"),
        dcd("-1"),
        zstd("-1"),
        dcd("-2"),
        dcd("-3"),
        zstd("-3"),
        Contestant::filter("gzip -6", ""),
        dcd("-4"),
        dcd("-5"),
        dcd("-6"),
        zstd("-9"),
        dcd("-7"),
        zstd("-19"),
        Contestant::filter("bzip2 -9", ""),
        Contestant::filter("xz -6", "-T N"),
        dcd("-8"),
        dcd("-9"),
        Contestant::filter("bzip3", "-j N"),
        Contestant::new("bsc -b16", "bsc e IN OUT -b16", "bsc d IN OUT"),
    ]
}

pub fn on_one_thread() -> Vec<Contestant> {
    let alone = |options: &str| {
        ["", "DCD_SIMD=avx2 "].map(|cap| {
            Contestant::new(
                &format!("{cap}dcd {options}"),
                &format!("{cap}dcd compress {options} -T1 -c IN"),
                &format!("{cap}dcd decompress -T1 -c IN"),
            )
        })
    };
    let mut all = ["-a rle", "-a huffman", "-a adaptive"].map(alone).concat();
    all.push(Contestant::filter("pigz -H", "-p 1"));
    all.extend(alone("-3"));
    all.push(Contestant::filter("zstd -3", "-q --single-thread"));
    all
}

/// dcd names its output itself, and so waits for the disk unless it is told not to.
pub fn syncing() -> Vec<Contestant> {
    let named = |label: &str| {
        Contestant::new(
            label,
            &format!("{label} -T N IN -o OUT"),
            &format!("{label} -d -T N IN -o OUT"),
        )
    };
    vec![named("dcd"), named("dcd --no-sync")]
}

pub fn level_pairs() -> Vec<Contestant> {
    vec![dcd("-1"), zstd("-1"), dcd("-3"), zstd("-3"), dcd("-6"), zstd("-9")]
}

pub fn defaults() -> Vec<Contestant> {
    vec![cat(), dcd("-3"), zstd("-3"), Contestant::filter("gzip -6", "")]
}

/// The defaults first, for the table that compares their speeds.
pub fn everyday() -> Vec<Contestant> {
    vec![
        dcd("-3"),
        zstd("-3"),
        Contestant::filter("gzip -6", ""),
        Contestant::filter("xz -6", "-T N"),
        dcd("-9"),
    ]
}

pub fn with_long_windows() -> Vec<Contestant> {
    vec![dcd("-3"), zstd("-3"), dcd("--long"), zstd("--long=27"), dcd("-9")]
}

pub fn for_gzip() -> Vec<Contestant> {
    vec![
        dcd("--format gzip"),
        Contestant::filter("pigz -6", "-p N"),
        Contestant::filter("libdeflate-gzip -6", ""),
        Contestant::filter("igzip -3", "-T N"),
    ]
}

pub fn for_pictures() -> Vec<Contestant> {
    let picture = |label: &str, compress: &str, decompress| Contestant {
        pixels_only: true,
        ..Contestant::new(label, compress, decompress)
    };
    let jxl = |label| {
        picture(label, &format!("{label} --num_threads N IN OUT"), "djxl --num_threads N IN OUT")
    };
    vec![
        dcd("-3"),
        jxl("cjxl -d 0 -e 1"),
        dcd("-8"),
        dcd("-9"),
        picture("cwebp -lossless", "cwebp -lossless -mt IN -o OUT", "dwebp IN -ppm -o OUT"),
        jxl("cjxl -d 0 -e 3"),
    ]
}
