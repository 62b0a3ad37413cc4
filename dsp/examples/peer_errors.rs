//! The worst error of each function in Q16.16, beside the `cordic` crate's and `libm`'s in `f32`.
//!
//! `cargo run --release -p volder-dsp --example peer_errors`

use std::ops::{Div, Mul, Range};
use std::panic;

use volder_dsp::math::{self, fixed::types::I16F16};

const DRAWS: usize = 1_000_000;

// The ranges on which `bench/mcu` counts instructions.
const ANGLES: Range<i32> = -3..3;
const UNIT: Range<i32> = -1..1;
const SIGNED: Range<i32> = -10..10;
const POSITIVE: Range<i32> = 0..100;

type Function = fn(I16F16, I16F16) -> f64;

/// In ulps, over the arguments whose true result fits the type.
fn worst(ranges: &[Range<i32>], truth: Function, function: Function) -> String {
    let mut rng = fastrand::Rng::with_seed(1959);
    let (mut worst, mut panics) = (0.0_f64, false);
    for _ in 0..DRAWS {
        let [a, b] = [&ranges[0], &ranges[ranges.len() - 1]]
            .map(|range| I16F16::from_bits(rng.i32((range.start << 16) + 1..range.end << 16)));
        let truth = truth(a, b);
        if truth.abs() < 32767.0 {
            match panic::catch_unwind(|| function(a, b)) {
                Ok(value) => worst = worst.max((value - truth).abs() * 65536.0),
                Err(_) => panics = true,
            }
        }
    }
    format!("{worst:.2}{}", if panics { ", panics" } else { "" })
}

fn float(value: impl Into<Option<I16F16>>) -> f64 {
    value.into().map_or(f64::INFINITY, I16F16::to_num)
}

fn times<T: Mul<Output = T>>(a: T, b: T) -> T {
    a * b
}

fn over<T: Div<Output = T>>(a: T, b: T) -> T {
    a / b
}

macro_rules! row {
    ($name:ident($($x:ident: $range:ident),+), $truth:path, $libm:path $(, $cordic:path)?) => {
        row!(@print $name, [$($range),+], ($($x),+), ($($x.to_num()),+), $truth, $libm $(, $cordic)?)
    };
    (@print $name:ident, $ranges:tt, $fixed:tt, $floats:tt, $truth:path, $libm:path $(, $cordic:path)?) => {{
        let truth = row!(@function $fixed, $truth $floats);
        let ours = worst(&$ranges, truth, row!(@function $fixed, float(math::$name $fixed)));
        let libm = worst(&$ranges, truth, row!(@function $fixed, $libm $floats.into()));
        let cordic: &[String] = &[$(worst(&$ranges, truth, row!(@function $fixed, float($cordic $fixed))))?];
        println!("| `{}` | {ours} | {} | {libm} |", stringify!($name), cordic.concat());
    }};
    (@function ($a:ident), $body:expr) => { |$a: I16F16, _: I16F16| $body };
    (@function ($a:ident, $b:ident), $body:expr) => { |$a: I16F16, $b: I16F16| $body };
}

#[rustfmt::skip]
fn main() {
    // A peer's panic is reported in its cell.
    panic::set_hook(Box::new(|_| ()));
    println!("| function | Volder | `cordic` | `libm` |\n|---|--:|--:|--:|");
    row!(sin(x: ANGLES), f64::sin, libm::sinf, cordic::sin);
    row!(cos(x: ANGLES), f64::cos, libm::cosf, cordic::cos);
    row!(tan(x: ANGLES), f64::tan, libm::tanf, cordic::tan);
    row!(asin(x: UNIT), f64::asin, libm::asinf, cordic::asin);
    row!(acos(x: UNIT), f64::acos, libm::acosf, cordic::acos);
    row!(atan(x: SIGNED), f64::atan, libm::atanf, cordic::atan);
    row!(atan2(y: SIGNED, x: SIGNED), f64::atan2, libm::atan2f, cordic::atan2);
    row!(hypot(x: SIGNED, y: SIGNED), f64::hypot, libm::hypotf);
    row!(sinh(x: SIGNED), f64::sinh, libm::sinhf);
    row!(cosh(x: SIGNED), f64::cosh, libm::coshf);
    row!(tanh(x: ANGLES), f64::tanh, libm::tanhf);
    row!(atanh(x: UNIT), f64::atanh, libm::atanhf);
    row!(exp(x: SIGNED), f64::exp, libm::expf, cordic::exp);
    row!(exp2(x: SIGNED), f64::exp2, libm::exp2f);
    row!(ln(x: POSITIVE), f64::ln, libm::logf);
    row!(log2(x: POSITIVE), f64::log2, libm::log2f);
    row!(log10(x: POSITIVE), f64::log10, libm::log10f);
    row!(pow(x: POSITIVE, y: UNIT), f64::powf, libm::powf);
    row!(sqrt(x: POSITIVE), f64::sqrt, libm::sqrtf, cordic::sqrt);
    row!(mul(a: SIGNED, b: SIGNED), times::<f64>, times::<f32>);
    row!(div(a: SIGNED, b: SIGNED), over::<f64>, over::<f32>);
}
