//! Changes of width and level.

use crate::{Gain, Sample, Signal};

/// Changes the width. Widening is exact; narrowing rounds to nearest and saturates.
pub fn convert<A: Sample, B: Sample>(input: &[A], output: &mut [B]) {
    for (sample, converted) in input.iter().zip(output) {
        *converted = B::from_q31(sample.to_q31());
    }
}

/// Reads bytes centred on 127.5, as an RTL-SDR gives them: 0 and 255 become ∓255/256.
pub fn from_offset_binary<S: Sample>(input: &[u8], output: &mut [S]) {
    for (&byte, sample) in input.iter().zip(output) {
        *sample = S::saturate((2 * i32::from(byte) - 255) << (S::BITS - 9));
    }
}

/// [`Gain::apply`] to each sample, in place.
pub fn scale<T: Signal>(gain: Gain, signal: &mut [T]) {
    for sample in T::as_samples_mut(signal) {
        *sample = gain.apply(*sample);
    }
}
