//! The loop for Cortex-M0, whose arithmetic reaches only r0 to r7.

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
        "push {{r4-r7, lr}}",
        "mov  r4, r8",
        "mov  r5, r9",
        "mov  r6, r10",
        "mov  r7, r11",
        "push {{r0, r4-r7}}",
        "mov  r8, r2",
        "ldr  r2, ={rom}",
        "mov  r12, r2",
        "ldr  r2, ={radians}",
        "mov  r10, r2",
        "ldr  r2, =0x7FFF",
        "mov  lr, r2",
        "movs r2, #1",
        "lsls r2, r2, #14",
        "mov  r11, r2",
        "lsls r2, r2, #17",
        "mov  r9, r2",                        // the sign bit
        "subs r6, r3, r1",                    // from the output to the input
        "ldm  r0!, {{r2-r5}}",                // position, low and high; step, low and high
        "push {{r2, r4-r6}}",
        "movs r0, r3",
        "2:",
        "lsls r5, r0, #5",
        "add  r5, r9",
        "asrs r5, r5, #16",                   // residual
        "ldr  r6, ={half_angle}",
        "muls r6, r5, r6",
        "asrs r6, r6, #16",                   // -tan d/2
        "movs r7, r5",
        "muls r7, r6, r7",
        "asrs r7, r7, #16",
        "ldr  r2, ={cubic}",
        "muls r7, r2, r7",
        "asrs r7, r7, #16",
        "add  r7, r10",
        "muls r5, r7, r5",
        "asrs r5, r5, #16",                   // sin d
        "lsrs r3, r0, #27",
        "lsls r3, r3, #3",
        "add  r3, r12",
        "ldm  r3, {{r3, r4}}",                // the anchors
        "asrs r2, r3, #2",
        "asrs r7, r4, #2",
        "muls r2, r6, r2",
        "asrs r2, r2, #16",
        "subs r2, r2, r7",
        "muls r2, r5, r2",
        "asrs r2, r2, #16",
        "adds r2, r2, r3",
        "asrs r2, r2, #2",                    // cos
        "muls r7, r6, r7",
        "asrs r7, r7, #16",
        "asrs r3, r3, #2",
        "adds r7, r7, r3",
        "muls r7, r5, r7",
        "asrs r7, r7, #16",
        "adds r7, r7, r4",
        "asrs r7, r7, #2",                    // sin
        "cmp  r2, lr",
        "ble  3f",
        "mov  r2, lr",
        "3:",
        "cmp  r7, lr",
        "ble  3f",
        "mov  r7, lr",
        "3:",
        "pop  {{r3-r6}}",
        "adds r3, r3, r4",
        "adcs r0, r5",
        "push {{r3-r6}}",
        ".if {mix}",
        "ldrsh r3, [r1, r6]",
        "adds  r6, #2",
        "ldrsh r4, [r1, r6]",
        "movs r5, r4",
        "muls r4, r7, r4",
        "muls r5, r2, r5",
        "muls r2, r3, r2",
        "muls r7, r3, r7",
        "subs r2, r2, r4",
        "adds r7, r7, r5",
        ".irp part, r2, r7",
        "add  \\part, r11",
        "adds \\part, \\part, \\part",        // to Q31, where the overflow flag tells
        "bvc  3f",
        "asrs \\part, \\part, #31",
        "add  \\part, r9",
        "3:",
        "asrs \\part, \\part, #16",
        ".endr",
        ".endif",
        "strh r2, [r1]",
        "strh r7, [r1, #2]",
        "adds r1, #4",
        "cmp  r1, r8",
        "bne  2b",
        "pop  {{r3-r6}}",
        "pop  {{r1, r4-r7}}",
        "str  r3, [r1]",
        "str  r0, [r1, #4]",
        "mov  r8, r4",
        "mov  r9, r5",
        "mov  r10, r6",
        "mov  r11, r7",
        "pop  {{r4-r7, pc}}",
        ".ltorg",
        mix = const MIX as u8,
        rom = sym CIRCLE_Q15,
        half_angle = const HALF_ANGLE,
        cubic = const CUBIC,
        radians = const RADIANS as i32 + (1 << 16),
    )
}
