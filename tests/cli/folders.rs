//! Folders as archives.

use std::fs::File;
use std::os::unix::net::UnixListener;
use std::time::{Duration, UNIX_EPOCH};

use crate::sandbox::{Sandbox, content_of, noise};

/// A folder `d` with one of everything.
fn varied() -> Sandbox {
    let long = format!("d/{}/{}", "long ".repeat(30), "n".repeat(255));
    let exactly_100 = format!("d/{}", "h".repeat(98));
    let sandbox = Sandbox::with(&[
        "d/a",
        "d/old",
        "d/whole",
        "d/locked/in/b",
        "d/new\nline",
        &long,
        &exactly_100,
    ]);
    sandbox.write("d/big", noise(600_000));
    sandbox.write("d/empty", "");
    for (name, time) in [
        ("d/old", UNIX_EPOCH - Duration::from_millis(1250)),
        ("d/whole", UNIX_EPOCH + Duration::from_secs(77)),
    ] {
        File::open(sandbox.path(name)).unwrap().set_modified(time).unwrap();
    }
    let sandbox = sandbox.unprivileged();
    sandbox
        .ok(&format!("ln '{long}' d/twin; ln -s '../{long}' d/far; ln -s /no//where/. d/dangling"));
    sandbox.ok("mkdir d/void; ln -s locked d/near; chmod 751 d/a; chmod 1777 d/void; chmod -R a-w d/locked");
    #[cfg(target_os = "linux")]
    sandbox.ok("echo odd > \"d/$(printf '\\377')\"");
    sandbox
}

#[test]
fn everything_comes_back_with_any_algorithm() {
    let sandbox = varied();
    sandbox.ok("chmod 550 d");
    let before = sandbox.tree("d");
    for algorithm in ["auto", "rle", "huffman"] {
        sandbox.ok(&format!(
            "dcd compress -f -a {algorithm} d/; umask 077; dcd decompress d.dcd -o {algorithm}/"
        ));
        assert_eq!(sandbox.tree(algorithm), before);
    }
    sandbox.ok("dcd compress -f --rm d; test ! -e d; dcd decompress --rm d.dcd");
    assert_eq!(sandbox.tree("d"), before);
    assert_eq!(sandbox.names(), ["auto", "d", "huffman", "rle"]);
}

#[cfg(target_os = "linux")]
#[test]
fn tar_makes_the_same_folder_of_the_plain_stream() {
    let sandbox = varied();
    sandbox.ok(
        "dcd compress d; mkdir x; dcd decompress -c d.dcd | tar -xp --warning=no-timestamp -C x",
    );
    assert_eq!(sandbox.tree("x/d"), sandbox.tree("d"));
}

#[test]
fn many_small_files_come_back_on_any_number_of_threads() {
    let sandbox = Sandbox::new();
    (0..1600).for_each(|number| sandbox.write(format!("d/{}/{number}", number % 3), noise(number)));
    sandbox.ok("ln d/2/2 d/2/twin; dcd compress d");
    for threads in ["1", "8"] {
        sandbox.ok(&format!("dcd decompress -T{threads} d.dcd -o {threads}"));
        assert!(sandbox.tree(threads) == sandbox.tree("d"));
    }
}

#[test]
fn an_archive_passes_through_pipes() {
    let sandbox = Sandbox::with(&["d/a"]);
    sandbox.ok("dcd compress -c d | dcd decompress -o e; mkdir void; dcd compress --rm void; dcd decompress void.dcd");
    assert_eq!((sandbox.tree("e"), sandbox.tree("void").len()), (sandbox.tree("d"), 1));
}

#[test]
fn the_listing_is_sorted_and_safe() {
    let sandbox = Sandbox::new();
    sandbox.ok(
        "mkdir -p d/b; echo 1234 > d/c; : > 'd/b/\x1b'; ln -s c d/a; ln d/c d/z; chmod 4750 d/c",
    );
    let listing = sandbox.ok("TZ=UTC find d -exec touch -h -t 200102030405 {} +; dcd compress d; dcd decompress -l d.dcd");
    let lines: Vec<_> =
        listing.text().lines().map(|line| line.replace("2001-02-03T04:05:00Z ", "")).collect();
    assert_eq!(lines[0], "drwxr-xr-x            0 d/");
    assert!(lines[1].starts_with('l') && lines[1].ends_with("0 d/a -> c"));
    assert_eq!(
        lines[2..],
        [
            "drwxr-xr-x            0 d/b/",
            "-rw-r--r--            0 d/b/\\x1b",
            "-rwsr-x---            5 d/c",
            "hrwsr-x---            0 d/z link to c",
        ]
    );
}

#[test]
fn a_users_own_tar_comes_back_as_a_file() {
    let sandbox = Sandbox::with(&["d/a"]);
    sandbox.ok("tar -cf x.tar d; cp x.tar copy; dcd compress --rm x.tar; dcd decompress x.tar.dcd; cmp x.tar copy");
}

#[test]
fn special_files_are_skipped_and_then_nothing_is_removed() {
    let sandbox = Sandbox::with(&["d/a"]);
    UnixListener::bind(sandbox.path("d/socket")).unwrap();
    sandbox.says(0, "mkfifo d/pipe; dcd compress d", "d/socket: skipped");
    sandbox.says(1, "dcd compress -f --rm d", "d: not removed");
    assert_eq!(
        sandbox.ok("dcd decompress d.dcd -o e; echo d/* e/*").text(),
        "d/a d/pipe d/socket e/a\n"
    );
}

