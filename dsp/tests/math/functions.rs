use std::f64::consts::{FRAC_PI_2, LN_2};

use fastrand::Rng;
use volder_dsp::math;
use volder_dsp::math::fixed::FixedI32;
use volder_dsp::math::fixed::types::extra::{self, LeEqU32};
use volder_dsp::math::fixed::types::{I1F31, I2F30, I16F16, I32F0};

use crate::judge::{Unary, cosine, error, float, unary};

const DRAWS: usize = 20_000;

/// Any size of value is as likely as any other, and so is any distance from ±1 and from the ends.
fn draw<Frac: LeEqU32>(rng: &mut Rng) -> FixedI32<Frac> {
    let one = 1_i32.unbounded_shl(Frac::U32);
    let near = [0, 0, 0, one, one.wrapping_neg(), i32::MIN][rng.usize(..6)];
    FixedI32::from_bits(near.wrapping_add(rng.i32(..) >> rng.u32(..32)))
}

/// The three values nearest to `x`, as far as the type goes.
fn around<Frac: LeEqU32>(x: f64) -> [FixedI32<Frac>; 3] {
    let bits = (x * (1_u64 << Frac::U32) as f64).round() as i32;
    [-1, 0, 1].map(|step| FixedI32::from_bits(bits.saturating_add(step)))
}

/// Within 1 ulp, and exact where the type holds the truth. Away from the ends, within ¾.
#[track_caller]
fn assert_agrees<Frac: LeEqU32>(
    ours: Option<FixedI32<Frac>>,
    truth: f64,
    call: impl Fn() -> String,
) {
    let at_end = ours == Some(FixedI32::MAX) || ours == Some(FixedI32::MIN);
    let error = error(ours, truth);
    assert!(
        error <= if at_end { 1.0 } else { 0.75 },
        "{} with {} fraction bits is {ours:?}, {error} ulp from {truth}",
        call(),
        Frac::U32
    );
}

fn sweep_unary<Frac: LeEqU32>((name, ours, truth): Unary<Frac>) {
    let mut rng = Rng::with_seed(Frac::U64);
    let mut inputs: Vec<_> = (0..DRAWS).map(|_| draw(&mut rng)).collect();
    // Where each function meets the end of its domain or of the type.
    let end = float(FixedI32::<Frac>::MAX);
    let edges = [
        0.0,
        1.0,
        end,
        end.ln(),
        end.log2(),
        (2.0 * end).ln(),
        end.atan(),
        end.tanh(),
    ];
    let edges = edges
        .into_iter()
        .chain([end.sin(), end.cos(), end * end, (-end).exp()]);
    inputs.extend(edges.flat_map(|edge| [edge, -edge]).flat_map(around));
    // Zeros and poles, near and far.
    let quarters = (0..2000).map(|_| (float(draw::<Frac>(&mut rng)) / FRAC_PI_2).round());
    inputs.extend(quarters.flat_map(|quarters| around(quarters * FRAC_PI_2)));
    for x in inputs {
        assert_agrees(ours(x), truth(float(x)), || format!("{name}({x})"));
    }
}

fn sweep<Frac: LeEqU32>() {
    unary::<Frac>().into_iter().for_each(sweep_unary);
    let mut rng = Rng::with_seed(Frac::U64);
    for _ in 0..DRAWS {
        let (a, b) = (draw::<Frac>(&mut rng), draw(&mut rng));
        let (x, y) = (float(a), float(b));
        assert_agrees(math::atan2(a, b), x.atan2(y), || format!("atan2({a}, {b})"));
        assert_agrees(math::hypot(a, b), x.hypot(y), || format!("hypot({a}, {b})"));
        assert_agrees(math::mul(a, b), x * y, || format!("mul({a}, {b})"));
        assert_agrees(math::div(a, b), x / y, || format!("div({a}, {b})"));
        // Few random powers land in range, so two more aim at the top of it, where errors are largest.
        let aimed = (float(FixedI32::<Frac>::MAX) * rng.f64_inclusive()).log(x.abs());
        for b in [b, around(aimed)[1], around(aimed.round())[1]] {
            assert_agrees(math::pow(a, b), x.powf(float(b)), || {
                format!("pow({a}, {b})")
            });
        }
    }
}

macro_rules! formats {
    ($($name:ident: $frac:ident),*) => {$(
        #[test]
        fn $name() {
            sweep::<extra::$frac>();
            sweep_unary(cosine::<extra::$frac>());
        }
    )*};
}

