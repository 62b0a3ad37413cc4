//! Each function beside its `f64` counterpart, and the rule by which they must agree.

use volder_dsp::math;
use volder_dsp::math::fixed::FixedI32;
use volder_dsp::math::fixed::types::extra::LeEqU32;

/// A name, our function, and the true one, which is not finite outside the domain.
pub(crate) type Unary<Frac> = (
    &'static str,
    fn(FixedI32<Frac>) -> Option<FixedI32<Frac>>,
    fn(f64) -> f64,
);

/// The one-argument functions that every format has.
pub(crate) fn unary<Frac: LeEqU32>() -> [Unary<Frac>; 15] {
    [
        ("asin", math::asin, f64::asin),
        ("acos", math::acos, f64::acos),
        // The standard library's formula loses bits beside −1.
        ("atanh", math::atanh, |x| ((1.0 + x) / (1.0 - x)).ln() / 2.0),
        ("exp", math::exp, f64::exp),
        ("exp2", math::exp2, f64::exp2),
        ("sinh", math::sinh, f64::sinh),
        ("cosh", math::cosh, f64::cosh),
        ("tanh", |x| Some(math::tanh(x)), f64::tanh),
        ("sqrt", math::sqrt, f64::sqrt),
        ("ln", math::ln, f64::ln),
        ("log2", math::log2, f64::log2),
        ("log10", math::log10, f64::log10),
        ("atan", |x| Some(math::atan(x)), f64::atan),
        ("sin", |x| Some(math::sin(x)), f64::sin),
        ("tan", math::tan, f64::tan),
    ]
}

/// The cosine, which `I0F32` lacks, taken once it has shown `sin_cos` to be the two functions.
pub(crate) fn cosine<Frac: LeEqU32>() -> Unary<Frac> {
    let checked = |x| {
        let pair = math::sin_cos(x);
        (pair == (math::sin(x), math::cos(x))).then_some(pair.1)
    };
    ("cos, sin_cos", checked, f64::cos)
}

/// Exact, and quicker than the general conversion.
pub(crate) fn float<Frac: LeEqU32>(x: FixedI32<Frac>) -> f64 {
    f64::from(x.to_bits()) / (1_u64 << Frac::U32) as f64
}

/// The error in ulps. A refusal has none if the truth has no nearest value, and is otherwise
/// infinitely wrong, as is a value where there is no truth.
pub(crate) fn error<Frac: LeEqU32>(ours: Option<FixedI32<Frac>>, truth: f64) -> f64 {
    let truth = truth * (1_u64 << Frac::U32) as f64;
    let fits = truth > f64::from(i32::MIN) - 0.5 && truth < f64::from(i32::MAX) + 0.5;
    match ours {
        Some(value) if truth.is_finite() => (f64::from(value.to_bits()) - truth).abs(),
        None if !fits => 0.0,
        _ => f64::INFINITY,
    }
}
