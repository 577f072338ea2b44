//! The names, modes and safety of output files.

use std::fs::File;
use std::io::Write;
use std::os::unix::fs::{FileTypeExt, MetadataExt};
use std::time::{Duration, UNIX_EPOCH};

use crate::sandbox::{NOBODY, Sandbox, assert_fails, content_of, noise, prose};

#[test]
fn sources_are_kept() {
    let sandbox = Sandbox::with(&["a", "b", "c"]);
    sandbox.ok("dcd compress a; dcd compress -k b; dcd compress --rm --keep c; dcd decompress -k a.dcd -o d");
    assert_eq!(sandbox.names(), ["a", "a.dcd", "b", "b.dcd", "c", "c.dcd", "d"]);
    assert_eq!(sandbox.read("d"), content_of("a"));
}

#[test]
fn an_existing_output_needs_force() {
    let sandbox = Sandbox::with(&["a", "a.dcd", "d/x"]);
    sandbox.refuses("dcd compress a", "a.dcd: already exists\n  hint: use -f");
    assert_eq!(sandbox.read("a.dcd"), content_of("a.dcd"));
    sandbox.ok("dcd compress -f a; echo newer > a; ln -s nowhere dangling");
    sandbox.refuses("dcd decompress a.dcd", "a: already exists");
    sandbox.refuses("dcd decompress a.dcd -o dangling", "dangling: already exists");
    sandbox.refuses("dcd decompress a.dcd -f -o d", "d: is a folder");
    sandbox.refuses("dcd decompress a.dcd -o no/such", "no/such: cannot create");
    sandbox.ok("dcd decompress --force a.dcd");
    assert_eq!(sandbox.read("a"), content_of("a"));
    assert_eq!(sandbox.names(), ["a", "a.dcd", "d", "dangling"]);
}

#[test]
fn force_replaces_a_link_and_not_what_it_leads_to() {
    let sandbox = Sandbox::with(&["a", "b", "victim"]);
    sandbox.ok(
        "ln -s victim a.dcd; ln victim b.dcd; dcd compress -f a b; dcd decompress -t a.dcd b.dcd",
    );
    assert_eq!(sandbox.read("victim"), content_of("victim"));
}

#[test]
fn a_name_that_is_taken_during_the_work_is_not_overwritten() {
    let sandbox = Sandbox::new();
    let child = sandbox.spawn("exec dcd compress -o out");
    sandbox.await_temporary();
    sandbox.write("out", "came first");
    assert_fails(child, "out: already exists");
    assert_eq!(sandbox.read("out"), b"came first");
    assert_eq!(sandbox.names(), ["out"]);
}

#[test]
fn a_folder_that_takes_the_name_during_the_work_survives_force() {
    let sandbox = Sandbox::with(&["out"]);
    let child = sandbox.spawn("exec dcd compress -f -o out");
    sandbox.await_temporary();
    sandbox.ok("rm out; mkdir out; echo kept > out/a");
    assert_fails(child, "out: ");
    assert_eq!(sandbox.read("out/a"), b"kept\n");
    assert_eq!(sandbox.names(), ["out"]);
}

#[test]
fn the_input_is_never_the_output() {
    let sandbox = Sandbox::with(&["a"]);
    sandbox.ok("dcd compress a -o z; ln a hard; ln -s a soft; ln -s a a.dcd; ln z z.dcd");
    for arguments in [
        "compress a -o a",
        "compress a -o ../work/./a",
        "compress a -o hard",
        "compress a -o soft",
        "compress soft -o a",
        "compress --rm a",
        "compress -o a < a",
        "compress -c a >> a",
        "compress a -o /dev/stdout >> a",
        "decompress z.dcd",
    ] {
        sandbox.refuses(&format!("dcd {arguments} -f"), "input and output are the same file");
    }
    assert_eq!(sandbox.read("a"), content_of("a"));
}

#[test]
fn mode_and_nanosecond_time_carry_over_both_ways() {
    let sandbox = Sandbox::with(&["a"]);
    let time = UNIX_EPOCH + Duration::new(1_234_567_890, 123_456_789);
    File::open(sandbox.path("a")).unwrap().set_modified(time).unwrap();
    for mode in [0o400, 0o640, 0o777, 0o4755] {
        sandbox.ok(&format!("chmod {mode:o} a; dcd compress -f a; dcd decompress -f a.dcd -o b"));
        for name in ["a.dcd", "b"] {
            assert_eq!(sandbox.mode(name), mode);
            assert_eq!(sandbox.metadata(name).modified().unwrap(), time);
        }
    }
}

/// Only root can make files that belong to someone else.
#[test]
fn the_owner_carries_over_where_permitted_and_a_stand_in_gains_nothing() {
    let sandbox = Sandbox::with(&["d/a"]).unprivileged();
    let owner = |name| (sandbox.metadata(name).uid(), sandbox.metadata(name).gid());
    if !nix::unistd::geteuid().is_root() {
        sandbox.ok("dcd compress d/a");
        return assert_eq!(owner("d/a.dcd"), owner("d/a"));
    }
    let as_root = Sandbox::new();
    let enter = format!("cd '{}'", sandbox.path("").display());
    as_root.ok(&format!(
        "{enter}; chown 12:34 d/a; chmod 6774 d/a; dcd compress d; dcd decompress d.dcd -o e"
    ));
    as_root.ok(&format!("{enter}; dcd compress d/a -o by_root"));
    assert_eq!([owner("by_root"), owner("e/a")], [(12, 34); 2]);
    assert_eq!([sandbox.mode("by_root"), sandbox.mode("e/a")], [0o6774; 2]);
    sandbox.ok("dcd compress d/a -o by_user");
    assert_eq!((owner("by_user"), sandbox.mode("by_user")), ((NOBODY, NOBODY), 0o744));
}

