//! The Q15 oscillator and mixer loops for Cortex-M. The compiler's own are half as long again,
//! because it keeps a frame pointer and reloads every constant for each sample.

use crate::{Complex, PhaseAccumulator};

#[inline]
pub(in crate::cordic::hybrid) fn oscillate(
    accumulator: &mut PhaseAccumulator,
    output: &mut [Complex<i16>],
) {
    if !output.is_empty() {
        let output = output.as_mut_ptr_range();
        // SAFETY: the range is not empty, and the oscillator reads no input.
        unsafe {
            super::core_loop::run::<false>(accumulator, output.start, output.end, output.start)
        }
    }
}

#[inline]
pub(in crate::cordic::hybrid) fn mix(
    accumulator: &mut PhaseAccumulator,
    input: &[Complex<i16>],
    output: &mut [Complex<i16>],
) {
    let count = input.len().min(output.len());
    if count != 0 {
        let output = output[..count].as_mut_ptr_range();
        // SAFETY: the range is not empty, and the input is at least as long.
        unsafe {
            super::core_loop::run::<true>(accumulator, output.start, output.end, input.as_ptr())
        }
    }
}
