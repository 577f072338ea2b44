//! Flags, help and wrong usage.

use dcd::{Algorithm, Level, Options};

use crate::sandbox::{Sandbox, noise, prose};

#[test]
fn every_algorithm_is_offered_and_round_trips_without_being_named_again() {
    let sandbox = Sandbox::new();
    let help = sandbox.ok("dcd compress --help");
    for content in [Vec::new(), prose(20_000)] {
        sandbox.write("a", &content);
        for algorithm in Algorithm::all() {
            assert!(help.text().contains(&format!("- {algorithm}:")));
            sandbox.ok(&format!("dcd compress -f -a {algorithm} a; rm a; dcd decompress a.dcd"));
            assert_eq!(sandbox.read("a"), content);
            assert_eq!(
                sandbox.read("a.dcd"),
                dcd::compress(&content, Options::new().algorithm(algorithm))
            );
        }
    }
}

#[test]
fn levels_reach_the_codecs_and_the_last_one_counts() {
    let (sandbox, content) = (Sandbox::new(), prose(30_000));
    sandbox.write("a", &content);
    let named = [("", 3), ("--fast", 1), ("--best", 9), ("-9 -2", 2), ("-2 -2 --best", 9)];
    let numbered = (1..=9).map(|number| (format!("-{number}"), number));
    for (flags, number) in numbered.chain(named.map(|(flags, number)| (flags.into(), number))) {
        let expected = dcd::compress(&content, Options::new().level(Level::new(number).unwrap()));
        assert!(sandbox.ok(&format!("dcd compress {flags} -c a")).stdout == expected, "{flags}");
        assert!(sandbox.ok(&format!("dcd {flags} < a")).stdout == expected, "{flags}");
    }
}

#[test]
fn threads_memory_and_simd_level_never_change_the_bytes() {
    let sandbox = Sandbox::new();
    sandbox.write("a", prose(3 << 20));
    sandbox.ok("dcd compress -a huffman a");
    for flags in ["-T1", "-T 0", "--threads 5", "-T 99999", "--memory 1", "--memory 1.5GiB"] {
        sandbox.ok(&format!("cat a | dcd compress -a huffman {flags} | cmp - a.dcd"));
        sandbox.ok(&format!("dcd decompress {flags} -c a.dcd | cmp - a"));
    }
    sandbox.ok("DCD_SIMD=scalar dcd -a huffman < a | cmp - a.dcd");
}

#[test]
fn wrong_usage_exits_with_2_and_writes_nothing() {
    let sandbox = Sandbox::with(&["a", "b", "d/x", "d/y"]);
    for (script, words) in [
        ("dcd compres a", "similar subcommand"),
        ("dcd --salvage a", "need -d"),
        ("dcd -zt a", "cannot be used with"),
        ("dcd --format gzip -a bwt a", "takes auto, huffman or rle"),
        ("dcd --format gzip --long a", "has no --long"),
        ("dcd --long=27 a", "from 1M to 2G"),
        ("dcd --long=3G a", "from 1M to 2G"),
        ("dcd --exclude '[' d", "unclosed character class"),
        ("dcd --output-dir out < a", "has no name"),
        ("dcd -d --range 5 a", "START:LENGTH"),
        ("dcd -d --range 0:5 --rm a", "cannot be used with"),
        ("dcd -d --only x --rm a", "cannot be used with"),
        ("dcd -dc --only x a", "--only restores into a folder"),
        ("dcd compress --nonsense a", "--nonsense"),
        ("dcd compress -a hufman a", "'huffman'"),
        ("dcd compress -0 a", "-0"),
        ("dcd compress -T many a", "many"),
        ("dcd compress --memory lots a", "such as 512M"),
        ("dcd compress --flush-timeout soon", "soon"),
        ("dcd compress -c -o out a", "cannot be used with"),
        ("dcd compress -o out a b", "several inputs"),
        ("dcd compress -o out -r d", "several inputs"),
        ("dcd compress -c a d", "a folder only on its own"),
        ("dcd decompress -o out a b", "several inputs"),
        ("dcd decompress -t --rm a", "cannot be used with"),
        ("DCD_SIMD=mmx dcd compress a", "DCD_SIMD is \"mmx\""),
    ] {
        sandbox.says(2, script, words);
    }
    assert_eq!(sandbox.names(), ["a", "b", "d"]);
}

