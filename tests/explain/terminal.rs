//! The example and the animation, on a real terminal device.

use std::fs::File;
use std::io::{Read, Write};
use std::os::fd::OwnedFd;
use std::process::{Child, Command};

use nix::pty::{Winsize, openpty};
use nix::sys::signal::{Signal, kill};
use nix::sys::termios::{LocalFlags, tcgetattr};
use nix::unistd::Pid;

use crate::algorithms;

const RESTORED: &str = "\x1b[?7h\x1b[?25h\x1b[?1049l";

struct Session {
    child: Child,
    screen: File,
}

impl Session {
    fn start(arguments: &[&str]) -> Self {
        let size = Winsize { ws_row: 24, ws_col: 80, ws_xpixel: 0, ws_ypixel: 0 };
        let pty = openpty(&size, None).unwrap();
        let copy = |end: &OwnedFd| end.try_clone().unwrap();
        let mut command = Command::new(env!("CARGO_BIN_EXE_dcd"));
        command.arg("explain").args(arguments).env("NO_COLOR", "1");
        command.stdin(copy(&pty.slave)).stdout(copy(&pty.slave)).stderr(copy(&pty.slave));
        Self { child: command.spawn().unwrap(), screen: copy(&pty.master).into() }
    }

    /// Reads until `expected` appears.
    #[track_caller]
    fn shows(&mut self, expected: &str) {
        let (mut shown, mut byte) = (Vec::new(), [0]);
        while !shown.ends_with(expected.as_bytes()) {
            let read = self.screen.read_exact(&mut byte);
            assert!(read.is_ok(), "no {expected:?} in {:?}", String::from_utf8_lossy(&shown));
            shown.extend(byte);
        }
    }

    fn press(&mut self, keys: &str) {
        self.screen.write_all(keys.as_bytes()).unwrap();
    }

    fn echoes(&self) -> bool {
        tcgetattr(&self.screen).unwrap().local_flags.contains(LocalFlags::ECHO | LocalFlags::ICANON)
    }
}

#[test]
fn without_input_every_algorithm_runs_an_example() {
    for algorithm in algorithms() {
        let mut session = Session::start(&["-a", algorithm]);
        session.shows("example");
        session.shows("Real size");
        assert!(session.child.wait().unwrap().success());
    }
}

#[test]
fn no_line_is_wider_than_the_terminal() {
    let folder = tempfile::TempDir::new().unwrap();
    let path = folder.path().join("a picture with a name that is long enough to fill a title.bmp");
    let noise = |x: u32, y: u32| ((x / 9 + y % 5 * 40).wrapping_mul(2_654_435_761) >> 24) as u8;
    let pixel = |x, y| [noise(x, y), noise(y, x) | 0x80, (x * y).trailing_zeros() as u8].into();
    image::RgbImage::from_fn(120, 90, pixel).save(&path).unwrap();
    for algorithm in algorithms() {
        let mut session =
            Session::start(&["-a", algorithm, "--limit", "20", path.to_str().unwrap()]);
        let mut shown = Vec::new();
        // Linux ends a terminal's output with an error.
        let _ = session.screen.read_to_end(&mut shown);
        assert!(session.child.wait().unwrap().success());
        let shown = String::from_utf8(shown).unwrap();
        assert!(shown.contains("Real size"));
        let widest = shown.lines().max_by_key(|line| line.chars().count()).unwrap();
        assert!(widest.chars().count() <= 80, "{algorithm}: {widest}");
    }
}

#[test]
fn the_animation_obeys_keys_and_restores_the_terminal() {
    for quit in [Ok("q"), Ok("\x03"), Err(Signal::SIGTERM)] {
        let mut session = Session::start(&["--animate", "--freq", "a:4,b:2,c:1"]);
        session.shows("1/7  space pause");
        assert!(!session.echoes());
        for (key, expected) in [
            ("\x1b[F", "7/7  space play"),
            ("\x1b[D", "6/7"),
            ("\x1b[H", "1/7  space play"),
            ("\x1b[C", "lightest are c:1 and b:2"),
            ("++++ ", "7/7  space play"),
        ] {
            session.press(key);
            session.shows(expected);
        }
        match quit {
            Ok(key) => session.press(key),
            Err(signal) => kill(Pid::from_raw(session.child.id() as i32), signal).unwrap(),
        }
        session.shows(RESTORED);
        assert_eq!(session.child.wait().unwrap().success(), quit.is_ok());
        assert!(session.echoes());
    }
}
