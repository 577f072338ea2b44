//! What users of gzip, xz and zstd expect.

use std::os::unix::fs::MetadataExt;

use crate::sandbox::{Sandbox, content_of, noise, prose};

#[test]
fn the_bare_command_takes_files() {
    let sandbox = Sandbox::with(&["a", "b", "d/c", "stats"]);
    sandbox.ok("dcd a; dcd -9n --rm b d; dcd -dz ./stats; dcd -t a.dcd b.dcd d.dcd");
    assert_eq!(sandbox.names(), ["a", "a.dcd", "b.dcd", "d.dcd", "stats", "stats.dcd"]);
    assert_eq!(sandbox.ok("dcd -dc a.dcd - < b.dcd").stdout, ["a", "b"].map(content_of).concat());
    assert!(sandbox.ok("dcd -l d.dcd").text().ends_with(" d/c\n"));
    sandbox.ok("dcd -zd b.dcd d.dcd; dcd - < a | cmp - a.dcd; dcd -f a stats");
    assert_eq!([sandbox.read("b"), sandbox.read("d/c")], ["b", "d/c"].map(content_of));
}

#[test]
fn the_bare_command_has_every_flag_of_both_subcommands() {
    let sandbox = Sandbox::new();
    let bare = sandbox.ok("dcd -h");
    let both = sandbox.ok("dcd compress -h; dcd decompress -h");
    let flags: Vec<_> = both.text().split_whitespace().filter(|it| it.starts_with("--")).collect();
    assert!(flags.len() > 30);
    flags.iter().for_each(|flag| assert!(bare.text().contains(flag), "{flag}"));
    for group in ["Compressing", "Decompressing", "Inputs", "Outputs", "Resources", "Messages"] {
        assert!(bare.text().contains(&format!("\n{group}:\n")), "{group}");
    }
}

#[test]
fn a_word_that_resembles_a_subcommand_does_nothing_unless_it_is_a_file() {
    let sandbox = Sandbox::with(&["a"]);
    for (arguments, meant) in [
        ("compres a", "dcd compress"),
        ("-9 comp a", "dcd compress"),
        ("uncompress a", "dcd decompress"),
        ("stast a", "dcd stats"),
        ("explian --text abc", "dcd explain"),
        ("-9 compress a", "'compress' must come first"),
    ] {
        sandbox.says(2, &format!("dcd {arguments}"), meant);
    }
    for missing in ["data", "nope", "stats.txt"] {
        sandbox.refuses(&format!("dcd {missing}"), &format!("{missing}: No such file"));
    }
    sandbox.ok("mv a compres; dcd compres");
    assert_eq!(sandbox.names(), ["compres", "compres.dcd"]);
}

#[test]
fn the_levels_of_zstd_mean_the_highest() {
    let sandbox = Sandbox::new();
    sandbox.write("a", prose(20_000));
    sandbox.ok("dcd -9 a; dcd -2 a -o two; if cmp -s two a.dcd; then exit 1; fi; cp a ./-12");
    for arguments in ["-10 -c a", "-22c a", "compress -c19 a", "-9 -cT12 a", "-9c -- -12"] {
        sandbox.ok(&format!("dcd {arguments} | cmp - a.dcd"));
    }
    sandbox.ok("dcd -22 -2 -c a | cmp - two");
    sandbox.says(2, "dcd -23 -c a", "-23 is no level");
}

#[test]
fn what_is_not_compressed_passes_through_when_asked() {
    let sandbox = Sandbox::new();
    for content in [&b""[..], b"\x89", b"\x89DC", b"\x1f", b"\x89PNG and more", &noise(600_000)] {
        sandbox.write("a", content);
        assert!(sandbox.ok("dcd -dc --pass-through a").stdout == content);
        assert!(sandbox.ok("cat a | dcd decompress --pass-through").stdout == content);
        assert!(sandbox.ok("dcd < a | dcd -d --pass-through").stdout == content);
    }
    sandbox.ok("cp a b.dcd; dcd -d --pass-through --rm b.dcd; cmp a b; dcd < a | head -c 99 > cut");
    assert_eq!(sandbox.ok("dcd -d --pass-through --range 5:3 a").stdout, noise(8)[5..]);
    sandbox.refuses("dcd -dc --pass-through cut", "truncated");
    sandbox.refuses("dcd -t --pass-through a", "not a dcd file");
}

#[test]
fn other_names_for_the_program_decompress() {
    let sandbox = Sandbox::with(&["a", "b", "stats"]);
    sandbox.ok("for name in undcd dcdcat; do ln -s \"$(command -v dcd)\" $name; done; dcd --rm a");
    let printed = sandbox.ok("dcd --format gzip b; ./dcdcat stats a.dcd b.gz");
    assert_eq!(printed.stdout, ["stats", "a", "b"].map(content_of).concat());
    sandbox.ok("./undcd a.dcd; ./undcd < a.dcd | cmp - a");
    sandbox.refuses("./undcd < a", "not a dcd file");
}

#[test]
fn an_output_folder_takes_several_outputs() {
    let sandbox = Sandbox::with(&["a", "d/b", "e/f/c"]);
    sandbox.ok("dcd --output-dir out/new a d/b e; dcd -dr --output-dir back out");
    let listing = sandbox.ok("find out back -type f | LC_ALL=C sort | xargs");
    let expected = "back/a back/b back/e/f/c out/new/a.dcd out/new/b.dcd out/new/e.dcd\n";
    assert_eq!((listing.text(), sandbox.read("back/b")), (expected, content_of("d/b")));
}

#[test]
fn two_outputs_of_one_name_are_refused_before_either_is_written() {
    let sandbox = Sandbox::with(&["a", "d/a", "d/e/a"]);
    sandbox.ok("dcd a; dcd --format gzip d/a -o a.gz");
    let before = sandbox.contents("");
    for arguments in ["--output-dir out a d/a", "--output-dir out -r d", "-d a.dcd ./a.gz"] {
        sandbox.says(2, &format!("dcd -f --rm {arguments}"), "would both become");
    }
    assert_eq!(sandbox.contents(""), before);
}

#[test]
fn long_runs_of_zeros_become_holes() {
    let sandbox = Sandbox::new();
    let content = [noise(100), vec![0; 6 << 20], noise(5000), vec![0; 6 << 20]].concat();
    sandbox.write("d/a", &content);
    sandbox.ok("dcd d; dcd d/a -o a.dcd; dcd -1 --format gzip d/a -o a.gz; truncate -s 1M probe");
    let space = |name| sandbox.metadata(name).blocks() * 512;
    for (script, name, has_holes) in [
        ("dcd -d a.dcd", "a", true),
        ("dcd -d a.gz -o g", "g", true),
        ("dcd -d < a.dcd > b", "b", true),
        ("dcd -d d.dcd -o e", "e/a", true),
        ("dcd -d --no-sparse a.dcd -o c", "c", false),
        ("dcd -d --no-sparse d.dcd -o f", "f/a", false),
        // Skipping would misplace what is appended, and leave old bytes standing.
        ("dcd -d < a.dcd >> appended", "appended", false),
        ("tr '\\0' x < a > old; dcd -d < a.dcd 1<> old", "old", false),
    ] {
        sandbox.ok(script);
        assert!(sandbox.read(name) == content, "{script}");
        // Not every file system has holes.
        assert_eq!(space(name) < 256 << 10, has_holes && space("probe") == 0, "{script}");
    }
}
