//! The half-band kernel against a plain complex FIR in 128 bits.

use fastrand::Rng;
use volder_dsp::kernels::half_band;
use volder_dsp::{Complex, Sample};

use crate::any_sample;
use crate::same_bits::on_every_set;

fn exact<S: Sample>(middle: S, taps: &[Complex<S>], window: &[Complex<S>]) -> Complex<S> {
    let wide = |x: Complex<S>| Complex::new(i128::from(x.re.to_i32()), x.im.to_i32().into());
    let kept = if S::BITS == 16 { !0 } else { !1 };
    let sample = |index: usize| {
        let x = wide(window[index]);
        Complex::new(x.re & kept, x.im & kept)
    };
    let centre = window.len() / 2;
    let mut sum = sample(centre) * i128::from(middle.to_i32());
    for (k, &tap) in taps.iter().enumerate() {
        sum +=
            sample(centre + 2 * k + 1) * wide(tap) + sample(centre - 2 * k - 1) * wide(tap).conj();
    }
    let round =
        |part: i128| S::saturate_i64(((part + (1 << (S::BITS - 2))) >> (S::BITS - 1)) as i64);
    Complex::new(round(sum.re), round(sum.im))
}

fn sums_are_exact<S: Sample>() {
    on_every_set(|set| {
        let mut rng = Rng::with_seed(7);
        for _ in 0..600 {
            let count = rng.usize(1..11);
            // The sizes of all the taps add up to less than 2.
            let mut part =
                || S::saturate(any_sample::<S>(&mut rng).to_i32() / (4 * count as i32 + 1));
            let taps: Vec<_> = (0..count).map(|_| Complex::new(part(), part())).collect();
            let middle = any_sample(&mut rng);
            let input: Vec<_> = (0..rng.usize(..1300))
                .map(|_| Complex::new(any_sample(&mut rng), any_sample(&mut rng)))
                .collect();
            let mut output = vec![Complex::default(); rng.usize(..800)];

            let windows = input.windows(4 * count - 1).step_by(2).take(output.len());
            let mut expected: Vec<_> = windows.map(|window| exact(middle, &taps, window)).collect();
            assert_eq!(
                half_band(middle, &taps, &input, &mut output),
                expected.len()
            );
            expected.resize(output.len(), Complex::default());
            assert!(
                output == expected,
                "{count} taps, {} inputs, on {set:?}",
                input.len()
            );
        }
    });
}

#[test]
fn half_band_sums_are_exact() {
    sums_are_exact::<i16>();
    sums_are_exact::<i32>();
}

fn oversized_taps_agree<S: Sample>() {
    let mut rng = Rng::with_seed(8);
    for count in (0..10).cycle().take(200) {
        let mut any = || Complex::new(any_sample::<S>(&mut rng), any_sample(&mut rng));
        let taps: Vec<_> = (0..count).map(|_| any()).collect();
        let (input, middle): (Vec<_>, _) = ((0..200).map(|_| any()).collect(), any().re);
        let mut first = None;
        on_every_set(|set| {
            let mut output = [Complex::default(); 100];
            let written = half_band(middle, &taps, &input, &mut output);
            assert_eq!(written == 0, count == 0);
            assert!(
                *first.get_or_insert(output) == output,
                "{taps:?} on {set:?}"
            );
        });
    }
}

#[test]
fn half_band_sums_that_wrap_do_so_alike_on_every_set() {
    oversized_taps_agree::<i16>();
    oversized_taps_agree::<i32>();
}
