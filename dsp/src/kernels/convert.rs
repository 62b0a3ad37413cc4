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
