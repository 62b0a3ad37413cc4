//! The chunk walker gives the same samples from a file as from a pipe.

#![no_main]

use std::io::Cursor;

use volder_fuzz::{folder, samples};
use volder_host::io::{Hints, Reader};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let path = folder().join("input.wav");
    // Truncating a file makes some file systems wait for the disk.
    _ = std::fs::remove_file(&path);
    std::fs::write(&path, bytes).unwrap();
    let piped = Reader::from_stream(Cursor::new(bytes.to_vec()), "pipe", Hints::default());
    assert_eq!(samples(Reader::open(&path)), samples(piped));
});
