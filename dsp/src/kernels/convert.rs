//! Changes of width and level. The loops are plain enough for the compiler to vectorise.

use crate::simd::dispatch;
use crate::{Gain, Sample, Signal};

/// Compiles a loop once for each instruction set.
macro_rules! vectorise {
    ($body:expr) => {
        dispatch!(|_| $body, else $body)
    };
}

/// Changes the width. Widening is exact; narrowing rounds to nearest and saturates.
pub fn convert<A: Sample, B: Sample>(input: &[A], output: &mut [B]) {
    vectorise!(for (sample, converted) in input.iter().zip(output) {
        *converted = B::from_q31(sample.to_q31());
    });
}

/// Reads bytes centred on 127.5, as an RTL-SDR gives them: 0 and 255 become ∓255/256.
pub fn from_offset_binary<S: Sample>(input: &[u8], output: &mut [S]) {
    vectorise!(for (&byte, sample) in input.iter().zip(output) {
        *sample = S::saturate((2 * i32::from(byte) - 255) << (S::BITS - 9));
    });
}

/// [`Gain::apply`] to each sample, in place.
#[inline(never)]
pub fn scale<T: Signal>(gain: Gain, signal: &mut [T]) {
    vectorise!(for sample in T::as_samples_mut(signal) {
        *sample = gain.apply(*sample);
    });
}

/// [`Gain::apply`] to each sample, on its way to `output`.
pub fn scale_into<T: Signal>(gain: Gain, input: &[T], output: &mut [T]) {
    let (input, output) = (T::as_samples(input), T::as_samples_mut(output));
    #[cfg(simd)]
    if let (16, Some(factor)) = (T::Sample::BITS, gain.as_q15())
        && scale_by_q15(
            factor,
            bytemuck::cast_slice(input),
            bytemuck::cast_slice_mut(output),
        )
    {
        return;
    }
    vectorise!(for (&sample, scaled) in input.iter().zip(output) {
        *scaled = gain.apply(sample);
    });
}

/// One instruction a register, where the general gain takes six. False if there are no registers.
#[cfg(simd)]
fn scale_by_q15(factor: i16, input: &[i16], output: &mut [i16]) -> bool {
    use crate::simd::{Vector, in_batches};

    #[inline(always)]
    fn kernel<V: Vector>(isa: V, factor: i16, input: &[i16], output: &mut [i16]) {
        in_batches!(2 * V::LANES, |output, input| {
            isa.store(
                output,
                0,
                isa.mul16_rounded(isa.load(input, 0), isa.splat16(factor)),
            );
        });
    }
    dispatch!(|isa| { kernel(isa, factor, input, output); true }, else false)
}
