//! Many outputs side by side in the lanes.
//!
//! All taps but the middle one meet only even samples. Once those are gathered, a tap costs plain
//! loads and no shuffle.

use bytemuck::{cast, cast_slice};

use crate::simd::{I32, I64, Plain, Vector, dispatch, same_type_mut};
use crate::{Complex, Sample};

/// Longer filters run one output at a time.
const MOST_TAPS: usize = 8;
/// The even samples that a window spans, at most.
const REACH: usize = 2 * MOST_TAPS;
/// Outputs for each gathering. More would take longer to clear at each call.
const RUN: usize = 256;
/// Registers of output made together, so that each tap is fetched once for all of them.
const GROUP: usize = 4;

/// One tap, as its kernel broadcasts it.
type Weights = [i32; 4];

/// Fills `output`, for which `input` is long enough. False if that is left to the caller.
#[inline]
pub(super) fn run<S: Sample>(
    middle: S,
    taps: &[Complex<S>],
    input: &[Complex<S>],
    output: &mut [Complex<S>],
) -> bool {
    /// Not generic, so that the kernels are compiled once, in this crate.
    macro_rules! kernel {
        ($name:ident, $sample:ty) => {
            fn $name(middle: i32, taps: &[Complex<$sample>], input: &[Complex<$sample>], output: &mut [Complex<$sample>]) -> bool {
                dispatch!(|isa| { in_groups(isa, middle, taps, input, output); true }, else false)
            }
        };
    }
    kernel!(q15, i16);
    kernel!(q31, i32);

    // The lanes negate each imaginary part.
    if output.len() < 4 || taps.len() > MOST_TAPS || taps.iter().any(|tap| tap.im == S::MIN) {
        false
    } else if let Some(output) = same_type_mut(output) {
        q15(middle.to_i32(), cast_slice(taps), cast_slice(input), output)
    } else {
        same_type_mut(output)
            .is_some_and(|output| q31(middle.to_i32(), cast_slice(taps), cast_slice(input), output))
    }
}

#[inline(always)]
fn in_groups<V: Vector, S: Sample + Plain>(
    isa: V,
    middle: i32,
    taps: &[Complex<S>],
    input: &[Complex<S>],
    output: &mut [Complex<S>],
) {
    #[repr(align(64))]
    struct Aligned<T>(T);

    let mut weights = [[0; 4]; MOST_TAPS];
    for (weights, tap) in weights.iter_mut().zip(taps) {
        let (re, im) = (tap.re.to_i32(), tap.im.to_i32());
        *weights = if S::BITS == 16 {
            // What the tap, then its conjugate, multiply a sample's parts by for each part of the sum.
            [[re, -im], [im, re], [re, im], [-im, re]].map(|[a, b]| cast([a as i16, b as i16]))
        } else {
            [re, re, -im, im]
        };
    }
    let weights = &weights[..taps.len()];
    let size = GROUP * 4 * V::LANES / size_of::<Complex<S>>();
    let Aligned(evens) = &mut Aligned([Complex::<S>::default(); RUN + REACH]);
    for (run, output) in output.chunks_mut(RUN).enumerate() {
        let input = &input[2 * RUN * run..];
        gather(isa, input, &mut evens[..REACH + size]);
        for (index, output) in output.chunks_mut(size).enumerate() {
            let (done, ahead) = evens[index * size..].split_at_mut(REACH + size);
            let input = &input[2 * index * size..];
            // Gathering one group ahead keeps the multipliers busy meanwhile.
            if let Some(ahead) = ahead.get_mut(..size) {
                gather(
                    isa,
                    input.get(2 * (REACH + size)..).unwrap_or_default(),
                    ahead,
                );
            }
            let middles = &input[2 * taps.len() - 2..];
            // Where the lengths are known, no load or store needs a check.
            match (middles.get(..2 * size), output.get_mut(..size)) {
                (Some(middles), Some(output)) => group(isa, middle, weights, done, middles, output),
                _ => group(isa, middle, weights, done, middles, output),
            }
        }
    }
}

