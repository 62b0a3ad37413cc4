//! Sums of products.

use crate::{Sample, Signal};

/// How a set of FIR taps is scaled, and how large their sums can grow.
///
/// Work it out once, when the taps are made.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TapFormat {
    fraction_bits: u32,
    /// No sum of products can overflow twice the sample's width.
    bounded: bool,
}

impl TapFormat {
    /// Describes `taps` whose values are `tap` / 2^`fraction_bits` (limited to 1 to 62).
    ///
    /// Taps whose sizes add up to less than 2¹⁶ (Q15) or 2³² (Q31) take the fastest path.
    pub fn of<S: Sample>(taps: &[S], fraction_bits: u32) -> Self {
        let total: u64 = taps
            .iter()
            .map(|tap| u64::from(tap.to_i32().unsigned_abs()))
            .sum();
        Self {
            fraction_bits: fraction_bits.clamp(1, 62),
            bounded: total < 1 << S::BITS,
        }
    }
}

/// The FIR kernel: `output[m]` = Σ `taps[k]` · `input[m · stride + k]`, for each channel.
///
/// `taps[0]` meets the oldest sample, so the taps are an impulse response reversed. Each sum is
/// exact, then rounded once and saturated. Returns the number of outputs written: as many as there
/// are whole windows in `input` and room for in `output`. A `stride` of 0 counts as 1.
pub fn correlate<T: Signal>(
    taps: &[T::Sample],
    format: TapFormat,
    input: &[T],
    stride: usize,
    output: &mut [T],
) -> usize {
    let mut count = 0;
    for (window, out) in input
        .windows(taps.len().max(1))
        .step_by(stride.max(1))
        .zip(output)
    {
        *out = T::ZERO.map_channels(|channel, _| {
            let samples = T::as_samples(window)[channel..].iter().step_by(T::CHANNELS);
            let sum: i128 = samples
                .zip(taps)
                .map(|(x, h)| i128::from(i64::from(x.to_i32()) * i64::from(h.to_i32())))
                .sum();
            let rounded = ((sum >> (format.fraction_bits - 1)) + 1) >> 1;
            T::Sample::saturate(rounded.clamp(i32::MIN.into(), i32::MAX.into()) as i32)
        });
        count += 1;
    }
    count
}