// The two ends, the common formats, where `tan` and `pow` are hardest (13 to 15), and each side of
// the change from 32-bit to 64-bit words.
formats!(
    i32f0_is_within_an_ulp: U0,
    i31f1_is_within_an_ulp: U1,
    i24f8_is_within_an_ulp: U8,
    i19f13_is_within_an_ulp: U13,
    i18f14_is_within_an_ulp: U14,
    i17f15_is_within_an_ulp: U15,
    i16f16_is_within_an_ulp: U16,
    i13f19_is_within_an_ulp: U19,
    i12f20_is_within_an_ulp: U20,
    i11f21_is_within_an_ulp: U21,
    i8f24_is_within_an_ulp: U24,
    i2f30_is_within_an_ulp: U30,
    i1f31_is_within_an_ulp: U31
);

#[test]
fn i0f32_is_within_an_ulp() {
    sweep::<extra::U32>();
}

#[test]
fn the_tangent_holds_at_the_integers_nearest_to_a_pole() {
    // Numerators of the continued fraction of π/2 whose denominators are odd.
    for x in [
        11,
        344,
        51_819,
        52_174,
        260_515,
        573_204,
        4_846_147,
        37_362_253,
        42_781_604,
        122_925_461,
        534_483_448,
    ] {
        let ours = math::tan(I32F0::from_bits(x));
        assert!(ours.is_some_and(|tangent| tangent.abs() > 200), "tan({x})");
        assert_agrees(ours, f64::from(x).tan(), || format!("tan({x})"));
    }
}

#[test]
fn the_hard_cases_have_their_values() {
    let q = I16F16::lit;
    assert_eq!(math::sin(q("30000")), q("-0.802665"));
    assert_eq!(math::asin(q("1")), Some(I16F16::FRAC_PI_2 + I16F16::DELTA));
    assert_eq!(math::asin(q("-1")), math::asin(q("1")).map(|x| -x));
    assert_eq!(math::log2(I16F16::DELTA), Some(q("-16")));
    assert_eq!(
        math::ln(I16F16::DELTA),
        I16F16::checked_from_num(-16.0 * LN_2)
    );
    assert_eq!(math::sqrt(I16F16::MAX), Some(q("181.019336")));
    assert_eq!(math::sqrt(I1F31::MAX), Some(I1F31::MAX));
    assert_eq!(math::cos(I1F31::ZERO), I1F31::MAX);
    assert_eq!(math::atan2(q("0"), q("0")), Some(q("0")));
    assert_eq!(math::pow(q("0"), q("0")), Some(q("1")));
    assert_eq!(math::pow(q("-2"), q("15")), Some(I16F16::MIN));
}

#[test]
fn what_is_undefined_or_does_not_fit_is_none() {
    let q = I16F16::lit;
    assert_eq!(math::tan(I16F16::FRAC_PI_2), None);
    assert_eq!(math::acos(q("1") + I16F16::DELTA), None);
    assert_eq!(math::atanh(q("-1")), None);
    assert_eq!(math::sqrt(-I16F16::DELTA), None);
    assert_eq!(math::exp2(q("15")), None);
    assert_eq!(math::pow(q("-8"), q("0.5")), None);
    assert_eq!(math::pow(q("0"), q("-1")), None);
    assert_eq!(math::div(q("0"), q("0")), None);
    assert_eq!(math::div(I16F16::MIN, q("-1")), None);
    assert_eq!(math::atan2(I2F30::ZERO, -I2F30::ONE), None);
    assert_eq!(math::exp(I1F31::ZERO), None);
}

#[test]
fn products_and_quotients_are_rounded_to_nearest() {
    let mut rng = Rng::with_seed(3);
    for _ in 0..DRAWS {
        let (a, b): (I16F16, I16F16) = (draw(&mut rng), draw(&mut rng));
        let results = [
            (math::mul(a, b), float(a) * float(b)),
            (math::div(a, b), float(a) / float(b)),
        ];
        for (ours, truth) in results {
            assert!(
                error(ours, truth) <= 0.5 || truth.abs() > 32767.0,
                "{a}, {b}"
            );
        }
    }
}

#[test]
fn odd_and_even_functions_are_exactly_so() {
    let mut rng = Rng::with_seed(4);
    for _ in 0..DRAWS {
        let x = draw::<extra::U16>(&mut rng).max(-I16F16::MAX);
        let odd = |x| {
            [
                Some(math::sin(x)),
                math::tan(x),
                math::asin(x),
                Some(math::atan(x)),
                math::sinh(x),
                Some(math::tanh(x)),
                math::atanh(x),
            ]
        };
        assert_eq!(odd(x), odd(-x).map(|y| y.map(|y| -y)), "{x}");
        assert_eq!(
            (math::cos(x), math::cosh(x)),
            (math::cos(-x), math::cosh(-x))
        );
    }
}
