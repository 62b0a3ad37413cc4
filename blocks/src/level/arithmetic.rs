//! Integer arithmetic shared by the blocks that feed back.

use core::time::Duration;

use crate::SampleRate;

/// `duration` in samples, Q16, saturated.
pub(crate) const fn samples_q16(duration: Duration, rate: SampleRate) -> u64 {
    const NANOSECONDS: u64 = 1_000_000_000;
    let rate = rate.to_hz() as u64;
    let nanosamples = duration.subsec_nanos() as u64 * rate;
    let fraction = ((nanosamples % NANOSECONDS) << 16) / NANOSECONDS;
    let whole = duration
        .as_secs()
        .saturating_mul(rate)
        .saturating_add(nanosamples / NANOSECONDS);
    whole.saturating_mul(1 << 16) | fraction
}

/// `value` times a Q31 `factor`, rounded down. Two short products spare a 32-bit core a 128-bit one.
#[inline]
pub(crate) const fn times_q31(value: i64, factor: i32) -> i64 {
    let factor = factor as i64;
    (((value >> 32) * factor) << 1) + ((value as u32 as i64 * factor) >> 31)
}
