//! Races the `dcd` binary against whichever peers are on `PATH`, and verifies every round trip.
//!
//! It prints the tables. With `DCD_CORPUS` set it also writes them into `docs/performance.md`, and
//! the plots beside it; figures from generated data never go there. Arguments name the races to run.

mod contestants;
#[path = "../corpus.rs"]
mod corpus;
mod kinds;
mod plot;
mod run;
mod tables;

use std::fs;
use std::path::{Path, PathBuf};

use corpus::{Input, Set, samples};
use run::race;

fn main() {
    let Some(wanted) = corpus::wanted() else { return };
    let generated = |name: &str, data| [Input { name: name.to_owned(), data }];
    let on_mix = wanted("mix").then(|| race(contestants::general(), &[corpus::mix()]));
    if let Some(on_mix) = &on_mix {
        publish_table("mix", tables::speeds(on_mix));
        publish_plot("performance.svg", plot::svg(&on_mix.outcomes));
    }
    if wanted("everyday") {
        let sets =
            Set::EVERYDAY.map(|set| (set.name(), race(contestants::everyday(), &set.inputs())));
        publish_table("scores", tables::scores(&sets));
        publish_table("everyday", tables::head_to_head(&sets));
        let on_mix = on_mix.unwrap_or_else(|| race(contestants::everyday(), &[corpus::mix()]));
        let kinds: Vec<_> =
            sets.iter().map(|(name, race)| (*name, race)).chain([("mix", &on_mix)]).collect();
        publish_plot("kinds.svg", kinds::svg(&kinds));
    }
    let others: [(&str, &dyn Fn() -> String); 7] = [
        ("silesia", &|| {
            tables::sizes_by_file(&race(contestants::level_pairs(), &Set::Silesia.inputs()))
        }),
        ("backups", &|| {
            tables::speeds(&race(contestants::with_long_windows(), &Set::Backups.inputs()))
        }),
        ("gzip", &|| tables::speeds(&race(contestants::for_gzip(), &[corpus::mix()]))),
        ("kodak", &|| tables::speeds(&race(contestants::for_pictures(), &Set::Kodak.inputs()))),
        ("random", &|| {
            tables::speeds(&race(
                contestants::defaults(),
                &generated("random", samples::noise(64_000_000, 1)),
            ))
        }),
        ("canterbury", &|| {
            tables::milliseconds(&race(contestants::defaults(), &Set::Canterbury.inputs()))
        }),
        ("small", &|| {
            tables::milliseconds(&race(
                contestants::defaults(),
                &generated("small", samples::text(4096, 1)),
            ))
        }),
    ];
    others
        .into_iter()
        .filter(|it| wanted(it.0))
        .for_each(|(name, table)| publish_table(name, table()));
}

/// Where figures from the real corpus go.
fn docs() -> Option<PathBuf> {
    corpus::folder().map(|_| Path::new(env!("CARGO_MANIFEST_DIR")).join("docs"))
}

fn publish_plot(name: &str, svg: String) {
    let path = docs().unwrap_or_else(|| env!("CARGO_TARGET_TMPDIR").into()).join(name);
    fs::write(&path, svg).expect("a writable plot");
    println!("plot: {}", path.display());
}

/// Prints it, and puts it between `<!-- race NAME -->` and the next `<!-- end -->` of the page.
fn publish_table(name: &str, table: String) {
    println!("{name}\n\n{table}");
    let Some(path) = docs().map(|docs| docs.join("performance.md")) else { return };
    let mut page = fs::read_to_string(&path).expect("a readable page");
    let mark = format!("<!-- race {name} -->\n");
    let start = page.find(&mark).unwrap_or_else(|| panic!("the page lacks {mark}")) + mark.len();
    let len = page[start..].find("<!-- end -->").expect("an end mark");
    page.replace_range(start..start + len, &format!("\n{table}\n"));
    fs::write(path, page).expect("a writable page");
}
