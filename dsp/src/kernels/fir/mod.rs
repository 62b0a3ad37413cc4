//! Sums of products.

#[cfg(simd)]
mod across_outputs;
#[cfg(simd)]
mod across_taps;

use crate::{Sample, Signal};

/// How a set of FIR taps is scaled, and how large their sums can grow.
///
/// Work it out once, when the taps are made. With other taps than those it describes, sums may wrap.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TapFormat {
    fraction_bits: u32,
    /// No rounded sum of products can overflow twice the sample's width.
    bounded: bool,
    /// For Q15 taps that are not bounded: how many low bits to split off each, so that both parts
    /// are. It is 0 if no split will do.
    #[cfg(simd)]
    low_bits: u8,
}

impl TapFormat {
    /// Describes `taps` whose values are `tap` / 2^`fraction_bits` (limited to 1 to 62).
    ///
    /// Taps whose sizes add up to less than 2¹⁶ (Q15) or 2³² (Q31) take the fastest path.
    pub const fn of<S: Sample>(taps: &[S], fraction_bits: u32) -> Self {
        let fraction_bits = if fraction_bits == 0 {
            1
        } else if fraction_bits > 62 {
            62
        } else {
            fraction_bits
        };
        let mut total = 1_u64 << fraction_bits >> S::BITS;
        // A `const fn` cannot call `Sample`'s methods, but it can look at the samples as halves.
        let halves: &[i16] = bytemuck::must_cast_slice(taps);
        let mut i = 0;
        while i < taps.len() {
            let tap: i32 = if S::BITS == 16 {
                halves[i] as i32
            } else {
                bytemuck::must_cast([halves[2 * i], halves[2 * i + 1]])
            };
            total += tap.unsigned_abs() as u64;
            i += 1;
        }
        #[cfg(simd)]
        let low_bits = match (total + (total >> 8) + 1).ilog2().saturating_sub(15) {
            bits @ 1..=8
                if S::BITS == 16 && bits < fraction_bits && taps.len() <= 1 << (16 - bits) =>
            {
                bits as u8
            }
            _ => 0,
        };
        Self {
            fraction_bits,
            bounded: total < 1 << S::BITS,
            #[cfg(simd)]
            low_bits,
        }
    }

    /// Rounds an exact sum to a sample.
    #[inline(always)]
    fn round<S: Sample>(self, sum: i64) -> S {
        S::saturate_i64((sum >> (self.fraction_bits - 1)).saturating_add(1) >> 1)
    }
}

/// The FIR kernel: `output[m]` = Σ `taps[k]` · `input[m · stride + k]`, for each channel.
///
/// `taps[0]` meets the oldest sample, so the taps are an impulse response reversed. Each sum is
/// exact, then rounded once and saturated. Returns the number of outputs written: as many as there
/// are whole windows in `input` and room for in `output`. A `stride` of 0 counts as 1.
///
/// # Examples
///
/// ```
/// use volder_dsp::kernels::{TapFormat, correlate};
///
/// let mean = [16384_i16, 16384];
/// let mut output = [0_i16; 4];
/// assert_eq!(correlate(&mean, TapFormat::of(&mean, 15), &[10, 20, 30, 50, 70], 2, &mut output), 2);
/// assert_eq!(output[..2], [15, 40]);
/// ```
#[inline]
pub fn correlate<T: Signal>(
    taps: &[T::Sample],
    format: TapFormat,
    input: &[T],
    stride: usize,
    output: &mut [T],
) -> usize {
    let stride = stride.max(1);
    #[cfg(simd)]
    if let Some(count) = vectorised(taps, format, input, stride, output) {
        return count;
    }
    // Counting as it goes spares a division, which Cortex-M0 has no instruction for.
    let (mut count, mut start) = (0, 0_usize);
    while count < output.len() && input.len().saturating_sub(start) >= taps.len().max(1) {
        output[count] = dot(taps, format, &input[start..]);
        (count, start) = (count + 1, start.saturating_add(stride));
    }
    count
}