#[test]
fn a_private_file_is_private_while_it_is_written() {
    let sandbox = Sandbox::new();
    sandbox.write("a", prose(2 << 20));
    let check = |temporary: &str| assert_eq!(sandbox.mode(temporary), 0o600);
    for arguments in ["compress -f -T1 -a adaptive a", "decompress -f -T1 a.dcd"] {
        assert!(sandbox.pause("chmod 600 a", arguments, check).wait().unwrap().success());
    }
}

#[test]
fn an_output_takes_no_more_space_than_it_needs() {
    let sandbox = Sandbox::new();
    sandbox.write("a", noise(4 << 20));
    sandbox.ok("dcd compress -a rle a; dcd decompress a.dcd -o b; cmp a b");
    for name in ["a.dcd", "b"] {
        assert!(sandbox.metadata(name).blocks() * 512 < (4 << 20) + (256 << 10), "{name}");
    }
}

#[test]
fn output_from_stdin_gets_the_umasks_mode() {
    let sandbox = Sandbox::with(&["a"]);
    sandbox.ok("chmod 600 a; umask 002; dcd compress -o b < a; umask 027; dcd decompress -o c < b");
    assert_eq!([sandbox.mode("b"), sandbox.mode("c")], [0o664, 0o640]);
}

#[test]
fn what_is_not_a_regular_file_is_written_in_place() {
    let sandbox = Sandbox::with(&["a"]);
    sandbox
        .ok("mkfifo pipe; ln -s /dev/null sink; dcd compress a -o sink; dcd compress -f a -o sink");
    sandbox.ok("dcd -d < pipe > b & dcd compress -f a -o pipe; wait; cmp a b");
    sandbox.ok("dcd compress a -o /dev/fd/3 3> c; dcd decompress c -o - | cmp - a");
    assert!(
        sandbox.metadata("pipe").file_type().is_fifo() && sandbox.metadata("sink").is_symlink()
    );
}

#[test]
fn dev_stdout_is_standard_output() {
    let sandbox = Sandbox::with(&["a", "b"]);
    sandbox.ok("(echo before; dcd -c a b; echo after) > expected");
    for name in ["/dev/stdout", "/dev/fd/1"] {
        sandbox.ok(&format!("(echo before; dcd -o {name} a b; echo after) > c; cmp c expected"));
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_file_that_a_descriptor_only_leads_to_is_protected_like_any_other() {
    let sandbox = Sandbox::with(&["a", "d/out"]);
    sandbox.refuses("dcd a -o /dev/fd/3/out 3< d", "already exists");
    sandbox.refuses("dcd a -o /dev/fd/3 3< d/out", "Bad file descriptor");
    assert_eq!(sandbox.read("d/out"), content_of("d/out"));
    sandbox.ok("dcd -f a -o /dev/fd/3/out 3< d; dcd -dc d/out | cmp - a");
    sandbox.ok("dcd d; dcd -d d.dcd -o /dev/fd/3/copy 3< d; cmp d/out d/copy/out");
}

#[test]
fn odd_names_work_and_print_safely() {
    use std::{ffi::OsStr, os::unix::ffi::OsStrExt};
    let names: &[(&[u8], &str)] = &[
        (b"with space", "with space"),
        (b"-", "-"),
        (b"\x1b[31m\nred", "\\x1b[31m\\nred"),
        ("caf\u{e9}\u{9b}\u{202e}".as_bytes(), "caf\u{e9}\\u{9b}\\u{202e}"),
        #[cfg(target_os = "linux")]
        (b"\xff\xfe", "\\xff\\xfe"),
    ];
    for &(name, shown) in names {
        let (sandbox, name) = (Sandbox::new(), OsStr::from_bytes(name));
        File::create(sandbox.path(name)).unwrap().write_all(b"content").unwrap();
        sandbox.says(0, "dcd compress -v --rm ./*", &format!("./{shown}.dcd"));
        sandbox.ok("dcd decompress -- *.dcd");
        sandbox.refuses("dcd decompress ./*.dcd", &format!("./{shown}: already exists"));
        assert_eq!(sandbox.read(name), b"content");
    }
}

#[test]
fn a_name_needs_room_for_the_suffix_and_no_more() {
    let (fits, too_long) = ("a".repeat(251), "b".repeat(252));
    let sandbox = Sandbox::with(&[&fits, &too_long]);
    sandbox.ok("dcd compress --rm a*; dcd decompress a*");
    sandbox.refuses(
        "dcd compress b*",
        "the name is too long for the file system\n  hint: choose another with -o",
    );
}

#[test]
fn the_suffix_decides_what_is_skipped_and_what_needs_a_name() {
    let sandbox = Sandbox::with(&["a"]);
    sandbox.says(
        0,
        "dcd compress a; dcd compress a.dcd",
        "a.dcd: skipped: it already ends in .dcd",
    );
    assert_eq!(sandbox.names(), ["a", "a.dcd"]);
    for name in ["plain", ".dcd", "..dcd", "...dcd"] {
        sandbox.ok(&format!("cp a.dcd {name}; dcd decompress -c {name} | cmp - a"));
        sandbox.refuses(&format!("dcd decompress -f {name}"), "with -o, or use -c");
    }
}
