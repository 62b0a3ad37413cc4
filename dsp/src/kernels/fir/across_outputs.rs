//! Many outputs side by side in the lanes, a pair of taps at a time. It serves strides 1 and 2,
//! for bounded taps.

use super::Job;
use crate::simd::{I32, I64, Vector};

/// Registers of output made together, so that each pair of taps is fetched once for all of them.
const GROUP: usize = 2;

/// Runs `$kernel` over groups of outputs. `WHOLE` tells it that no load can pass the input's end.
macro_rules! in_groups {
    ($kernel:ident, $isa:ident, $job:ident, $per_register:expr) => {
        if $job.stride == 1 { in_groups!(@stride 1, $kernel, $isa, $job, $per_register) } else { in_groups!(@stride 2, $kernel, $isa, $job, $per_register) }
    };
    (@stride $stride:literal, $kernel:ident, $isa:ident, $job:ident, $per_register:expr) => {{
        let (size, shift) = (GROUP * $per_register, $job.format.fraction_bits);
        let reach = size * $stride + ($job.taps.len() - $stride) * C;
        let (mut input, mut output) = ($job.input, $job.output);
        while output.len() >= size && input.len() >= reach {
            let (group, rest) = output.split_at_mut(size);
            $kernel::<V, C, $stride, GROUP, true>($isa, $job.taps, shift, &input[..reach], group);
            (input, output) = (input.get(size * $stride..).unwrap_or_default(), rest);
        }
        for register in output.chunks_mut($per_register) {
            $kernel::<V, C, $stride, 1, false>($isa, $job.taps, shift, input, register);
            input = input.get($per_register * $stride..).unwrap_or_default();
        }
    }};
}

/// Runs `$body` for each pair of taps, with the `$span` samples from that pair's place on.
macro_rules! for_pairs {
    ($taps:ident, $input:ident, $span:expr, |$pair:ident, $samples:ident| $body:block) => {{
        let (pairs, odd_one) = $taps.as_chunks::<2>();
        if WHOLE {
            for (&$pair, $samples) in pairs.iter().zip($input.windows($span).step_by(2 * C)) {
                $body
            }
        } else {
            for (index, &$pair) in pairs.iter().enumerate() {
                let $samples = &$input[2 * C * index..];
                $body
            }
        }
        if let &[last] = odd_one {
            // Paired with a zero before it, the last tap reads nothing beyond the window.
            let ($pair, $samples) = ([0, last], &$input[($taps.len() - 2) * C..]);
            let $samples = if WHOLE { &$samples[..$span] } else { $samples };
            $body
        }
    }};
}

#[inline(always)]
pub(super) fn q15<V: Vector, const C: usize>(isa: V, job: Job<'_, i16>) {
    in_groups!(group_q15, isa, job, 2 * V::LANES);
}

#[inline(always)]
pub(super) fn q31<V: Vector, const C: usize>(isa: V, job: Job<'_, i32>) {
    in_groups!(group_q31, isa, job, V::LANES);
}

#[inline(always)]
fn group_q15<
    V: Vector,
    const C: usize,
    const STRIDE: usize,
    const REGISTERS: usize,
    const WHOLE: bool,
>(
    isa: V,
    taps: &[i16],
    shift: u32,
    input: &[i16],
    output: &mut [i16],
) {
    let shift = shift.min(31);
    let mut sums = [[I32::splat(isa, 1 << (shift - 1)); 2]; REGISTERS];
    for_pairs!(
        taps,
        input,
        REGISTERS * 2 * V::LANES * STRIDE + (2 - STRIDE) * C,
        |pair, samples| {
            let weights = isa.splat32(bytemuck::cast(pair));
            for (register, sums) in sums.iter_mut().enumerate() {
                // Each 32-bit lane gets the two samples of one channel that the pair of taps meets.
                let neighbours = if STRIDE == 1 {
                    isa.zip16(
                        isa.load(samples, register),
                        isa.load(&samples[C..], register),
                    )
                } else {
                    let [a, b] = [
                        isa.load(samples, 2 * register),
                        isa.load(samples, 2 * register + 1),
                    ];
                    if C == 1 {
                        [a, b]
                    } else {
                        [isa.pair_channels16(a), isa.pair_channels16(b)]
                    }
                };
                sums[0] = sums[0] + I32(isa, isa.dot16(neighbours[0], weights));
                sums[1] = sums[1] + I32(isa, isa.dot16(neighbours[1], weights));
            }
        }
    );
    for (register, [first, second]) in sums.into_iter().enumerate() {
        let samples = isa.narrow16((first >> shift).1, (second >> shift).1);
        // Narrowing undoes the order of `zip16` by itself.
        isa.store(
            output,
            register,
            if STRIDE == 1 {
                samples
            } else {
                isa.unpack_order(samples)
            },
        );
    }
}

#[inline(always)]
fn group_q31<
    V: Vector,
    const C: usize,
    const STRIDE: usize,
    const REGISTERS: usize,
    const WHOLE: bool,
>(
    isa: V,
    taps: &[i32],
    shift: u32,
    input: &[i32],
    output: &mut [i32],
) {
    let mut sums = [I64::splat(isa, 1 << (shift - 1)); REGISTERS];
    for_pairs!(
        taps,
        input,
        REGISTERS * V::LANES * STRIDE + (2 - STRIDE) * C,
        |pair, samples| {
            for (register, sum) in sums.iter_mut().enumerate() {
                let [older, newer] = if STRIDE == 1 {
                    [
                        isa.load(samples, register),
                        isa.load(&samples[C..], register),
                    ]
                } else {
                    let [a, b] = [
                        isa.load(samples, 2 * register),
                        isa.load(samples, 2 * register + 1),
                    ];
                    if C == 1 {
                        isa.unzip32(a, b)
                    } else {
                        isa.unzip64(a, b)
                    }
                };
                *sum = *sum
                    + I32(isa, older).mul_wide(I32::splat(isa, pair[0]))
                    + I32(isa, newer).mul_wide(I32::splat(isa, pair[1]));
            }
        }
    );
    for (register, sum) in sums.into_iter().enumerate() {
        isa.store(output, register, sum.shr_saturating(shift).1);
    }
}