/// The even and the odd samples of two registers. Q31 ones are halved.
#[inline(always)]
fn unzip<V: Vector, S: Sample + Plain>(
    isa: V,
    input: &[Complex<S>],
    register: usize,
) -> [V::Reg; 2] {
    let [a, b] = [
        isa.load(input, 2 * register),
        isa.load(input, 2 * register + 1),
    ];
    if S::BITS == 16 {
        isa.unzip32(a, b)
    } else {
        let [even, odd] = isa.unzip64(a, b);
        [isa.shr32(even, 1), isa.shr32(odd, 1)]
    }
}

/// Fills `evens` from `input`. What lies beyond its end reaches no output.
#[inline(always)]
fn gather<V: Vector, S: Sample + Plain>(isa: V, input: &[Complex<S>], evens: &mut [Complex<S>]) {
    let registers = size_of_val(evens) / (4 * V::LANES);
    // The loop stands twice so that the first, whose length is known, needs no checks.
    if let Some(input) = input.get(..2 * evens.len()) {
        for register in 0..registers {
            isa.store(evens, register, unzip(isa, input, register)[0]);
        }
    } else if !input.is_empty() {
        for register in 0..registers {
            isa.store(evens, register, unzip(isa, input, register)[0]);
        }
    }
}

/// One group of outputs. `middles` starts one sample before the middle of the first window.
#[inline(always)]
fn group<V: Vector, S: Sample + Plain>(
    isa: V,
    middle: i32,
    taps: &[Weights],
    evens: &[Complex<S>],
    middles: &[Complex<S>],
    output: &mut [Complex<S>],
) {
    // The remainder spares each load a check.
    let from = |index: usize| &evens[index % REACH..][..evens.len() - REACH];
    let sides = |k: usize| (from(taps.len() + k), from(taps.len() - 1 - k));
    if S::BITS == 16 {
        let mut sums = [[isa.splat32(1 << 14); 2]; GROUP];
        macro_rules! add_products {
            (|$register:ident| $samples:expr, $for_re:expr, $for_im:expr) => {
                for ($register, [re, im]) in sums.iter_mut().enumerate() {
                    let samples = $samples;
                    *re = isa.add_dot16(*re, samples, isa.splat32($for_re));
                    *im = isa.add_dot16(*im, samples, isa.splat32($for_im));
                }
            };
        }
        add_products!(
            |register| unzip(isa, middles, register)[1],
            middle & 0xFFFF,
            middle << 16
        );
        for (k, weights) in taps.iter().enumerate() {
            let (later, earlier) = sides(k);
            add_products!(|register| isa.load(later, register), weights[0], weights[1]);
            add_products!(
                |register| isa.load(earlier, register),
                weights[2],
                weights[3]
            );
        }
        for (pair, &[a, b]) in sums.as_chunks().0.iter().enumerate() {
            let [first, second] = isa.zip16(
                isa.narrow16(isa.shr32(a[0], 15), isa.shr32(b[0], 15)),
                isa.narrow16(isa.shr32(a[1], 15), isa.shr32(b[1], 15)),
            );
            isa.store(output, 2 * pair, first);
            isa.store(output, 2 * pair + 1, second);
        }
    } else {
        let mut sums = [I64::splat(isa, 1 << 29); GROUP];
        for (register, sum) in sums.iter_mut().enumerate() {
            *sum =
                *sum + I32(isa, unzip(isa, middles, register)[1]).mul_wide(I32::splat(isa, middle));
        }
        for (k, &[re, _, negated, im]) in taps.iter().enumerate() {
            let (later, earlier) = sides(k);
            let (re, im) = (
                I32::splat(isa, re),
                I32(isa, isa.splat_pair32([negated, im])),
            );
            for (register, sum) in sums.iter_mut().enumerate() {
                let a = I32(isa, isa.load(later, register));
                let b = I32(isa, isa.load(earlier, register));
                // j times a sample is its parts swapped, and the first negated.
                let swapped = I32(isa, isa.swap_pairs32((a - b).1));
                *sum = *sum + (a + b).mul_wide(re) + swapped.mul_wide(im);
            }
        }
        for (register, sum) in sums.into_iter().enumerate() {
            isa.store(output, register, sum.shr_saturating(30).1);
        }
    }
}
