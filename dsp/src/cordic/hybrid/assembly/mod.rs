//! The Q15 oscillator and mixer loops for Cortex-M, by hand.
//!
//! They follow [`cos_sin_q15`](super::rotation::cos_sin_q15) step for step, and the firmware
//! comparison holds them to its bits. The compiler's own loops are half as long again, because it
//! keeps a frame pointer and reloads every constant for each sample.

#![allow(unsafe_code)]

#[cfg_attr(arm_dsp, path = "m4.rs")]
#[cfg_attr(not(arm_dsp), path = "m0.rs")]
mod core_loop;

use crate::{Complex, PhaseAccumulator};

#[inline]
pub(super) fn oscillate(accumulator: &mut PhaseAccumulator, output: &mut [Complex<i16>]) {
    if !output.is_empty() {
        let output = output.as_mut_ptr_range();
        // SAFETY: the range is not empty, and the oscillator reads no input.
        unsafe { core_loop::run::<false>(accumulator, output.start, output.end, output.start) }
    }
}

#[inline]
pub(super) fn mix(
    accumulator: &mut PhaseAccumulator,
    input: &[Complex<i16>],
    output: &mut [Complex<i16>],
) {
    let count = input.len().min(output.len());
    if count != 0 {
        let output = output[..count].as_mut_ptr_range();
        // SAFETY: the range is not empty, and the input is at least as long.
        unsafe { core_loop::run::<true>(accumulator, output.start, output.end, input.as_ptr()) }
    }
}
