//! `Hybrid` over slices: the same kernels, fed a register of samples at a time.

use core::mem::replace;

use bytemuck::cast_slice;

use super::{OneByOne, rotation, vectoring};
use crate::simd::{
    I16, I32, I64, Plain, Twice, Vector, dispatch, in_batches, phase_words, same_type_mut,
};
use crate::{Complex, Engine, Phase, PhaseAccumulator, Polar, Sample};

/// Below this many samples, setting up the registers costs more than it saves.
const FEW: usize = 4;

/// The accumulator's next phases, one in each lane. The lanes carry all 64 bits, so they are the
/// very phases that stepping gives.
struct Ramp<V: Vector> {
    positions: [I64<V>; 2],
    stride: I64<V>,
}

impl<V: Vector> Ramp<V> {
    #[inline(always)]
    fn new(isa: V, accumulator: &PhaseAccumulator) -> Self {
        let lane = I32(
            isa,
            isa.load(
                &[0_i32, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15],
                0,
            ),
        );
        let step = accumulator.step as i64;
        // The multiply is signed, so the high word makes up for a negative low word.
        let (low, high) = (step as i32, (step.wrapping_add(1 << 31) >> 32) as i32);
        let high = I64(isa, isa.shl64(lane.mul_wide(lane.constant(high)).1, 32));
        let first = lane.mul_wide(lane.constant(low)) + high + accumulator.position as i64;
        let register = step.wrapping_mul(V::LANES as i64);
        Self {
            positions: [first, first + register],
            stride: I64::splat(isa, register.wrapping_mul(2)),
        }
    }

    /// The positions of two registers of samples.
    #[inline(always)]
    fn next(&mut self) -> [V::Wide; 2] {
        let current = self.positions;
        self.positions = [current[0] + self.stride, current[1] + self.stride];
        [current[0].1, current[1].1]
    }

    /// The low and the high halves of the phases, in packed order.
    #[inline(always)]
    fn next_halves(&mut self) -> [V::Reg; 2] {
        self.stride.0.unzip_high_words(self.next())
    }

    #[inline(always)]
    fn next_phases(&mut self) -> I32<Twice<V>> {
        I64(Twice(self.stride.0), self.next()).high()
    }
}

/// The Q15 cosines and sines of phases, given as their low and high halves in packed order.
#[inline(always)]
fn cos_sin_q15<V: Vector>(isa: V, [low, high]: [V::Reg; 2]) -> [V::Reg; 2] {
    let below_index = isa.or(isa.shl16(high, 5), isa.shr16_unsigned(low, 11));
    let residual = isa.xor(below_index, isa.splat16(i16::MIN));
    let [cos, sin] = rotation::cos_sin_q15(I16(isa, high), I16(isa, residual));
    [cos.1, sin.1]
}

#[inline(always)]
fn store_q15<V: Vector>(isa: V, output: &mut [Complex<i16>], [re, im]: [V::Reg; 2]) {
    let [first, second] = isa.zip16(re, im);
    isa.store(output, 0, first);
    isa.store(output, 1, second);
}

#[inline(always)]
fn load_words<V: Vector, T: Plain + bytemuck::NoUninit>(isa: V, input: &[T]) -> I32<Twice<V>> {
    I32(Twice(isa), [isa.load(input, 0), isa.load(input, 1)])
}

#[inline(always)]
fn load_q31<V: Vector>(isa: V, input: &[Complex<i32>]) -> [I32<Twice<V>>; 2] {
    let first = isa.unzip32(isa.load(input, 0), isa.load(input, 1));
    let second = isa.unzip32(isa.load(input, 2), isa.load(input, 3));
    [
        I32(Twice(isa), [first[0], second[0]]),
        I32(Twice(isa), [first[1], second[1]]),
    ]
}

/// Stores samples that are two 32-bit words each.
#[inline(always)]
fn store_words<V: Vector, T: Plain>(output: &mut [T], [even, odd]: [I32<Twice<V>>; 2]) {
    let Twice(isa) = even.0;
    for half in 0..2 {
        let [first, second] = isa.zip32(even.1[half], odd.1[half]);
        isa.store(output, 2 * half, first);
        isa.store(output, 2 * half + 1, second);
    }
}

