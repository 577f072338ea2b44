//! Races the `dcd` binary against whichever peers are on `PATH`, and verifies every round trip.
//!
//! It prints the tables. With `DCD_CORPUS` set it also writes them into `docs/performance.md`, and
//! the plot to `docs/performance.svg`; figures from generated data never go there.

mod contestants;
#[path = "../corpus.rs"]
mod corpus;
mod plot;
mod run;
mod tables;

use std::fs;
use std::path::Path;

use corpus::{Input, Set, samples};
use run::race;

fn main() {
    // `cargo test --all-targets` starts benchmarks too, without this argument.
    if !std::env::args().any(|argument| argument == "--bench") {
        return;
    }
    let random = Input { name: "random".to_owned(), data: samples::noise(64_000_000, 1) };
    let small = Input { name: "small".to_owned(), data: samples::text(4096, 1) };
    let [silesia, canterbury, kodak] = Set::ALL.map(Set::inputs);

    let on_mix = race(contestants::general(), &[corpus::mix()]);
    let tables = [
        ("mix", tables::speeds(&on_mix)),
        ("silesia", tables::sizes_by_file(&race(contestants::level_pairs(), &silesia), &silesia)),
        ("kodak", tables::speeds(&race(contestants::for_pictures(), &kodak))),
        ("random", tables::speeds(&race(contestants::defaults(), &[random]))),
        ("canterbury", tables::milliseconds(&race(contestants::defaults(), &canterbury))),
        ("small", tables::milliseconds(&race(contestants::defaults(), &[small]))),
    ];
    tables.iter().for_each(|(name, table)| println!("{name}\n\n{table}"));

    let plot_folder = if corpus::folder().is_some() {
        let docs = Path::new(env!("CARGO_MANIFEST_DIR")).join("docs");
        update_page(&docs.join("performance.md"), &tables);
        docs
    } else {
        env!("CARGO_TARGET_TMPDIR").into()
    };
    let plot_path = plot_folder.join("performance.svg");
    fs::write(&plot_path, plot::svg(&on_mix)).expect("a writable plot");
    println!("plot: {}", plot_path.display());
}

/// Replaces what stands between `<!-- race NAME -->` and the next `<!-- end -->`.
fn update_page(path: &Path, tables: &[(&str, String)]) {
    let mut page = fs::read_to_string(path).expect("a readable page");
    for (name, table) in tables {
        let mark = format!("<!-- race {name} -->\n");
        let start =
            page.find(&mark).unwrap_or_else(|| panic!("the page lacks {mark}")) + mark.len();
        let len = page[start..].find("<!-- end -->").expect("an end mark");
        page.replace_range(start..start + len, &format!("\n{table}\n"));
    }
    fs::write(path, page).expect("a writable page");
}
