//! gzip's format, both ways.

use crate::sandbox::{Sandbox, content_of, noise, prose};

/// `abc`, in a member with every optional field: extra data, the name `../x`, a comment and a
/// checksum of the header.
fn member_with_every_field() -> Vec<u8> {
    let header = b"\x1f\x8b\x08\x1f\x01\x02\x03\x04\x00\x03\x04\0AB\0\0../x\0comment\0";
    let [header_sum, sum] = [&header[..], b"abc"].map(|it| crc32fast::hash(it).to_le_bytes());
    [header, &header_sum[..2], b"\x01\x03\0\xfc\xffabc", &sum, &[3, 0, 0, 0]].concat()
}

#[test]
fn the_real_gzip_reads_what_dcd_writes_and_the_reverse() {
    let sandbox = Sandbox::new();
    if !sandbox.has("gzip") {
        return;
    }
    for content in [Vec::new(), [prose(1 << 20), noise(200_000), vec![0; 300_000]].concat()] {
        sandbox.write("a", content);
        for flags in ["", "-1", "-a huffman", "-a rle", "--flush-timeout 0"] {
            sandbox.ok(&format!("cat a | dcd --format gzip {flags} > b; gzip -dc b > c; cmp a c"));
        }
        sandbox.ok("gzip -1c a > b.gz; cat b.gz b.gz | dcd -d > c; cat a a | cmp - c");
        sandbox.ok("dcd -dc b.gz | dcd > new.dcd; dcd -dc new.dcd | cmp - a");
    }
}

#[test]
fn the_bytes_depend_on_the_level_which_is_6_but_not_on_the_threads() {
    let sandbox = Sandbox::new();
    sandbox.write("a", prose(1 << 20));
    let written = |flags| sandbox.ok(&format!("dcd compress --format gzip -c {flags} a")).stdout;
    let usual = written("-T1");
    assert!(written("-6 -T3") == usual && written("-3") != usual);
}

#[test]
fn names_and_safety_are_as_for_dcd() {
    let sandbox = Sandbox::with(&["a", "d/b"]);
    sandbox.ok("chmod 640 a; dcd compress --format gzip --rm a d; cp d.tar.gz e.tgz");
    assert_eq!(sandbox.names(), ["a.gz", "d.tar.gz", "e.tgz"]);
    sandbox.says(0, "dcd --format gzip a.gz", "a.gz: skipped: it already ends in .gz");
    sandbox.ok("dcd -t *gz; dcd -d --rm d.tar.gz e.tgz; dcd decompress a.gz; cmp d.tar e.tar");
    assert_eq!(sandbox.names(), ["a", "a.gz", "d.tar", "e.tar"]);
    assert_eq!((sandbox.read("a"), sandbox.mode("a")), (content_of("a"), 0o640));
    assert_eq!(sandbox.ok("tar -xOf e.tar d/b").stdout, content_of("d/b"));
    sandbox.refuses("dcd -d a.gz", "a: already exists");
}

#[test]
fn it_is_known_by_content_and_named_by_its_file() {
    let sandbox = Sandbox::new();
    let member = member_with_every_field();
    sandbox.write("in/a.dcd", [&member[..], &member, &[0; 600]].concat());
    sandbox.ok("dcd -d in/a.dcd");
    assert_eq!((sandbox.names(), sandbox.read("in/a")), (vec!["in".to_owned()], b"abcabc".into()));
    let listing = sandbox.ok("dcd -l in/a.dcd");
    let row: Vec<_> = listing.text().lines().nth(1).unwrap().split_whitespace().collect();
    assert_eq!([row[1], row[3]], ["6", "gzip"]);
}

#[test]
fn damage_leaves_nothing() {
    let (sandbox, member) = (Sandbox::new(), member_with_every_field());
    let mut changed = member.clone();
    *changed.iter_mut().nth_back(8).unwrap() ^= 1;
    for (bytes, words) in [
        (&changed[..], "a.gz: damaged"),
        (&member[..member.len() - 1], "a.gz: truncated"),
        (&[&member[..], b"more"].concat(), "a.gz: trailing bytes"),
    ] {
        sandbox.write("a.gz", bytes);
        for flags in ["-d --rm", "-t", "-l"] {
            sandbox.refuses(&format!("dcd {flags} a.gz"), words);
        }
        assert!(!sandbox.exits(1, "dcd -t a.gz").stderr.contains("--salvage"));
    }
}

#[test]
fn recursion_takes_gzip_files_only_when_told() {
    let sandbox = Sandbox::with(&["d/a", "d/b"]);
    let after = |script: &str| sandbox.ok(&format!("{script}; echo d/*")).text().to_owned();
    sandbox.ok("dcd --rm d/a; dcd --rm --format gzip d/b");
    assert_eq!(after("dcd -dr --rm d"), "d/a d/b.gz\n");
    assert_eq!(after("dcd decompress -r --rm --format gzip d"), "d/a d/b\n");
    assert_eq!(after("dcd -r --rm --format gzip d; dcd -r --rm d"), "d/a.gz.dcd d/b.gz.dcd\n");
}
