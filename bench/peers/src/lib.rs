//! Each peer over one block, in a plain loop that the compiler may vectorise.

use std::hint::black_box;

use fixed::types::I16F16;

const BLOCK: usize = 4096;

/// 2³¹ over the CORDIC gain, which idsp leaves to its caller, less a little headroom.
const ONE_OVER_GAIN: i32 = 1_304_065_700;

macro_rules! loops {
    ($($name:ident($argument:tt: $input:ty) -> $output:ty = $body:expr;)*) => {$(
        #[unsafe(no_mangle)]
        pub extern "C" fn $name(input: &[$input; BLOCK], output: &mut [[$output; 2]; BLOCK]) {
            for (&$argument, pair) in input.iter().zip(output) {
                *pair = $body.into();
            }
        }
    )*};
}

loops! {
    idsp_cossin(phase: i32) -> i32 = idsp::cossin(phase);
    idsp_cordic_cos_sin(phase: i32) -> i32 = idsp::cos_sin(ONE_OVER_GAIN, 0, phase);
    idsp_atan2([x, y]: [i32; 2]) -> i32 = (0, idsp::atan2(y, x));
    idsp_cordic_sqrt_atan2([x, y]: [i32; 2]) -> i32 = idsp::sqrt_atan2(x, y, 0);
    cordic_sin_cos(radians: i32) -> i32 = {
        let (sin, cos) = cordic::sin_cos(I16F16::from_bits(radians));
        (cos.to_bits(), sin.to_bits())
    };
    std_sin_cos(radians: f32) -> f32 = {
        let (sin, cos) = radians.sin_cos();
        (cos, sin)
    };
}

/// An oscillator called one sample at a time, with its state behind `black_box`.
/// The first two phases give its start and step.
#[unsafe(no_mangle)]
pub extern "C" fn idsp_cossin_each(phases: &[i32; BLOCK], output: &mut [[i32; 2]; BLOCK]) {
    let mut state = (phases[0], phases[1].wrapping_sub(phases[0]));
    for pair in output {
        let (phase, step) = black_box(&mut state);
        *pair = idsp::cossin(*phase).into();
        *phase = phase.wrapping_add(*step);
    }
}