#[test]
fn an_unreadable_entry_fails_the_archive() {
    let sandbox = Sandbox::with(&["d/a", "d/e/b"]).unprivileged();
    sandbox.refuses("chmod 0 d/e; dcd compress --rm d", "d/e: Permission denied");
    sandbox.refuses("chmod 0 d/a; dcd compress --rm d", "d/a: Permission denied");
}

#[test]
fn an_archive_inside_its_own_folder_leaves_itself_out() {
    let sandbox = Sandbox::with(&["d/a"]);
    let entries = || sandbox.ok("dcd decompress -c d/d.dcd | tar -t | xargs").text().to_owned();
    for script in
        ["dcd compress d -o d/d.dcd", "cd d; dcd compress -f .", "dcd compress -c d > d/d.dcd"]
    {
        sandbox.ok(script);
        assert_eq!(entries(), "d/ d/a\n");
    }
    sandbox.says(
        1,
        "ln d/d.dcd d/kept; dcd compress -f --rm d -o d/d.dcd",
        "the archive is inside it",
    );
    assert_eq!((entries().as_str(), sandbox.read("d/a")), ("d/ d/a d/kept\n", content_of("d/a")));
}

#[test]
fn nothing_appears_until_all_has_verified() {
    let sandbox = Sandbox::with(&["d/a"]);
    sandbox.write("d/big", noise(2 << 20));
    let mut archive = sandbox.ok("dcd compress -c -a huffman d").stdout;
    sandbox.write("cut.dcd", &archive[..archive.len() - 1]);
    *archive.last_mut().unwrap() ^= 1;
    sandbox.write("damaged.dcd", archive);
    sandbox.write("d/a", "newer");
    for (name, words) in [("cut.dcd", "truncated"), ("damaged.dcd", "damaged")] {
        for flags in ["", "-t", "-l", "-f -o d"] {
            sandbox.refuses(&format!("dcd decompress {name} {flags}"), &format!("{name}: {words}"));
        }
    }
    assert_eq!((sandbox.read("d/a"), sandbox.tree("d").len()), (b"newer".into(), 3));
}

#[test]
fn force_restores_into_a_folder_and_keeps_what_is_unrelated() {
    let sandbox = varied();
    sandbox.ok(
        "dcd compress d; chmod 700 d; echo mine > d/void/mine; echo newer > d/a; rm -r d/long*",
    );
    sandbox.ok("dcd decompress d.dcd -o fresh; ln -sf ../d.dcd d/whole; chmod a-w d");
    sandbox.refuses("dcd decompress d.dcd", "d: already exists");
    sandbox.ok("dcd decompress -f d.dcd; dcd decompress -t d.dcd");
    let (mut merged, fresh) = (sandbox.tree("d"), sandbox.tree("fresh"));
    assert!(merged.remove(std::path::Path::new("void/mine")).is_some());
    assert!(merged.iter().skip(1).eq(fresh.iter().skip(1)), "{merged:#?}");
    assert_eq!(sandbox.mode("d"), 0o500);
}

#[test]
fn force_changes_nothing_if_something_is_in_the_way() {
    let sandbox = Sandbox::with(&["d/a", "d/e/b", "d/x.dcd", "outside/b"]);
    sandbox.ok("dcd compress d");
    for (obstacle, words) in [
        ("mkdir x/a; echo mine > x/a/mine", "x: a: something of another kind is in the way"),
        ("echo mine > x/e", "x: e: something of another kind"),
        ("ln -s ../outside x/e", "x: e: something of another kind"),
        ("ln d.dcd x/x.dcd", "it is the archive itself"),
        ("rmdir x; echo mine > x", "is not a folder"),
        ("rmdir x; ln -s outside x", "is not a folder"),
    ] {
        sandbox.ok(&format!("rm -rf x; mkdir x; {obstacle}"));
        let state =
            || (sandbox.tree("x").into_iter().skip(1).collect::<Vec<_>>(), sandbox.tree("outside"));
        let before = state();
        sandbox.refuses("dcd decompress -f d.dcd -o x", words);
        assert_eq!(state(), before);
    }
}

#[test]
fn what_is_joined_to_a_folder_is_never_dropped() {
    let sandbox = Sandbox::with(&["a", "d/b", "e/c"]);
    sandbox.ok("head -c 512 /dev/zero > zeros; dcd compress a zeros d e");
    for second in ["a", "zeros", "e"] {
        sandbox.ok(&format!(
            "cat d.dcd {second}.dcd > j.dcd; dcd decompress -c d.dcd {second}.dcd > whole"
        ));
        sandbox.refuses("dcd decompress --rm j.dcd", "more data is joined to the folder's archive");
        sandbox.says(
            0,
            "dcd decompress -t j.dcd; dcd -d < j.dcd | cmp - whole",
            "only -c gives all",
        );
    }
    sandbox.says(0, "cat a.dcd d.dcd > j.dcd; dcd decompress j.dcd", "comes out as a tar stream");
    sandbox.ok("dcd decompress -c a.dcd d.dcd | cmp - j");
}
