//! Filters, pipes and joined files.

use std::io::{BufRead, BufReader, Read, Write, pipe};
use std::os::unix::process::ExitStatusExt;
use std::sync::mpsc;
use std::time::Duration;

use nix::sys::signal::Signal::SIGPIPE;
use rustix::io::ioctl_fionbio;

use crate::sandbox::{GIVE_UP, Sandbox, content_of, noise, prose};

#[test]
fn no_file_or_a_dash_means_stdin_to_stdout() {
    let sandbox = Sandbox::new();
    sandbox.write("a", prose(1 << 20));
    for pipeline in [
        "dcd | dcd -d",
        "dcd -a huffman -c | dcd -a huffman -9 -dc",
        "dcd compress -a rle | dcd decompress",
        "dcd compress - | dcd decompress -",
    ] {
        sandbox.ok(&format!("cat a | {pipeline} | cmp - a"));
    }
    assert_eq!(sandbox.names(), ["a"]);
}

/// Other systems' `tar` has another meaning for `-I`.
#[cfg(target_os = "linux")]
#[test]
fn tar_can_use_it_both_ways() {
    let sandbox = Sandbox::with(&["d/a"]);
    for program in ["dcd", "'dcd -a huffman'", "'dcd -9 -T1'"] {
        sandbox.ok(&format!("tar -I {program} -cf t.dcd d; rm -r d; dcd decompress -t t.dcd"));
        sandbox.ok(&format!("tar -I {program} -xf t.dcd"));
        assert_eq!(sandbox.read("d/a"), content_of("d/a"));
    }
}

#[test]
fn joined_frames_are_one_file() {
    let sandbox = Sandbox::with(&["a", "b"]);
    sandbox
        .ok("dcd compress -c a b > j.dcd; dcd < /dev/null >> j.dcd; dcd -a huffman < a >> j.dcd");
    sandbox.ok("dcd decompress --rm j.dcd; cat a b a | cmp - j");
}

#[test]
fn a_closed_pipe_ends_it_silently() {
    let sandbox = Sandbox::new();
    sandbox.write("d/a", noise(3 << 20));
    (0..1000).for_each(|number| sandbox.write(format!("d/{number:0200}"), ""));
    sandbox.ok("dcd compress d d/a");
    for arguments in
        ["compress -c d/a d/a", "compress -c d", "decompress -vc d/a.dcd", "decompress -l d.dcd"]
    {
        let mut child = sandbox.spawn(&format!("exec dcd {arguments}"));
        child.stdout.take().unwrap().read_exact(&mut [0]).unwrap();
        let output = child.wait_with_output().unwrap();
        assert_eq!((output.status.signal(), &output.stderr[..]), (Some(SIGPIPE as i32), &b""[..]));
    }
}

#[test]
fn non_blocking_pipes_are_waited_for() {
    let sandbox = Sandbox::new();
    sandbox.write("a", noise(3 << 20));
    (0..6000).for_each(|number| sandbox.write(format!("d/{number:0200}"), ""));
    sandbox.ok("dcd a d");
    for (arguments, input) in [
        ("", "a"),
        ("-d", "a.dcd"),
        ("-d --pass-through", "a"),
        ("-l", "d.dcd"),
        ("explain", "a.dcd"),
    ] {
        let expected = sandbox.ok(&format!("cat {input} | dcd {arguments}")).stdout;
        let ((its_input, mut feed), (mut drain, its_output)) = (pipe().unwrap(), pipe().unwrap());
        ioctl_fionbio(&its_input, true).and(ioctl_fionbio(&its_output, true)).unwrap();
        let script = format!("exec dcd {arguments}");
        let mut child =
            sandbox.command(&script).stdin(its_input).stdout(its_output).spawn().unwrap();
        // dcd first finds its input empty, and then its output full.
        let (input, pause) = (sandbox.read(input), Duration::from_millis(100));
        std::thread::spawn(move || {
            std::thread::sleep(pause);
            feed.write_all(&input)
        });
        std::thread::sleep(3 * pause);
        let mut found = Vec::new();
        drain.read_to_end(&mut found).unwrap();
        assert!(child.wait().unwrap().success() && found == expected, "{arguments}");
    }
}

#[test]
fn fifos_and_descriptors_are_inputs_once_the_output_is_named() {
    let sandbox = Sandbox::with(&["a"]);
    sandbox.ok("mkfifo pipe; cat a > pipe & dcd compress pipe -o b; wait");
    sandbox.ok("cat b > pipe & dcd decompress -c pipe | cmp - a; wait");
    // This is what `<(command)` turns into.
    sandbox.ok("cat a | dcd compress -c /dev/fd/3 3<&0 | cmp - b");
    sandbox
        .refuses("dcd compress pipe", "pipe: not a regular file\n  hint: name the output with -o");
    sandbox.refuses("dcd decompress pipe", "pipe: not a regular file");
}

/// The input stays open throughout, so only a flush can bring a line through.
#[test]
fn lines_come_through_after_a_pause_and_in_a_steady_trickle() {
    let sandbox = Sandbox::new();
    let mut child = sandbox.spawn("dcd compress --flush-timeout 50 | dcd decompress");
    let (mut stdin, stdout) = (child.stdin.take().unwrap(), child.stdout.take().unwrap());
    let (sender, lines) = mpsc::channel();
    std::thread::spawn(move || {
        BufReader::new(stdout).lines().try_for_each(|it| sender.send(it.unwrap()))
    });
    for line in ["first", "second"] {
        writeln!(stdin, "{line}").unwrap();
        assert_eq!(lines.recv_timeout(GIVE_UP).unwrap(), line);
    }
    let trickled = (0..20_000).find_map(|_| {
        writeln!(stdin, "drop").unwrap();
        lines.recv_timeout(Duration::from_millis(5)).ok()
    });
    assert_eq!(trickled.unwrap(), "drop");
    drop(stdin);
    assert!(child.wait().unwrap().success());
}

#[test]
fn a_flush_timeout_loses_nothing_and_leaves_files_alone() {
    let sandbox = Sandbox::new();
    sandbox.write("a", prose(2 << 20));
    for timeout in [0, u64::MAX] {
        sandbox.ok(&format!("cat a | dcd --flush-timeout {timeout} | dcd -d | cmp - a"));
    }
    sandbox.ok("dcd compress a; dcd compress --flush-timeout 0 -c a | cmp - a.dcd");
}
