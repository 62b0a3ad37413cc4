//! What the targets share.

use volder_host::io::{Error, Reader};

/// Every sample of an input that opens. It checks what holds for them all.
pub fn samples(reader: Result<Reader, Error>) -> Option<Vec<i32>> {
    let mut reader = reader.ok()?;
    let (mut samples, mut buffer) = (Vec::new(), [0; 256]);
    while let count @ 1.. = reader.read(&mut buffer).ok()? {
        samples.extend_from_slice(&buffer[..count]);
    }
    let format = reader.format();
    assert!(format.rate.check().is_ok() && (1..=64).contains(&format.channels));
    assert!(format.centre_hz.is_none_or(f64::is_finite));
    if let Some(frames) = reader.frames() {
        assert_eq!(frames as usize * format.channels, samples.len());
    }
    Some(samples)
}

/// A folder that lasts as long as the run.
pub fn folder() -> &'static std::path::Path {
    static FOLDER: std::sync::OnceLock<tempfile::TempDir> = std::sync::OnceLock::new();
    FOLDER.get_or_init(|| tempfile::tempdir().unwrap()).path()
}
