//! The loop for Cortex-M4 and M7, on the DSP extension.

use crate::cordic::hybrid::rom::CIRCLE_Q15;
use crate::cordic::hybrid::rotation::{CUBIC, HALF_ANGLE, RADIANS};
use crate::{Complex, PhaseAccumulator};

/// Writes phasors, or with `MIX` the input times them, from `output` up to `end`.
///
/// # Safety
///
/// `output..end` must be writable and not empty. With `MIX`, `input` must hold as many samples.
#[unsafe(naked)]
pub(super) unsafe extern "C" fn run<const MIX: bool>(
    accumulator: &mut PhaseAccumulator,
    output: *mut Complex<i16>,
    end: *mut Complex<i16>,
    input: *const Complex<i16>,
) {
    core::arch::naked_asm!(
        "push  {{r4-r11, lr}}",
        "ldm   r0, {{r4-r7}}",                // position, low and high; step, low and high
        "push  {{r0, r6, r7}}",
        "ldr   r7, ={rom}",
        "ldr   r8, ={cubic_and_radians}",
        "movw  r9, #{half_angle}",
        "2:",
        "eor    r0, r5, #1 << 26",
        "sbfx   r0, r0, #11, #16",            // residual
        "smulwb r6, r0, r9",                  // -tan d/2
        "smulwb lr, r0, r6",
        "smlawt lr, lr, r8, r8",              // slope, in the low half
        "smlawb r0, r0, lr, r0",              // sin d
        "lsrs   r10, r5, #27",
        "add    r10, r7, r10, lsl #3",
        "ldrd   r10, r11, [r10]",             // the anchors
        "asr    r12, r10, #2",
        "asr    lr, r11, #2",
        "smlawb lr, r6, lr, r12",
        "smulwb r12, r6, r12",
        "sub    r12, r12, r11, asr #2",
        "smlawb r10, r0, r12, r10",
        "smlawb r11, r0, lr, r11",
        "ssat   r10, #16, r10, asr #2",       // cos
        "ssat   r11, #16, r11, asr #2",       // sin
        "pkhbt  r10, r10, r11, lsl #16",
        ".if {mix}",
        "ldr    r0, [r3], #4",
        "mov    r6, #1 << 14",
        "smladx r11, r0, r10, r6",
        "smlsd  r10, r0, r10, r6",
        "ssat   r10, #16, r10, asr #15",
        "ssat   r11, #16, r11, asr #15",
        "pkhbt  r10, r10, r11, lsl #16",
        ".endif",
        "str    r10, [r1], #4",
        "ldrd   r0, r6, [sp, #4]",
        "adds   r4, r0",
        "adcs   r5, r6",
        "cmp    r1, r2",
        "bne    2b",
        "ldr   r0, [sp], #12",
        "strd  r4, r5, [r0]",
        "pop   {{r4-r11, pc}}",
        ".ltorg",
        mix = const MIX as u8,
        rom = sym CIRCLE_Q15,
        half_angle = const HALF_ANGLE as u16,
        cubic_and_radians = const (CUBIC as u32) << 16 | RADIANS as u16 as u32,
    )
}