#[inline]
fn dot<T: Signal>(taps: &[T::Sample], format: TapFormat, window: &[T]) -> T {
    /// The sum for each channel, with products and sums in the given types.
    macro_rules! sums {
        ($product:ty, $sum:ty) => {{
            let mut sums: [$sum; 2] = [0; 2];
            for (tap, frame) in taps.iter().zip(window) {
                for (sum, sample) in sums
                    .iter_mut()
                    .zip(T::as_samples(core::slice::from_ref(frame)))
                {
                    let product =
                        <$product>::from(tap.to_i32()) * <$product>::from(sample.to_i32());
                    *sum = sum.wrapping_add(product.into());
                }
            }
            sums
        }};
    }
    match (T::Sample::BITS, format.bounded) {
        (16, true) => {
            let (sums, shift) = (sums!(i32, i32), format.fraction_bits.min(31));
            T::ZERO.map_channels(|channel, _| {
                T::Sample::saturate(sums[channel].wrapping_add(1 << (shift - 1)) >> shift)
            })
        }
        (16, false) => {
            let sums = sums!(i32, i64);
            T::ZERO.map_channels(|channel, _| format.round(sums[channel]))
        }
        (_, true) => {
            let sums = sums!(i64, i64);
            T::ZERO.map_channels(|channel, _| format.round(sums[channel]))
        }
        (_, false) => {
            let sums = sums!(i64, i128);
            T::ZERO.map_channels(|channel, _| {
                let rounded = ((sums[channel] >> (format.fraction_bits - 1)) + 1) >> 1;
                T::Sample::saturate(rounded.clamp(i32::MIN.into(), i32::MAX.into()) as i32)
            })
        }
    }
}

/// One call of [`correlate`], on interleaved samples, with `output` cut to the outputs to make.
#[cfg(simd)]
struct Job<'a, S> {
    taps: &'a [S],
    format: TapFormat,
    input: &'a [S],
    stride: usize,
    output: &'a mut [S],
}

#[cfg(simd)]
#[inline]
fn vectorised<T: Signal>(
    taps: &[T::Sample],
    format: TapFormat,
    input: &[T],
    stride: usize,
    output: &mut [T],
) -> Option<usize> {
    use bytemuck::{cast_slice, cast_slice_mut};

    use crate::simd::dispatch;

    /// Not generic, so that the kernels are compiled once, in this crate.
    macro_rules! kernel {
        ($name:ident, $sample:ty, $channels:literal, $width:ident) => {
            fn $name(job: Job<'_, $sample>) -> bool {
                // Side by side, outputs need no sum across a register, but each tap costs a pass.
                if (job.format.bounded || job.format.low_bits > 0) && job.stride <= 2 && job.output.len() >= 4 * $channels {
                    dispatch!(|isa| { across_outputs::$width::<_, $channels>(isa, job); true }, else false)
                } else {
                    dispatch!(|isa| { across_taps::$width::<_, $channels>(isa, job); true }, else false)
                }
            }
        };
    }
    kernel!(mono_q15, i16, 1, q15);
    kernel!(pair_q15, i16, 2, q15);
    kernel!(mono_q31, i32, 1, q31);
    kernel!(pair_q31, i32, 2, q31);

    let wide = T::Sample::BITS == 32;
    // One short sum is done before the registers would be set up.
    if taps.len() < 2 || (wide && !format.bounded) || (output.len() == 1 && taps.len() < 24) {
        return None;
    }
    let spare = input.len().checked_sub(taps.len())?;
    let count = output.len().min(if spare < stride {
        1
    } else {
        spare / stride + 1
    });
    // With one output the stride is unused, and may be too large to multiply.
    let stride = stride.min(input.len());
    macro_rules! job {
        () => {
            Job {
                taps: cast_slice(taps),
                format,
                input: cast_slice(input),
                stride,
                output: cast_slice_mut(&mut output[..count]),
            }
        };
    }
    let done = match (wide, T::CHANNELS) {
        (false, 1) => mono_q15(job!()),
        (false, _) => pair_q15(job!()),
        (true, 1) => mono_q31(job!()),
        (true, _) => pair_q31(job!()),
    };
    done.then_some(count)
}
