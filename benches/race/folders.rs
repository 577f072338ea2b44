//! Packs and unpacks a folder of many small files.

use std::fs;
use std::process::Stdio;
use std::time::Duration;

use crate::contestants::program;
use crate::corpus::{self, samples::Random};
use crate::page::{grouped, table};
use crate::run::time;

const FILES: usize = 30_000;
const FILES_A_FOLDER: usize = 100;
const ROUNDS: usize = 4;

/// The program that is needed, a label, and the commands. Unpacking starts with `OUT` empty.
const PACKERS: [[&str; 4]; 2] = [
    [
        "dcd",
        "**`dcd --no-sync`**",
        "dcd --no-sync -T N IN -o OUT",
        "dcd -df --no-sync -T N IN -o OUT",
    ],
    [
        "zstd",
        "`tar -I zstd`",
        "ZSTD_NBTHREADS=2 tar -I zstd -C IN -cf OUT .",
        "tar -I zstd -C OUT -xf IN",
    ],
];

pub fn many_small_files() -> String {
    let (mix, mut random) = (corpus::mix().data, Random(1));
    let files = Vec::from_iter((0..FILES).map(|index| {
        let content = &mix[index * (mix.len() / FILES)..];
        let name = format!("{:03}/{index:05}", index / FILES_A_FOLDER);
        (name, &content[..content.len().min(100 + random.below(1901))])
    }));
    let room = tempfile::tempdir().expect("a temporary folder");
    let [original, packed, restored] =
        ["original", "packed", "restored"].map(|it| room.path().join(it));
    for (name, content) in &files {
        let path = original.join(name);
        fs::create_dir_all(path.parent().expect("a folder")).expect("room for the input");
        fs::write(path, content).expect("room for the input");
    }
    let packers = Vec::from_iter(PACKERS.into_iter().filter(|it| program(it[0]).is_some()));
    let mut best = vec![(0, Duration::MAX, Duration::MAX); packers.len()];
    for _ in 0..ROUNDS {
        for ([_, label, pack, unpack], best) in packers.iter().zip(&mut best) {
            fs::create_dir(&restored).expect("room for the output");
            best.1 = best.1.min(time(pack, &original, &packed, Stdio::null()));
            best.2 = best.2.min(time(unpack, &packed, &restored, Stdio::null()));
            best.0 = fs::metadata(&packed).expect("a packed file").len();
            for (name, content) in &files {
                let is_whole = fs::read(restored.join(name)).is_ok_and(|it| it == *content);
                assert!(is_whole, "{label} did not restore {name}");
            }
            fs::remove_file(&packed)
                .and_then(|()| fs::remove_dir_all(&restored))
                .expect("clean-up");
        }
    }
    let rows = packers.iter().zip(best).map(|(packer, (bytes, pack, unpack))| {
        let [pack, unpack] = [pack, unpack].map(|it| it.as_millis().to_string());
        vec![packer[1].to_owned(), grouped(bytes), pack, unpack]
    });
    table(["Program", "Bytes", "Pack, ms", "Unpack, ms"].map(str::to_owned).into(), rows)
}