#[test]
fn a_quoted_argument_cannot_drive_the_terminal() {
    let sandbox = Sandbox::new();
    for arguments in ["'--\x1b]0;x\x07\r'", "compress '--\x1b]0;x\x07\r'", "-a '\x1b]0;x\x07\r'"] {
        let stderr = sandbox.exits(2, &format!("CLICOLOR_FORCE=1 dcd {arguments}")).stderr;
        assert!(
            stderr.contains("\\x1b]0;x\\x07\\r") && !stderr.contains(['\x07', '\r']),
            "{stderr}"
        );
    }
}

#[test]
fn only_verbose_speaks_in_a_script_and_names_the_real_codecs() {
    let sandbox = Sandbox::new();
    sandbox.write("a", [7; 2048]);
    sandbox.write("noise", noise(2048));
    let stderr = sandbox.exits(0, "dcd compress -v -a rle a").stderr;
    let len = sandbox.read("a.dcd").len();
    let ratio = format!("({:.1}%)", len as f64 / 20.48);
    assert_eq!(stderr, format!("a: 2.00 KiB -> {len} B {ratio}, a.dcd [rle: 1 block]\n"));
    let stderr = sandbox.exits(0, "dcd decompress -tv a.dcd").stderr;
    assert_eq!(stderr, format!("a.dcd: {len} B -> 2.00 KiB {ratio}, OK [rle: 1 block]\n"));
    let fallback = "[stored: 1 block]; -a rle does not suit this input, and fell back to stored";
    sandbox.says(0, "dcd compress -v -a rle noise", fallback);
    sandbox.ok("dcd compress -f -a rle noise; dcd compress -f -v -q a; dcd compress -q a.dcd");
}

#[test]
fn verbose_says_that_image_fell_back_on_what_is_no_image() {
    let sandbox = Sandbox::new();
    sandbox.write("a", "no picture ".repeat(100));
    sandbox.says(
        0,
        "dcd compress -v -a image a",
        "-a image does not suit this input, and fell back to lz",
    );
}

#[test]
fn listing_a_file_gives_sizes_ratio_and_algorithms() {
    let sandbox = Sandbox::new();
    sandbox.write("a", [7; 1000]);
    let listing = sandbox.ok(": > b; dcd compress -a rle a b; dcd decompress -l a.dcd b.dcd");
    let rows: Vec<Vec<_>> =
        listing.text().lines().map(|it| it.split_whitespace().collect()).collect();
    let len = sandbox.read("a.dcd").len();
    assert_eq!(
        rows,
        [
            ["compressed", "original", "ratio", "algorithms", "name"],
            [&len.to_string(), "1000", &format!("{:.1}%", len as f64 / 10.0), "rle", "a.dcd"],
            ["11", "0", "-", "-", "b.dcd"],
        ]
    );
}

#[test]
fn every_help_ends_with_examples_and_is_in_the_manual() {
    let sandbox = Sandbox::new();
    let (top, manual) = (sandbox.ok("dcd --help"), sandbox.ok("dcd --generate man"));
    let listed = top.text().split_once("Commands:\n").unwrap().1.lines();
    let names = listed.map_while(|line| line.split_whitespace().next()).filter(|it| *it != "help");
    let names: Vec<_> = names.collect();
    assert!(names.starts_with(&["compress", "decompress"]));
    for name in names {
        for flag in ["-h", "--help"] {
            let help = sandbox.ok(&format!("dcd {name} {flag}"));
            let examples = help.text().split_once("\nExamples:\n").unwrap().1;
            assert!(examples.contains(&format!("dcd {name}")), "{examples}");
            assert!(!examples.trim_end().contains("\n\n"), "{examples}");
        }
        assert!(manual.text().contains(&format!(".SH \"DCD {}\"", name.to_uppercase())));
    }
    assert!(manual.text().contains(".TH dcd 1") && manual.text().contains("\\-\\-rm"));
}

#[test]
fn completions_know_the_flags() {
    for (shell, mark) in [
        ("bash", "complete -F"),
        ("zsh", "#compdef dcd"),
        ("fish", "complete -c dcd"),
        ("powershell", "Register-ArgumentCompleter"),
    ] {
        let script = Sandbox::new().ok(&format!("dcd --generate {shell}"));
        assert!(script.text().contains(mark) && script.text().contains("flush-timeout"), "{shell}");
    }
}