#[inline(always)]
fn phasors_q15<V: Vector>(isa: V, phases: &[i32], output: &mut [Complex<i16>]) {
    in_batches!(2 * V::LANES, |output, phases| {
        store_q15(
            isa,
            output,
            cos_sin_q15(isa, isa.unzip16(isa.load(phases, 0), isa.load(phases, 1))),
        );
    });
}

#[inline(always)]
fn phasors_q31<V: Vector>(isa: V, phases: &[i32], output: &mut [Complex<i32>]) {
    in_batches!(2 * V::LANES, |output, phases| {
        store_words(output, rotation::cos_sin_q31(load_words(isa, phases)));
    });
}

#[inline(always)]
fn oscillate_q15<V: Vector>(isa: V, accumulator: &PhaseAccumulator, output: &mut [Complex<i16>]) {
    let mut ramp = Ramp::new(isa, accumulator);
    // The phases are made one batch ahead, as in `mix_q15`.
    let mut phases = ramp.next_halves();
    in_batches!(2 * V::LANES, |output| {
        let phasors = cos_sin_q15(isa, replace(&mut phases, ramp.next_halves()));
        store_q15(isa, output, phasors);
    });
}

#[inline(always)]
fn oscillate_q31<V: Vector>(isa: V, accumulator: &PhaseAccumulator, output: &mut [Complex<i32>]) {
    let mut ramp = Ramp::new(isa, accumulator);
    in_batches!(2 * V::LANES, |output| {
        store_words(output, rotation::cos_sin_q31(ramp.next_phases()));
    });
}

/// The rounded real and imaginary parts of samples times phasors, not yet saturated.
#[inline(always)]
fn product_q15<V: Vector>(
    samples: I32<V>,
    cos_and_not_sin: V::Reg,
    sin_and_cos: V::Reg,
) -> [V::Reg; 2] {
    let isa = samples.0;
    // −sin does not fit when it is −1, but !sin = −sin − 1 does, and adding y makes up the rest.
    let re = isa.add_dot16(((samples >> 16) + (1 << 14)).1, samples.1, cos_and_not_sin);
    let im = isa.add_dot16(isa.splat32(1 << 14), samples.1, sin_and_cos);
    [isa.shr32(re, 15), isa.shr32(im, 15)]
}

#[inline(always)]
fn mix_q15<V: Vector>(
    isa: V,
    accumulator: &PhaseAccumulator,
    input: &[Complex<i16>],
    output: &mut [Complex<i16>],
) {
    let mut ramp = Ramp::new(isa, accumulator);
    // One batch is a longer chain than the processor can hold waiting. So each turn of the loop
    // works on three: the product of one, the phasors of the next, and the phases of the one after.
    let mut phasors = cos_sin_q15(isa, ramp.next_halves());
    let mut phases = ramp.next_halves();
    in_batches!(2 * V::LANES, |output, input| {
        let later = cos_sin_q15(isa, replace(&mut phases, ramp.next_halves()));
        let [cos, sin] = replace(&mut phasors, later);
        let (for_re, for_im) = (
            isa.zip16(cos, isa.xor(sin, isa.splat16(-1))),
            isa.zip16(sin, cos),
        );
        let first = product_q15(I32(isa, isa.load(input, 0)), for_re[0], for_im[0]);
        let second = product_q15(I32(isa, isa.load(input, 1)), for_re[1], for_im[1]);
        store_q15(
            isa,
            output,
            [
                isa.narrow16(first[0], second[0]),
                isa.narrow16(first[1], second[1]),
            ],
        );
    });
}

#[inline(always)]
fn mix_q31<V: Vector>(
    isa: V,
    accumulator: &PhaseAccumulator,
    input: &[Complex<i32>],
    output: &mut [Complex<i32>],
) {
    let mut ramp = Ramp::new(isa, accumulator);
    in_batches!(2 * V::LANES, |output, input| {
        let phasors = rotation::cos_sin_q31(ramp.next_phases());
        store_words(
            output,
            rotation::complex_product_q31(load_q31(isa, input), phasors),
        );
    });
}

/// The magnitudes and the phases of one batch.
#[inline(always)]
fn polar<V: Vector, S: Sample>(isa: V, input: &[Complex<S>]) -> [I32<Twice<V>>; 2] {
    if S::BITS == 16 {
        let samples = load_words(isa, input);
        vectoring::polar_q15((samples << 16) >> 16, samples >> 16)
    } else {
        let [re, im] = load_q31(isa, cast_slice(input));
        vectoring::polar_q31(re, im)
    }
}

