//! Signals and full disks.

use std::io::Write;
use std::os::unix::process::ExitStatusExt;
use std::sync::Arc;

use dcd::internal::Content;
use nix::sys::signal::Signal::{self, SIGHUP, SIGINT, SIGKILL, SIGTERM};

use crate::sandbox::{Sandbox, eventually, frame, noise, prose, signal};

/// Sends `fatal` to a dcd that has written some output and waits for the rest of its input.
fn interrupt(sandbox: &Sandbox, subcommand: &str, input: &[u8], fatal: Signal) {
    if fatal != SIGKILL {
        // If the tests were started with it ignored, dcd would inherit that; a handler it does not.
        signal_hook::flag::register_conditional_default(fatal as i32, Arc::new(true.into()))
            .unwrap();
    }
    let mut child = sandbox.spawn(&format!("exec dcd {subcommand} -f -o out"));
    let mut stdin = child.stdin.take().unwrap();
    stdin.write_all(&input[..input.len() - 1]).unwrap();
    let temporary = sandbox.await_temporary();
    eventually(|| (sandbox.metadata(&temporary).len() > 0).then_some(()));
    signal(&child, fatal);
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.signal(), &output.stderr[..]), (Some(fatal as i32), &b""[..]));
}

#[test]
fn a_signal_leaves_no_new_file_and_the_old_one_as_it_was() {
    let (sandbox, content) = (Sandbox::new(), noise(2 << 20));
    sandbox.write("out", "old");
    for fatal in [SIGINT, SIGTERM, SIGHUP] {
        interrupt(&sandbox, "compress -a huffman", &content, fatal);
        interrupt(&sandbox, "decompress", &frame(Content::File, &content), fatal);
        assert_eq!(sandbox.names(), ["out"]);
        assert_eq!(sandbox.read("out"), b"old");
    }
}

#[test]
fn a_signal_during_extraction_leaves_no_folder() {
    let source = Sandbox::new();
    (0..2000).for_each(|number| source.write(format!("d/{}/{number}", number % 20), "x"));
    let (archive, sandbox) = (source.ok("dcd compress -c d").stdout, Sandbox::new());
    for fatal in [SIGINT, SIGTERM, SIGHUP] {
        interrupt(&sandbox, "decompress", &archive, fatal);
        assert_eq!(sandbox.names(), [""; 0]);
    }
}

#[test]
fn a_signal_leaves_only_whole_files_of_many() {
    let sandbox = Sandbox::new();
    let content = prose(2 << 20);
    sandbox.write("original", &content);
    let prepare = "rm -f *.dcd; for n in 0 1 2 3 4 5 6 7; do cp original $n; done";
    let terminate = |temporary: &str| {
        let pid = temporary.split('-').nth(1).unwrap();
        sandbox.ok(&format!("kill -TERM {pid}"));
    };
    let status = sandbox.pause(prepare, "compress -T4 -a adaptive --rm ?", terminate).wait();
    assert_eq!(status.unwrap().signal(), Some(SIGTERM as i32));
    assert_eq!(sandbox.temporaries().next(), None);
    sandbox.ok("dcd decompress -rf .");
    (0..8).for_each(|number| assert!(sandbox.read(number.to_string()) == content));
}

#[cfg(target_os = "linux")]
#[test]
fn every_signal_that_would_end_it_leaves_nothing() {
    use nix::libc::{SIGRTMAX, SIGRTMIN};
    use nix::sys::signal::Signal::*;
    let sandbox = Sandbox::new();
    let others =
        [SIGKILL, SIGSTOP, SIGTSTP, SIGTTIN, SIGTTOU, SIGCONT, SIGCHLD, SIGURG, SIGWINCH, SIGPIPE];
    // A shell may have started the tests with these ignored.
    let inherited = [SIGHUP, SIGINT, SIGQUIT];
    let named = Signal::iterator().filter(|it| !others.contains(it) && !inherited.contains(it));
    for number in named.map(|it| it as i32).chain([SIGRTMIN(), SIGRTMAX()]) {
        let mut child = sandbox.spawn("ulimit -c 0; exec dcd -o out");
        let _open = child.stdin.take();
        sandbox.await_temporary();
        sandbox.ok(&format!("kill -{number} {}", child.id()));
        assert_eq!(child.wait().unwrap().signal(), Some(number));
        assert_eq!(sandbox.names(), [""; 0], "{number}");
    }
}

