//! The elementary functions of the `cordic` crate in Q16.16, and of `libm` in software `f32`.

#![cfg_attr(target_os = "none", no_std, no_main)]

use fixed::types::I16F16;
use volder_mcu::{Random, function};

#[path = "../arguments.rs"]
mod arguments;
use arguments::{ANGLES, POSITIVE, SIGNED, UNIT, one, two};

volder_mcu::program!(run);

/// The conversion to a float is not counted.
fn unary(name: &str, draw: impl Fn(&mut Random) -> I16F16, f: impl Fn(f32) -> f32) {
    function(name, |random| draw(random).to_num(), |x| f(x).to_bits());
}

fn binary(name: &str, draw: impl Fn(&mut Random) -> (I16F16, I16F16), f: impl Fn(f32, f32) -> f32) {
    let draw = |random: &mut Random| <[_; 2]>::from(draw(random)).map(I16F16::to_num);
    function(name, draw, |[a, b]| f(a, b).to_bits());
}

#[rustfmt::skip]
fn run() {
    function("cordic_crate_sin", one(ANGLES), cordic::sin);
    function("cordic_crate_cos", one(ANGLES), cordic::cos);
    function("cordic_crate_tan", one(ANGLES), cordic::tan);
    function("cordic_crate_asin", one(UNIT), cordic::asin);
    function("cordic_crate_acos", one(UNIT), cordic::acos);
    function("cordic_crate_atan", one(SIGNED), cordic::atan);
    function("cordic_crate_atan2", two(SIGNED, SIGNED), |(y, x)| cordic::atan2(y, x));
    function("cordic_crate_exp", one(SIGNED), cordic::exp);
    function("cordic_crate_sqrt", one(POSITIVE), cordic::sqrt);

    unary("libm_sin", one(ANGLES), libm::sinf);
    unary("libm_cos", one(ANGLES), libm::cosf);
    function("libm_sin_cos", |random| one(ANGLES)(random).to_num(), |x| <[_; 2]>::from(libm::sincosf(x)).map(f32::to_bits));
    unary("libm_tan", one(ANGLES), libm::tanf);
    unary("libm_asin", one(UNIT), libm::asinf);
    unary("libm_acos", one(UNIT), libm::acosf);
    unary("libm_atan", one(SIGNED), libm::atanf);
    binary("libm_atan2", two(SIGNED, SIGNED), libm::atan2f);
    binary("libm_hypot", two(SIGNED, SIGNED), libm::hypotf);
    unary("libm_sinh", one(SIGNED), libm::sinhf);
    unary("libm_cosh", one(SIGNED), libm::coshf);
    unary("libm_tanh", one(ANGLES), libm::tanhf);
    unary("libm_atanh", one(UNIT), libm::atanhf);
    unary("libm_exp", one(SIGNED), libm::expf);
    unary("libm_exp2", one(SIGNED), libm::exp2f);
    unary("libm_ln", one(POSITIVE), libm::logf);
    unary("libm_log2", one(POSITIVE), libm::log2f);
    unary("libm_log10", one(POSITIVE), libm::log10f);
    binary("libm_pow", two(POSITIVE, UNIT), libm::powf);
    unary("libm_sqrt", one(POSITIVE), libm::sqrtf);
    binary("libm_mul", two(SIGNED, SIGNED), |a, b| a * b);
    binary("libm_div", two(SIGNED, SIGNED), |a, b| a / b);
}
