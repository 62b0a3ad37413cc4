//! The WAV container.

mod chunks;
mod description;
mod header;

pub(super) use chunks::{Chunks, starts};
pub(super) use header::{MAX_DATA_BYTES, header};

/// The unsigned integer in `bytes`.
fn integer(bytes: &[u8], big_endian: bool) -> u64 {
    let append = |value: u64, &byte: &u8| value << 8 | u64::from(byte);
    if big_endian {
        bytes.iter().fold(0, append)
    } else {
        bytes.iter().rev().fold(0, append)
    }
}
