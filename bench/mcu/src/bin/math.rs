//! The elementary functions: each alone in Q16.16 to count it, and all in five formats for their bits.

#![cfg_attr(target_os = "none", no_std, no_main)]

use fixed::FixedI32;
use fixed::types::extra::{self, LeEqU32};
use volder_blocks::math::{self, Iteration, System};
use volder_mcu::{Random, function};

#[path = "../arguments.rs"]
mod arguments;
use arguments::{ANGLES, POSITIVE, SIGNED, UNIT, one, two};

volder_mcu::program!(run);

fn everything<Frac: LeEqU32>(name: &str) {
    let draw = |random: &mut Random| {
        [(); 2].map(|()| FixedI32::<Frac>::from_bits(random.value::<i32>() >> (random.word() % 32)))
    };
    function(name, draw, |[x, y]| {
        let total = [math::sin, math::cos, math::atan, math::tanh].map(|f| f(x));
        let partial = [
            math::tan,
            math::asin,
            math::acos,
            math::sinh,
            math::cosh,
            math::atanh,
            math::exp,
            math::exp2,
            math::ln,
            math::log2,
            math::log10,
            math::sqrt,
        ];
        let binary = [math::atan2, math::hypot, math::pow, math::mul, math::div];
        let stepped = Iteration::rotating(System::Hyperbolic, x, y, x)
            .nth(5)
            .map(|step| step.y);
        (
            total,
            partial.map(|f| f(x)),
            binary.map(|f| f(x, y)),
            stepped,
        )
    });
}

#[rustfmt::skip]
fn run() {
    function("math_sin", one(ANGLES), math::sin);
    function("math_cos", one(ANGLES), math::cos);
    function("math_sin_cos", one(ANGLES), math::sin_cos);
    function("math_tan", one(ANGLES), math::tan);
    function("math_asin", one(UNIT), math::asin);
    function("math_acos", one(UNIT), math::acos);
    function("math_atan", one(SIGNED), math::atan);
    function("math_atan2", two(SIGNED, SIGNED), |(y, x)| math::atan2(y, x));
    function("math_hypot", two(SIGNED, SIGNED), |(x, y)| math::hypot(x, y));
    function("math_sinh", one(SIGNED), math::sinh);
    function("math_cosh", one(SIGNED), math::cosh);
    function("math_tanh", one(ANGLES), math::tanh);
    function("math_atanh", one(UNIT), math::atanh);
    function("math_exp", one(SIGNED), math::exp);
    function("math_exp2", one(SIGNED), math::exp2);
    function("math_ln", one(POSITIVE), math::ln);
    function("math_log2", one(POSITIVE), math::log2);
    function("math_log10", one(POSITIVE), math::log10);
    function("math_pow", two(POSITIVE, UNIT), |(x, y)| math::pow(x, y));
    function("math_sqrt", one(POSITIVE), math::sqrt);
    function("math_mul", two(SIGNED, SIGNED), |(a, b)| math::mul(a, b));
    function("math_div", two(SIGNED, SIGNED), |(a, b)| math::div(a, b));

    everything::<extra::U0>("math_all_i32f0");
    everything::<extra::U14>("math_all_i18f14");
    everything::<extra::U16>("math_all_i16f16");
    everything::<extra::U24>("math_all_i8f24");
    everything::<extra::U31>("math_all_i1f31");
}
