//! Any file name gives an error, or a format within the limits.

#![no_main]

use volder_host::io::{Hints, Reader};

libfuzzer_sys::fuzz_target!(|name: &str| {
    volder_fuzz::samples(Reader::from_stream(&[0_u8; 16][..], name, Hints::default()));
});
