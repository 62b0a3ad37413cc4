//! The FIR kernel against 128-bit sums.

use fastrand::Rng;
use volder_dsp::kernels::{TapFormat, correlate};
use volder_dsp::{Complex, Sample, Signal};

use crate::any_sample;
use crate::same_bits::on_every_set;

fn exact<T: Signal>(taps: &[T::Sample], fraction_bits: u32, window: &[T]) -> T {
    T::ZERO.map_channels(|channel, _| {
        let samples = T::as_samples(window)[channel..].iter().step_by(T::CHANNELS);
        let sum: i128 = samples
            .zip(taps)
            .map(|(x, h)| i128::from(x.to_i32()) * i128::from(h.to_i32()))
            .sum();
        let rounded = (sum + (1 << (fraction_bits - 1))) >> fraction_bits;
        T::Sample::saturate(rounded.clamp(i32::MIN.into(), i32::MAX.into()) as i32)
    })
}

fn sums_are_exact<T: Signal>() {
    on_every_set(|set| {
        let mut rng = Rng::with_seed(6);
        for _ in 0..1500 {
            let (length, shrink) = (rng.usize(1..80), rng.u32(..8));
            let taps: Vec<_> = (0..length)
                .map(|_| T::Sample::saturate(any_sample::<T::Sample>(&mut rng).to_i32() >> shrink))
                .collect();
            let input: Vec<T> = (0..rng.usize(..400))
                .map(|_| T::ZERO.map_channels(|_, _| any_sample(&mut rng)))
                .collect();
            let stride = [1, 1, 2, 2, 3, 7, usize::MAX][rng.usize(..7)];
            let bits = if rng.u8(..4) == 0 {
                rng.u32(1..=62)
            } else {
                T::Sample::BITS + 1 - rng.u32(..4)
            };
            let mut output = vec![T::ZERO; rng.usize(..400)];

            let mut expected: Vec<T> = input
                .windows(length)
                .step_by(stride)
                .take(output.len())
                .map(|window| exact(&taps, bits, window))
                .collect();
            assert_eq!(
                correlate(
                    &taps,
                    TapFormat::of(&taps, bits),
                    &input,
                    stride,
                    &mut output
                ),
                expected.len()
            );
            expected.resize(output.len(), T::ZERO);
            assert!(
                output == expected,
                "{length} taps of {bits} bits, stride {stride}, {} inputs, on {set:?}",
                input.len()
            );
        }
    });
}

#[test]
fn sums_are_exact_for_any_taps_stride_and_length() {
    sums_are_exact::<i16>();
    sums_are_exact::<i32>();
    sums_are_exact::<Complex<i16>>();
    sums_are_exact::<[i32; 2]>();
}

fn extremes_saturate<S: Sample>() {
    on_every_set(|set| {
        for length in [2, 3, 64] {
            let (taps, mut output) = (vec![S::MIN; length], [S::ZERO; 70]);
            correlate(
                &taps,
                TapFormat::of(&taps, S::BITS - 1),
                &[S::MIN; 200],
                1,
                &mut output,
            );
            assert_eq!(output, [S::MAX; 70], "{length} taps on {set:?}");
        }
    });
}

#[test]
fn a_sum_of_products_of_minus_one_saturates() {
    extremes_saturate::<i16>();
    extremes_saturate::<i32>();
}
