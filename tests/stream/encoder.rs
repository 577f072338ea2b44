//! `Encoder`.

use std::cell::RefCell;
use std::io::{self, ErrorKind, Write};
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::rc::Rc;

use dcd::{Decoder, Encoder, FileFormat, Level, Options};

use crate::huffman;
use crate::samples::{self, Random};

/// Takes a few bytes at a time, and is often not ready. It cannot be sent to another thread.
struct Socket(Rc<RefCell<Vec<u8>>>, Random);

impl Write for Socket {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.flush()?;
        self.0.borrow_mut().write(&bytes[..bytes.len().min(1 + self.1.skewed(90_000))])
    }

    fn flush(&mut self) -> io::Result<()> {
        if self.1.below(2) == 0 { Err(ErrorKind::WouldBlock.into()) } else { Ok(()) }
    }
}

fn retry<T>(mut call: impl FnMut() -> io::Result<T>) -> T {
    loop {
        match call() {
            Err(error) if error.kind() == ErrorKind::WouldBlock => {}
            result => return result.unwrap(),
        }
    }
}

#[test]
fn an_output_that_would_block_gets_the_same_bytes() {
    let data = samples::text(3_300_000, 1);
    for options in [huffman(), huffman().threads(1), huffman().format(FileFormat::Gzip)] {
        let mut encoder = Encoder::new(Socket(Rc::default(), Random(2)), options);
        let mut rest = &data[..];
        while !rest.is_empty() {
            rest = &rest[retry(|| encoder.write(&rest[..rest.len().min(77_777)]))..];
        }
        retry(|| encoder.try_finish());
        retry(|| encoder.try_finish());
        assert!(encoder.write(b"more").is_err());
        assert!(*encoder.get_ref().0.borrow() == dcd::compress(&data, options));
    }
}

#[test]
fn an_error_keeps_its_kind() {
    let mut room = [0; 9];
    let mut encoder = Encoder::new(&mut room[..], Options::new());
    encoder.write_all(b"more than fits").unwrap();
    let errors = [encoder.flush(), encoder.write(b"x").map(drop), encoder.try_finish()];
    assert_eq!(errors.map(|it| it.unwrap_err().kind()), [ErrorKind::WriteZero; 3]);
}

#[test]
fn into_inner_leaves_the_frame_open() {
    let mut encoder = Encoder::new(Vec::new(), Options::new());
    encoder.write_all(b"abc").and_then(|()| encoder.flush()).unwrap();
    assert_eq!(encoder.into_inner(), dcd::compress(b"abc", Options::new())[..15]);
}

#[test]
fn the_types_promise_what_they_always_have() {
    fn check<T: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe>(_: T) {}
    check(Encoder::new(Vec::new(), Options::new()));
    check(Decoder::new(&[][..]));
    assert_eq!(Options::new(), Options::new().level(Level::DEFAULT));
    assert_ne!(Options::new(), Options::new().level(Level::FAST));
}
