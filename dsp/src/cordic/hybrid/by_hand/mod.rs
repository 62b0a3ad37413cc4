//! The Q15 phasor where one lane at a time is too slow, written by hand.
//!
//! Each follows [`cos_sin_q15`](super::rotation::cos_sin_q15) step for step. The firmware
//! comparison and a test of every phase hold them to its bits.

#![allow(unsafe_code)]

#[cfg(any(arm_dsp, arm_baseline))]
#[cfg_attr(arm_dsp, path = "m4.rs")]
#[cfg_attr(arm_baseline, path = "m0.rs")]
mod core_loop;
#[cfg(any(arm_dsp, arm_baseline))]
pub(super) mod cortex_m;
#[cfg(all(simd, target_arch = "x86_64"))]
pub(super) mod sse2;
