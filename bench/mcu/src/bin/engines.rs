//! Single calls of the engines, and the peers' nearest equivalents.

#![cfg_attr(target_os = "none", no_std, no_main)]

use fixed::types::I16F16;
use volder_blocks::prelude::*;
use volder_blocks::{Block, Progress};
use volder_mcu::{Random, block, function, source};

volder_mcu::program!(run);

macro_rules! single_calls {
    ($($suffix:literal: $sample:ty, $engine:expr;)*) => {$(
        function(concat!("sincos_", $suffix), Random::value, |phase| -> Complex<$sample> { $engine.phasor(phase) });
        function(concat!("polar_", $suffix), Random::value, |vector: Complex<$sample>| $engine.vector(vector));
    )*};
}

fn run() {
    single_calls! {
        "q15": i16, Hybrid;
        "q31": i32, Hybrid;
        "q15_shift_add": i16, ShiftAdd::new();
        "q31_shift_add": i32, ShiftAdd::new();
        "q15_shift_add_8": i16, ShiftAdd::<8>;
        "q15_shift_add_12": i16, ShiftAdd::<12>;
        "q15_shift_add_16": i16, ShiftAdd::<16>;
        "q31_shift_add_24": i32, ShiftAdd::<24>;
    }

    source("idsp_cossin", || Ok(Cossin::new()));
    block("idsp_cossin_multiply", || Ok(Cossin::new()));
    function(
        "idsp_atan2_isqrt",
        Random::value,
        |Complex::<i16> { re, im }| {
            let (x, y) = (i32::from(re), i32::from(im));
            (
                ((x * x) as u32 + (y * y) as u32).isqrt(),
                idsp::atan2(y << 16, x << 16),
            )
        },
    );
    // idsp leaves the gain of 1.647 to its caller, so these start short of full scale and do not remove it.
    function("idsp_cordic_cos_sin", Random::word, |phase| {
        idsp::cos_sin(1_304_065_000, 0, phase as i32)
    });
    function(
        "idsp_cordic_sqrt_atan2",
        Random::value,
        |Complex::<i16> { re, im }| idsp::sqrt_atan2(i32::from(re) << 14, i32::from(im) << 14, 0),
    );
    let angle = |random: &mut Random| {
        I16F16::from_bits((random.word() % (2 * I16F16::PI.to_bits() as u32)) as i32) - I16F16::PI
    };
    function("cordic_crate_sin_cos", angle, |angle| {
        let (sin, cos) = cordic::sin_cos(angle);
        (sin.to_bits(), cos.to_bits())
    });
}

/// An oscillator and a mixer on idsp's table, with the 32-bit accumulator that it is made for.
struct Cossin {
    phase: i32,
    step: i32,
}

impl Cossin {
    fn new() -> Self {
        Self {
            phase: 0,
            step: 89_210_050,
        }
    }

    #[inline(always)]
    fn next_q15(&mut self) -> (i32, i32) {
        self.phase = self.phase.wrapping_add(self.step);
        let (cos, sin) = idsp::cossin(self.phase);
        (cos >> 16, sin >> 16)
    }
}

impl Source for Cossin {
    type Out = Complex<i16>;

    #[inline(always)]
    fn next_sample(&mut self) -> Complex<i16> {
        let (cos, sin) = self.next_q15();
        Complex::new(cos as i16, sin as i16)
    }

    fn reset(&mut self) {
        self.phase = 0;
    }
}

impl Block for Cossin {
    type In = Complex<i16>;
    type Out = Complex<i16>;

    fn process(&mut self, input: &[Complex<i16>], output: &mut [Complex<i16>]) -> Progress {
        Progress::map(input, output, |sample| {
            let ((cos, sin), x, y) = (self.next_q15(), i32::from(sample.re), i32::from(sample.im));
            Complex::new(
                ((x * cos - y * sin) >> 15) as i16,
                ((x * sin + y * cos) >> 15) as i16,
            )
        })
    }

    fn reset(&mut self) {
        self.phase = 0;
    }
}
