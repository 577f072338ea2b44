//! Systems that let dcd down: disks that fail, file systems without links, no threads, no memory.

#![cfg(all(target_os = "linux", target_env = "gnu"))]

use std::sync::LazyLock;

use crate::sandbox::{Sandbox, content_of, noise};

/// The start of a command that runs dcd with one of the faults in `faults.c`.
fn dcd_with(fault: &str) -> String {
    static LIBRARY: LazyLock<String> = LazyLock::new(|| {
        let library = format!("{}/faults.so", env!("CARGO_TARGET_TMPDIR"));
        let sandbox = Sandbox::new();
        sandbox.write("faults.c", include_str!("faults.c"));
        sandbox.exits(0, &format!("cc -shared -fPIC faults.c -ldl -o f.so; mv f.so '{library}'"));
        library
    });
    format!("FAULT={fault} LD_PRELOAD='{}' dcd", *LIBRARY)
}

/// What has not reached the disk would be lost in a power cut, so it must not have the name yet.
#[test]
fn nothing_gets_its_name_before_it_is_on_the_disk() {
    let sandbox = Sandbox::with(&["a", "d/b"]);
    sandbox.ok("dcd a d; echo old > a; echo old > d/b");
    let (dcd, before) = (dcd_with("disk"), sandbox.contents(""));
    for arguments in ["-f a", "-f d", "a -o new", "-df a.dcd", "-df d.dcd", "-d d.dcd -o new"] {
        sandbox.refuses(&format!("{dcd} {arguments}"), "Input/output error");
        sandbox.refuses(&format!("{dcd} --no-sync --rm {arguments}"), "Input/output error");
        assert_eq!(sandbox.contents(""), before, "{arguments}");
    }
    sandbox.ok(&format!("{dcd} -df --no-sync a.dcd d.dcd"));
    assert_eq!([sandbox.read("a"), sandbox.read("d/b")], ["a", "d/b"].map(content_of));
}

#[test]
fn sources_go_where_a_folder_cannot_be_synced() {
    let (sandbox, dcd) = (Sandbox::with(&["a", "d/b"]), dcd_with("folder-sync"));
    sandbox.ok(&format!("{dcd} --rm a d"));
    assert_eq!(sandbox.names(), ["a.dcd", "d.dcd"]);
    sandbox.ok(&format!("{dcd} -d --rm a.dcd d.dcd"));
    assert_eq!(sandbox.names(), ["a", "d"]);
}

#[test]
fn an_error_from_closing_standard_output_counts() {
    let (sandbox, dcd) = (Sandbox::with(&["a", "d/b", "out"]), dcd_with("close"));
    sandbox.ok("dcd a d");
    for arguments in [
        "< a",
        "-c d",
        "a -o /dev/stdout",
        "-dc a.dcd",
        "-l a.dcd",
        "-l d.dcd",
        "--generate man",
        "stats -a rle a",
        "explain --text abc",
    ] {
        sandbox.refuses(&format!("{dcd} {arguments} > out"), "stdout: cannot write: Disk quota");
    }
}

#[test]
fn where_links_cannot_be_made_the_rest_is_restored_and_the_archive_stays() {
    let sandbox = Sandbox::with(&["d/a", "d/z"]);
    sandbox.ok("ln d/a d/hard; ln -s a d/soft; dcd --rm d");
    let stderr = sandbox.exits(1, &format!("{} -d --rm d.dcd", dcd_with("links"))).stderr;
    for link in ["hard", "soft"] {
        assert!(stderr.contains(&format!("d: {link}: cannot make the link to a")), "{stderr}");
    }
    assert_eq!(sandbox.ok("echo * d/*").text(), "d d.dcd d/a d/z\n");
    assert_eq!(sandbox.read("d/z"), content_of("d/z"));
}

#[test]
fn everything_works_when_no_thread_can_start() {
    let (sandbox, dcd) = (Sandbox::with(&["a", "b"]), dcd_with("threads"));
    (0..1100).for_each(|number| sandbox.write(format!("d/{number}"), "x"));
    sandbox.write("d/big", noise(3 << 20));
    let before = sandbox.contents("");
    sandbox.ok(&format!("{dcd} -T4 -a huffman --rm a b d; {dcd} -T4 -t a.dcd b.dcd d.dcd"));
    assert_eq!(sandbox.ok(&format!("{dcd} -T4 -l d.dcd")).text().lines().count(), 1102);
    sandbox.ok(&format!("{dcd} -T4 -d --rm a.dcd b.dcd d.dcd"));
    assert!(sandbox.contents("") == before);
}

#[test]
fn an_allocation_that_aborts_ends_in_a_message_and_leaves_nothing() {
    let sandbox = Sandbox::with(&["d/a"]);
    sandbox.ok("dcd --rm d");
    for limit in ["-v", "-d"] {
        let script = format!("ulimit {limit} 1000000; {} -d d.dcd", dcd_with("vec"));
        sandbox.refuses(&script, "dcd: error: out of memory\n");
    }
}
