//! Races the `dcd` binary against whichever peers are on `PATH`, and verifies every round trip.
//!
//! It prints the tables. With `DCD_CORPUS` set it also writes them into `docs/performance.md`, and
//! the plots beside it. Arguments name the races to run.

mod contestants;
#[path = "../corpus.rs"]
mod corpus;
mod folders;
mod kinds;
mod memory;
#[path = "../page.rs"]
mod page;
mod plot;
mod run;
mod tables;

use std::fs;

use corpus::{Input, Set, samples};
use page::{docs, publish_table};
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
    let others: [(&str, &dyn Fn() -> String); 11] = [
        ("one-thread", &|| tables::speeds(&race(contestants::on_one_thread(), &[corpus::mix()]))),
        ("syncing", &|| tables::milliseconds(&race(contestants::syncing(), &[corpus::mix()]))),
        ("folders", &folders::many_small_files),
        ("memory", &memory::peaks),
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

fn publish_plot(name: &str, svg: String) {
    let path = docs().unwrap_or_else(|| env!("CARGO_TARGET_TMPDIR").into()).join(name);
    fs::write(&path, svg).expect("a writable plot");
    println!("plot: {}", path.display());
}
