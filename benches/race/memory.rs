//! Peak resident memory, as GNU `time` reports it.

use std::fs::{self, File};

use crate::contestants::program;
use crate::corpus::{self, Input, Set};
use crate::page::table;
use crate::run::time;

pub fn peaks() -> String {
    let largest = |set: Set| set.inputs().into_iter().max_by_key(|it| it.data.len());
    let [records, backups] = [Set::Tables, Set::Backups].map(|it| largest(it).expect("a file"));
    let on_mix = ["-a rle", "-a huffman", "-a adaptive", "-1", "-3", "-6", "-7", "-8", "-9"];
    let cases =
        [(&corpus::mix(), &on_mix[..]), (&records, &["-3", "-9"]), (&backups, &["-3", "--long"])];
    let [Some(dcd), Some(_)] = ["dcd", "time"].map(program) else {
        return "GNU `time` was not on `PATH`.\n".to_owned();
    };
    let room = tempfile::tempdir().expect("a temporary folder");
    let [original, packed, restored, report] =
        ["original", "packed", "restored", "report"].map(|it| room.path().join(it));
    let mut rows = Vec::new();
    for (Input { name, data }, settings) in cases {
        fs::write(&original, data).expect("room for the input");
        for &setting in settings {
            let mut row = vec![format!("`{setting}`"), name.clone()];
            for (flags, input, output) in
                [(setting, &original, &packed), ("-d", &packed, &restored)]
            {
                let line = format!("time -f %M -o OUT {} {flags} -T N -c IN", dcd.display());
                time(&line, input, &report, File::create(output).expect("an output").into());
                let report = fs::read_to_string(&report).expect("a report");
                row.push((report.trim().parse::<u64>().expect("a size in KiB") >> 10).to_string());
            }
            assert!(
                fs::read(&restored).is_ok_and(|it| it == *data),
                "{setting} did not restore {name}"
            );
            rows.push(row);
        }
    }
    table(["Setting", "Input", "Compress, MiB", "Decompress, MiB"].map(str::to_owned).into(), rows)
}