#[inline(always)]
fn vector_in_lanes<V: Vector, S: Sample>(isa: V, input: &[Complex<S>], output: &mut [Polar<S>]) {
    in_batches!(2 * V::LANES, |output, input| {
        store_words(output, polar(isa, input));
    });
}

/// With the magnitude unused, the compiler drops its arithmetic.
#[inline(always)]
fn phases_in_lanes<V: Vector, S: Sample>(isa: V, input: &[Complex<S>], output: &mut [Phase]) {
    in_batches!(2 * V::LANES, |output, input| {
        let [_, I32(_, [first, second])] = polar(isa, input);
        isa.store(output, 0, first);
        isa.store(output, 1, second);
    });
}

pub(super) fn phases<S: Sample>(input: &[Complex<S>], output: &mut [Phase]) {
    // These two are not generic, so the kernels are compiled once, in this crate.
    fn q15(input: &[Complex<i16>], output: &mut [Phase]) -> bool {
        dispatch!(|isa| { phases_in_lanes(isa, input, output); true }, else false)
    }
    fn q31(input: &[Complex<i32>], output: &mut [Phase]) -> bool {
        dispatch!(|isa| { phases_in_lanes(isa, input, output); true }, else false)
    }
    let done = match S::BITS {
        _ if output.len() < FEW => false,
        16 => q15(cast_slice(input), output),
        _ => q31(cast_slice(input), output),
    };
    if !done {
        OneByOne.phase_slice(input, output);
    }
}

/// Runs the kernel of the sample's width, and tells whether there was an instruction set to run it.
/// The inner functions are not generic, so the kernels are compiled once, in this crate.
macro_rules! by_width {
    ($q15:ident | $q31:ident, $output:ident: $element:ident $(, $argument:ident: $q15_type:ty | $q31_type:ty = $value:expr)*) => {{
        fn q15($($argument: $q15_type,)* output: &mut [$element<i16>]) -> bool {
            dispatch!(|isa| { $q15(isa, $($argument,)* output); true }, else false)
        }
        fn q31($($argument: $q31_type,)* output: &mut [$element<i32>]) -> bool {
            dispatch!(|isa| { $q31(isa, $($argument,)* output); true }, else false)
        }
        if $output.len() < FEW {
            false
        } else if let Some(output) = same_type_mut($output) {
            q15($($value,)* output)
        } else {
            same_type_mut($output).is_some_and(|output| q31($($value,)* output))
        }
    }};
}

pub(super) fn vector<S: Sample>(input: &[Complex<S>], output: &mut [Polar<S>]) {
    if !by_width!(vector_in_lanes | vector_in_lanes, output: Polar, input: &[Complex<i16>] | &[Complex<i32>] = cast_slice(input))
    {
        OneByOne.vector_slice(input, output);
    }
}

pub(super) fn phasors<S: Sample>(phases: &[Phase], output: &mut [Complex<S>]) {
    if !by_width!(phasors_q15 | phasors_q31, output: Complex, phases: &[i32] | &[i32] = phase_words(phases))
    {
        OneByOne.phasor_slice(phases, output);
    }
}

pub(super) fn oscillate<S: Sample>(accumulator: &mut PhaseAccumulator, output: &mut [Complex<S>]) {
    if by_width!(oscillate_q15 | oscillate_q31, output: Complex, start: &PhaseAccumulator | &PhaseAccumulator = accumulator)
    {
        accumulator.skip(output.len() as u64);
    } else {
        OneByOne.oscillate(accumulator, output);
    }
}

pub(super) fn mix<S: Sample>(
    accumulator: &mut PhaseAccumulator,
    input: &[Complex<S>],
    output: &mut [Complex<S>],
) {
    let count = input.len().min(output.len());
    let output = &mut output[..count];
    if by_width!(
        mix_q15 | mix_q31,
        output: Complex,
        start: &PhaseAccumulator | &PhaseAccumulator = accumulator,
        input: &[Complex<i16>] | &[Complex<i32>] = cast_slice(input)
    ) {
        accumulator.skip(count as u64);
    } else {
        OneByOne.mix(accumulator, input, output);
    }
}
