//! The header of a WAV that is written.

use hound::{SampleFormat, WavSpec};

use crate::io::Format;

/// The most sample bytes in one file, which leaves the whole of it under 4 GiB and its length
/// clear of those that mean "unknown".
pub(in crate::io) const MAX_DATA_BYTES: u64 = 0xFFFE_0000;

/// The header for `data_bytes` of samples, or for a stream of unknown length.
pub(in crate::io) fn header(format: &Format, data_bytes: Option<u32>) -> Vec<u8> {
    let spec = WavSpec {
        channels: format.channels as u16,
        // hound's bytes-a-second overflows at radio rates, so both rates are filled in below.
        sample_rate: 1,
        bits_per_sample: format.sample_type.bits() as u16,
        sample_format: if format.sample_type.is_float() {
            SampleFormat::Float
        } else {
            SampleFormat::Int
        },
    };
    let mut header = spec.into_header_for_infinite_file();
    let end = header.len();
    let mut set = |at: usize, value: u32| header[at..at + 4].copy_from_slice(&value.to_le_bytes());
    let rate = format.rate.to_hz();
    set(24, rate);
    set(28, rate.saturating_mul(format.frame_bytes() as u32));
    if let Some(length) = data_bytes {
        set(4, end as u32 - 8 + length.next_multiple_of(2));
        set(end - 4, length);
    }
    header
}
