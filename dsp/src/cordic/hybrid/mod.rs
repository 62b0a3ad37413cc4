//! The default engine.

mod by_hand;
mod rom;
mod rotation;
#[cfg(simd)]
mod slices;
mod vectoring;

#[cfg(any(simd, arm_dsp, arm_baseline))]
use crate::PhaseAccumulator;
use crate::simd::{I16, I32, Scalar, complex_product_q15};
use crate::{Complex, Engine, Phase, Polar, Sample};

/// CORDIC with its stages merged: the fast engine wherever there is a multiplier, and the default.
///
/// A CORDIC rotation is a product of micro-rotations. `Hybrid` merges the leading ones into one
/// turn from a small ROM, which the CORDIC iteration computes at compile time. It merges the
/// trailing ones into a few multiplies: a short series in the angle that is left. No shift-and-add
/// stage remains at run time; [`ShiftAdd`](crate::ShiftAdd) is the engine that keeps them.
///
/// # Scaling
///
/// | worst error | Q15 | Q31 |
/// |---|---|---|
/// | sine and cosine | 1 LSB | 4 LSB |
/// | rotation, inside the unit circle | 2 LSB | 8 LSB |
/// | magnitude | 1 LSB | 4 LSB |
/// | phase, of any vector but zero | 2⁻¹⁶ turn | 2⁻³⁰ turn |
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Hybrid;

#[inline(always)]
fn lane(value: i32) -> I32<Scalar> {
    I32(Scalar, value)
}

/// Makes a sample of lanes that are already within its range, without the cost of a check.
#[inline(always)]
fn narrow<S: Sample>(re: i32, im: i32) -> Complex<S> {
    if S::BITS == 16 {
        bytemuck::cast([re as i16, im as i16])
    } else {
        bytemuck::cast([re, im])
    }
}

#[inline(always)]
fn cos_sin_q15(phase: Phase) -> [i32; 2] {
    let bits = phase.to_bits();
    // Half an arc on, the bits below the index are the signed distance from the arc's centre.
    let residual = ((bits << 5) ^ (1 << 31)) as i32 >> 16;
    let [cos, sin] = rotation::cos_sin_q15(I16(Scalar, (bits >> 16) as i32), I16(Scalar, residual));
    [cos.1, sin.1]
}

impl<S: Sample> Engine<S> for Hybrid {
    #[inline(always)]
    fn rotate(&mut self, vector: Complex<S>, phase: Phase) -> Complex<S> {
        if S::BITS == 16 {
            let [cos, sin] = cos_sin_q15(phase);
            bytemuck::cast(complex_product_q15(bytemuck::cast(vector), cos, sin))
        } else {
            bytemuck::cast(rotate_q31(bytemuck::cast(vector), phase))
        }
    }

    #[inline]
    fn vector(&mut self, vector: Complex<S>) -> Polar<S> {
        let (x, y) = (lane(vector.re.to_i32()), lane(vector.im.to_i32()));
        let [magnitude, phase] = if S::BITS == 16 {
            vectoring::polar_q15(x, y)
        } else {
            vectoring::polar_q31(x, y)
        };
        let magnitude = if S::BITS == 16 {
            u32::from(magnitude.1 as u16)
        } else {
            magnitude.1 as u32
        };
        Polar::new(
            S::saturate_magnitude(magnitude),
            Phase::from_bits(phase.1 as u32),
        )
    }

    #[inline(always)]
    fn phasor(&mut self, phase: Phase) -> Complex<S> {
        #[cfg(all(simd, target_arch = "x86_64"))]
        if S::BITS == 16 {
            return bytemuck::cast(by_hand::sse2::phasor(phase));
        }
        let [cos, sin] = if S::BITS == 16 {
            cos_sin_q15(phase)
        } else {
            cos_sin_q31(phase)
        };
        narrow(cos, sin)
    }

    #[cfg(simd)]
    #[inline]
    fn vector_slice(&mut self, input: &[Complex<S>], output: &mut [Polar<S>]) {
        slices::vector(input, output);
    }

    #[cfg(simd)]
    #[inline]
    fn phase_slice(&mut self, input: &[Complex<S>], output: &mut [Phase]) {
        slices::phases(input, output);
    }

    #[cfg(simd)]
    #[inline]
    fn phasor_slice(&mut self, phases: &[Phase], output: &mut [Complex<S>]) {
        slices::phasors(phases, output);
    }

    #[cfg(simd)]
    #[inline]
    fn oscillate(&mut self, accumulator: &mut PhaseAccumulator, output: &mut [Complex<S>]) {
        slices::oscillate(accumulator, output);
    }

    #[cfg(simd)]
    #[inline]
    fn mix(
        &mut self,
        accumulator: &mut PhaseAccumulator,
        input: &[Complex<S>],
        output: &mut [Complex<S>],
    ) {
        slices::mix(accumulator, input, output);
    }

    #[cfg(any(arm_dsp, arm_baseline))]
    #[inline]
    fn oscillate(&mut self, accumulator: &mut PhaseAccumulator, output: &mut [Complex<S>]) {
        if S::BITS == 16 {
            by_hand::cortex_m::oscillate(accumulator, bytemuck::cast_slice_mut(output));
        } else {
            OneByOne.oscillate(accumulator, output);
        }
    }

    #[cfg(any(arm_dsp, arm_baseline))]
    #[inline]
    fn mix(
        &mut self,
        accumulator: &mut PhaseAccumulator,
        input: &[Complex<S>],
        output: &mut [Complex<S>],
    ) {
        if S::BITS == 16 {
            by_hand::cortex_m::mix(
                accumulator,
                bytemuck::cast_slice(input),
                bytemuck::cast_slice_mut(output),
            );
        } else {
            OneByOne.mix(accumulator, input, output);
        }
    }
}

#[inline]
fn cos_sin_q31(phase: Phase) -> [i32; 2] {
    let [cos, sin] = rotation::cos_sin_q31(lane(phase.to_bits() as i32));
    [cos.1, sin.1]
}

#[inline]
fn rotate_q31(vector: Complex<i32>, phase: Phase) -> Complex<i32> {
    let [cos, sin] = cos_sin_q31(phase);
    let [re, im] =
        rotation::complex_product_q31([lane(vector.re), lane(vector.im)], [lane(cos), lane(sin)]);
    Complex::new(re.1, im.1)
}

/// `Hybrid` with the trait's own slice forms, for where it has no faster one.
#[cfg(any(simd, arm_dsp, arm_baseline))]
struct OneByOne;

#[cfg(any(simd, arm_dsp, arm_baseline))]
impl<S: Sample> Engine<S> for OneByOne {
    #[inline]
    fn rotate(&mut self, vector: Complex<S>, phase: Phase) -> Complex<S> {
        Hybrid.rotate(vector, phase)
    }

    #[inline]
    fn vector(&mut self, vector: Complex<S>) -> Polar<S> {
        Hybrid.vector(vector)
    }

    #[inline]
    fn phasor(&mut self, phase: Phase) -> Complex<S> {
        Hybrid.phasor(phase)
    }
}
