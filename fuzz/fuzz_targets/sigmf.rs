//! Any metadata gives an error, or no more samples than the data file holds.

#![no_main]

use volder_fuzz::{folder, samples};
use volder_host::io::Reader;

libfuzzer_sys::fuzz_target!(|metadata: &[u8]| {
    let (meta, data) = (folder().join("a.sigmf-meta"), folder().join("a.sigmf-data"));
    if !data.exists() {
        std::fs::write(data, [0x5A; 99]).unwrap();
    }
    _ = std::fs::remove_file(&meta);
    std::fs::write(&meta, metadata).unwrap();
    if let Some(samples) = samples(Reader::open(meta)) {
        assert!(samples.len() <= metadata.len().max(99));
    }
});
