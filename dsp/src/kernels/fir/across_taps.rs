//! One output at a time, with the taps side by side in the lanes. It serves any stride.

use super::Job;
use crate::Sample;
use crate::simd::{I32, I64, Plain, Vector};

/// Runs `$body` for each register of taps and the `C` registers of samples that it meets.
/// `$last` is the register of the taps that are left over, filled up with zeros.
macro_rules! accumulate {
    ($isa:ident, $taps:expr, $last:ident, $window:expr, $per_register:expr, |$weights:ident, $samples:ident| $body:block) => {{
        let (mut taps, mut window) = ($taps, $window);
        while taps.len() >= $per_register && window.len() >= C * $per_register {
            let ($weights, $samples) = ($isa.load(taps, 0), &window[..C * $per_register]);
            $body(taps, window) = (&taps[$per_register..], &window[C * $per_register..]);
        }
        if !taps.is_empty() {
            let ($weights, $samples) = ($last, window);
            $body
        }
    }};
}

/// Writes one frame from the sums of the even and the odd lanes.
#[inline(always)]
fn finish<S: Sample + Plain, const C: usize>(
    format: super::TapFormat,
    [even, odd]: [i64; 2],
    frame: &mut [S],
) {
    if C == 1 {
        frame[0] = format.round(even.wrapping_add(odd));
    } else {
        (frame[0], frame[1]) = (format.round(even), format.round(odd));
    }
}

/// The products of a register of Q15 taps, summed in pairs. With two channels, they alternate lanes.
#[inline(always)]
fn products_q15<V: Vector, const C: usize>(
    isa: V,
    weights: V::Reg,
    samples: &[i16],
    register: usize,
) -> I32<V> {
    let samples = isa.load(samples, register);
    I32(
        isa,
        if C == 1 {
            isa.dot16(samples, weights)
        } else {
            isa.dot16(
                isa.pair_channels16(samples),
                isa.zip32(weights, weights)[register],
            )
        },
    )
}

#[inline(always)]
pub(super) fn q15<V: Vector, const C: usize>(isa: V, job: Job<'_, i16>) {
    let last = isa.load(job.taps, job.taps.len() / (2 * V::LANES));
    for (m, frame) in job.output.chunks_exact_mut(C).enumerate() {
        let window = &job.input[m * job.stride * C..];
        let sums = if job.format.bounded {
            let mut sum = I32::splat(isa, 0);
            accumulate!(
                isa,
                job.taps,
                last,
                window,
                2 * V::LANES,
                |weights, samples| {
                    for register in 0..C {
                        sum = sum + products_q15::<V, C>(isa, weights, samples, register);
                    }
                }
            );
            let [even, odd] = isa.sum32(sum.1);
            [even.into(), odd.into()]
        } else {
            let mut sum = I64::splat(isa, 0);
            accumulate!(
                isa,
                job.taps,
                last,
                window,
                2 * V::LANES,
                |weights, samples| {
                    for register in 0..C {
                        // A pair of products reaches +2³¹ and wraps, but its negative always fits.
                        let negated = -products_q15::<V, C>(isa, weights, samples, register);
                        sum = sum - negated.mul_wide(negated.constant(1));
                    }
                }
            );
            isa.sum64(sum.1)
        };
        finish::<_, C>(job.format, sums, frame);
    }
}

#[inline(always)]
pub(super) fn q31<V: Vector, const C: usize>(isa: V, job: Job<'_, i32>) {
    let last = isa.load(job.taps, job.taps.len() / V::LANES);
    for (m, frame) in job.output.chunks_exact_mut(C).enumerate() {
        let mut sum = I64::splat(isa, 0);
        accumulate!(
            isa,
            job.taps,
            last,
            &job.input[m * job.stride * C..],
            V::LANES,
            |weights, samples| {
                let weights = if C == 1 {
                    [weights; 2]
                } else {
                    isa.zip32(weights, weights)
                };
                for (register, &weights) in weights[..C].iter().enumerate() {
                    sum = sum + I32(isa, isa.load(samples, register)).mul_wide(I32(isa, weights));
                }
            }
        );
        finish::<_, C>(job.format, isa.sum64(sum.1), frame);
    }
}
