//! The data that benchmarks run on: the folder that `DCD_CORPUS` names, or else generated stand-ins.

#[allow(dead_code, reason = "the tests use the other generators")]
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
}

pub fn folder() -> Option<PathBuf> {
    std::env::var_os("DCD_CORPUS").map(PathBuf::from)
}

impl Set {
    pub const ALL: [Self; 3] = [Self::Silesia, Self::Canterbury, Self::Kodak];

    pub fn name(self) -> &'static str {
        ["silesia", "canterbury", "kodak"][self as usize]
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