/// As in a container. No signal ends process 1 by itself.
#[cfg(target_os = "linux")]
#[test]
fn as_process_1_it_exits_with_the_signals_code() {
    let (sandbox, unshare) = (Sandbox::new(), "unshare --map-root-user --pid --fork");
    if !sandbox.command(&format!("{unshare} true")).output().unwrap().status.success() {
        return eprintln!("skipped: it needs namespaces");
    }
    for output in ["-o out", "-c"] {
        let mut child = sandbox.spawn(&format!("exec {unshare} dcd -a rle {output} > /dev/null"));
        let mut stdin = child.stdin.take().unwrap();
        // More than a pipe holds, so dcd has started once this is written.
        stdin.write_all(&vec![0; 2 << 20]).unwrap();
        sandbox.ok(&format!("kill -TERM $(cat /proc/{0}/task/{0}/children)", child.id()));
        assert_eq!(child.wait().unwrap().code(), Some(128 + SIGTERM as i32));
        assert_eq!(sandbox.names(), [""; 0]);
    }
}

/// This file claims to be empty, and holds gigabytes.
#[cfg(target_os = "linux")]
#[test]
fn a_signal_does_not_wait_for_a_file_that_looks_small() {
    let (sandbox, endless) = (Sandbox::new(), "/proc/self/pagemap");
    if !std::path::Path::new(endless).exists() {
        return eprintln!("skipped: it needs {endless}");
    }
    let mut child = sandbox.spawn(&format!("exec dcd -a rle {endless} -o out"));
    sandbox.await_temporary();
    signal(&child, SIGTERM);
    assert_eq!(child.wait().unwrap().signal(), Some(SIGTERM as i32));
    assert_eq!(sandbox.names(), [""; 0]);
}

#[test]
fn after_sigkill_nothing_has_the_final_name() {
    let sandbox = Sandbox::new();
    interrupt(&sandbox, "compress -a huffman", &noise(2 << 20), SIGKILL);
    assert!(!sandbox.path("out").exists());
}

#[test]
fn a_signal_that_nohup_ignores_stays_ignored() {
    let sandbox = Sandbox::new();
    let mut child = sandbox.spawn("exec nohup dcd compress -o out");
    sandbox.await_temporary();
    signal(&child, SIGHUP);
    child.stdin.take().unwrap().write_all(&noise(4 << 20)).unwrap();
    assert!(child.wait().unwrap().success());
    assert!(dcd::decompress(&sandbox.read("out")).unwrap() == noise(4 << 20));
}

#[test]
fn a_failing_write_leaves_nothing_even_if_it_is_the_last() {
    let sandbox = Sandbox::new();
    // `ulimit -f 8` allows 4096 bytes, so only the last byte of `last.dcd` is too much.
    let overhead = frame(Content::File, &noise(4000)).len() - 4000;
    sandbox.write("last", noise(4097 - overhead));
    sandbox.write("d/big", noise(100_000));
    sandbox.ok("dcd compress d/big -o file.dcd; dcd compress d -o folder.dcd");
    for arguments in [
        "compress last",
        "compress d/big -o out",
        "compress d",
        "decompress file.dcd",
        "decompress folder.dcd",
    ] {
        sandbox.refuses(&format!("ulimit -f 8; dcd {arguments} --rm"), "File too large");
    }
    assert_eq!(sandbox.read("d/big"), noise(100_000));
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_an_error() {
    let sandbox = Sandbox::with(&["a", "d/b"]);
    sandbox.ok("dcd compress a d");
    for arguments in [
        "compress -c a",
        "compress -c d",
        "-d < a.dcd",
        "decompress -l a.dcd",
        "decompress -l d.dcd",
        "--generate man",
    ] {
        sandbox.refuses(&format!("dcd {arguments} > /dev/full"), "No space left on device");
    }
}
