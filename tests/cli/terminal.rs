//! What a person at a terminal sees.

use std::fs::File;
use std::io::{Read, Write};
use std::process::Child;
use std::sync::mpsc::{self, Receiver};

use nix::pty::{Winsize, openpty};

use crate::sandbox::{Sandbox, eventually, noise};

/// Runs `script` with a new terminal on all three streams. The receiver gives what appears on it.
fn start(sandbox: &Sandbox, script: &str) -> (Child, Receiver<Vec<u8>>) {
    let pty =
        openpty(&Winsize { ws_row: 24, ws_col: 100, ws_xpixel: 0, ws_ypixel: 0 }, None).unwrap();
    // Copies are closed on exec, so that other tests' children do not keep the terminal open.
    let [master, slave] = [pty.master, pty.slave].map(|end| end.try_clone().unwrap());
    let end = || slave.try_clone().unwrap();
    let child = sandbox.command(script).stdin(end()).stdout(end()).stderr(end()).spawn().unwrap();
    let (sender, screen) = mpsc::channel();
    std::thread::spawn(move || {
        let (mut master, mut bytes) = (File::from(master), [0; 4096]);
        while let Ok(len @ 1..) = master.read(&mut bytes) {
            let _ = sender.send(bytes[..len].to_vec());
        }
    });
    (child, screen)
}

#[track_caller]
fn screen(sandbox: &Sandbox, code: i32, script: &str) -> String {
    let (mut child, screen) = start(sandbox, script);
    let shown = String::from_utf8_lossy(&screen.iter().flatten().collect::<Vec<_>>()).into_owned();
    assert_eq!(child.wait().unwrap().code(), Some(code), "{script}\n{shown}");
    shown
}

#[test]
fn bare_dcd_prints_the_help() {
    let shown = screen(&Sandbox::new(), 0, "NO_COLOR=1 dcd");
    assert!(shown.contains("Usage: dcd") && shown.contains("Examples:"), "{shown}");
}

#[test]
fn compressed_data_passes_a_terminal_only_by_force() {
    let sandbox = Sandbox::with(&["a", "d/b"]);
    for script in [
        "dcd < a",
        "dcd compress",
        "dcd compress -c a",
        "dcd compress -c d",
        "dcd compress a -o /dev/stdout",
    ] {
        let shown = screen(&sandbox, 1, script);
        assert!(shown.contains("not written to a terminal") && !shown.contains("DCD"), "{shown}");
    }
    assert!(screen(&sandbox, 1, "dcd -d").contains("not read from a terminal"));
    assert!(screen(&sandbox, 0, "dcd compress -fc a").contains("DCD"));
}

#[test]
fn each_file_gets_one_line_unless_another_program_may_own_the_screen() {
    let sandbox = Sandbox::new();
    let shown = screen(&sandbox, 0, "echo a > a; echo bb > b; dcd compress a b");
    assert_eq!(shown, "a: 2 B -> 19 B (950.0%), a.dcd\r\nb: 3 B -> 20 B (666.7%), b.dcd\r\n");
    assert_eq!(
        screen(&sandbox, 0, "dcd decompress -f a.dcd"),
        "a.dcd: 19 B -> 2 B (950.0%), a\r\n"
    );
    assert_eq!(screen(&sandbox, 0, "dcd -f a"), "a: 2 B -> 19 B (950.0%), a.dcd\r\n");
    assert_eq!(screen(&sandbox, 0, "dcd compress -qf a; dcd < a > c"), "");
    assert_eq!(screen(&sandbox, 0, "dcd decompress -c a.dcd | cat"), "a\r\n");
}

#[test]
fn colour_obeys_no_color() {
    let sandbox = Sandbox::new();
    assert!(screen(&sandbox, 1, "dcd compress missing").contains("\x1b[31m"));
    assert!(!screen(&sandbox, 1, "NO_COLOR=1 dcd compress missing").contains('\x1b'));
    assert!(!screen(&sandbox, 2, "NO_COLOR=1 dcd compres").contains('\x1b'));
}

#[test]
fn long_work_shows_a_bar_that_makes_way_for_the_summary() {
    let (sandbox, chunk) = (Sandbox::new(), noise(20_000));
    sandbox.ok("mkfifo pipe");
    let (mut child, screen) = start(&sandbox, "NO_COLOR=1 exec dcd compress -a rle pipe -o out");
    let mut pipe = File::options().write(true).open(sandbox.path("pipe")).unwrap();
    let mut shown = String::new();
    eventually(|| {
        pipe.write_all(&chunk).unwrap();
        shown += &String::from_utf8_lossy(&screen.try_iter().flatten().collect::<Vec<_>>());
        shown.contains("iB/s, 100.0%").then_some(())
    });
    drop(pipe);
    shown += &String::from_utf8_lossy(&screen.iter().flatten().collect::<Vec<_>>());
    assert!(child.wait().unwrap().success());
    assert!(shown.contains("\x1b[2Kpipe: ") && shown.ends_with("\x1b[2K"), "{shown:?}");
    assert!(!shown.contains("\x1b[36m"), "{shown:?}");
}

#[test]
fn long_work_in_a_script_shows_nothing() {
    Sandbox::new().ok("(echo a; sleep 0.6; echo b) | dcd compress -o out");
}
