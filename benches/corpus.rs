//! The data that benchmarks run on: the folder that `DCD_CORPUS` names, or else generated stand-ins.

#![allow(dead_code, reason = "each benchmark, and the tests, use a part of this")]

#[path = "../tests/codecs/records.rs"]
mod records;
#[path = "../tests/codecs/samples.rs"]
pub mod samples;

use std::fs;
use std::path::{Path, PathBuf};

pub struct Input {
    pub name: String,
    pub data: Vec<u8>,
}

#[derive(Clone, Copy)]
pub enum Set {
    Silesia,
    Canterbury,
    Kodak,
    Tables,
    Json,
    Logs,
    Numbers,
    Programs,
    Backups,
}

pub fn folder() -> Option<PathBuf> {
    std::env::var_os("DCD_CORPUS").map(PathBuf::from)
}

/// Whether the arguments ask for a name; with none they ask for all. `None` means that this is
/// `cargo test --all-targets`, which starts benchmarks too.
pub fn wanted() -> Option<impl Fn(&str) -> bool> {
    let (flags, names): (Vec<_>, Vec<_>) =
        std::env::args().skip(1).partition(|it| it.starts_with('-'));
    flags
        .iter()
        .any(|it| it == "--bench")
        .then_some(move |name: &str| names.is_empty() || names.iter().any(|it| it == name))
}

pub fn geometric_mean(ratios: impl ExactSizeIterator<Item = f64>) -> f64 {
    let count = ratios.len() as f64;
    (ratios.map(f64::ln).sum::<f64>() / count).exp()
}

impl Set {
    /// What people store in bulk.
    pub const EVERYDAY: [Self; 5] =
        [Self::Tables, Self::Json, Self::Logs, Self::Numbers, Self::Programs];

    pub fn name(self) -> &'static str {
        [
            "silesia",
            "canterbury",
            "kodak",
            "tables",
            "json",
            "logs",
            "numbers",
            "programs",
            "backups",
        ][self as usize]
    }

    /// The set's files, by name.
    pub fn inputs(self) -> Vec<Input> {
        match folder() {
            Some(corpus) => read_folder(&corpus.join(self.name())),
            None => self.generated(),
        }
    }

    fn generated(self) -> Vec<Input> {
        let files = match self {
            Self::Silesia => {
                vec![("text", samples::text(8 << 20, 1)), ("mixed", samples::mixed(8 << 20, 2))]
            }
            Self::Canterbury => {
                vec![("note", samples::text(4200, 3)), ("runs", samples::runs(500_000, 1, 4))]
            }
            Self::Kodak => vec![("photo.bmp", samples::photo(768, 512))],
            Self::Tables => vec![("orders.csv", records::csv(100_000))],
            Self::Json => {
                vec![("orders.jsonl", records::json_objects(50_000, "").join("\n").into_bytes())]
            }
            Self::Logs => vec![("shop.log", records::log(50_000, true))],
            Self::Numbers => vec![("readings", records::readings(300_000))],
            Self::Programs => vec![("code", samples::x64_code(3 << 20, 5))],
            Self::Backups => vec![("thrice", samples::mixed(20 << 20, 6).repeat(3))],
        };
        files.into_iter().map(|(name, data)| Input { name: name.to_owned(), data }).collect()
    }
}

/// The Silesia files as one.
pub fn mix() -> Input {
    let data = Set::Silesia.inputs().into_iter().flat_map(|input| input.data).collect();
    Input { name: "mix".to_owned(), data }
}

fn read_folder(folder: &Path) -> Vec<Input> {
    let entries =
        fs::read_dir(folder).unwrap_or_else(|error| panic!("{}: {error}", folder.display()));
    let mut inputs: Vec<_> = entries
        .map(|entry| {
            let entry = entry.expect("a readable corpus");
            let data = fs::read(entry.path()).expect("a readable corpus");
            Input { name: entry.file_name().to_string_lossy().into_owned(), data }
        })
        .collect();
    inputs.sort_by(|a, b| a.name.cmp(&b.name));
    inputs
}
