//! Runs every one-argument function on all 2³² values of `I16F16`, beside `f64`.
//!
//! `cargo run --release -p volder-dsp --example exhaustive [NAME…]`
//!
//! It takes hours unless the compiler may vectorise: set `RUSTFLAGS=-Ctarget-cpu=native`.

#[path = "../tests/math/judge.rs"]
#[allow(dead_code, reason = "the tests use the rest")]
mod judge;

use std::process::ExitCode;

use volder_dsp::math::{self, fixed::types::I16F16};

/// It divides 2³¹, so no block crosses zero.
const BLOCK: usize = 4096;
/// Stands for `None` in a block of results.
const NONE: i64 = i64::MAX;

/// The true values. `f64`'s own functions would take longer than ours, so each kind has a shortcut.
#[derive(Clone, Copy)]
enum Truth {
    /// Monotonic on each side of zero, so over a run of equal results the worst error is at an end.
    Monotonic(fn(f64) -> f64),
    /// A function of the sine and cosine, which the sum of two angles gives.
    Circular(fn(f64, f64) -> f64),
}

/// Calls `ours` on every input, and returns the worst error in ulps.
fn sweep(name: &str, ours: impl Fn(I16F16) -> Option<I16F16>, truth: Truth) -> f64 {
    let step = judge::float(I16F16::DELTA);
    let offsets: Vec<_> = (0..BLOCK).map(|i| (i as f64 * step).sin_cos()).collect();
    let (mut worst, mut at, mut results) = (0.0, 0.0, [NONE; BLOCK]);
    for start in (i32::MIN..=i32::MAX).step_by(BLOCK) {
        for (i, result) in results.iter_mut().enumerate() {
            *result =
                ours(I16F16::from_bits(start + i as i32)).map_or(NONE, |y| y.to_bits().into());
        }
        let x = |i: usize| (f64::from(start) + i as f64) * step;
        let mut check = |i: usize, truth: f64| {
            // Most results are no worse than the worst so far, which is quick to see.
            if (results[i] as f64 - truth / step).abs() <= worst {
                return;
            }
            let error = judge::error(
                (results[i] != NONE).then(|| I16F16::from_bits(results[i] as i32)),
                truth,
            );
            if error > worst {
                (worst, at) = (error, x(i));
            }
        };
        match truth {
            Truth::Monotonic(f) => {
                let mut first = 0;
                for run in results.chunk_by(|a, b| a == b) {
                    let last = first + run.len() - 1;
                    check(first, f(x(first)));
                    check(last, f(x(last)));
                    first = last + 1;
                }
            }
            Truth::Circular(f) => {
                let (sin, cos) = x(0).sin_cos();
                for (i, (s, c)) in offsets.iter().enumerate() {
                    check(i, f(sin * c + cos * s, cos * c - sin * s));
                }
            }
        }
    }
    println!("{name:6} worst {worst:.3} ulp, at {at:.5}");
    worst
}

fn main() -> ExitCode {
    let wanted: Vec<_> = std::env::args().skip(1).collect();
    let mut worsts = Vec::new();
    macro_rules! sweep {
        ($($name:ident: $truth:expr),* $(,)?) => {$(
            if wanted.is_empty() || wanted.iter().any(|name| name == stringify!($name)) {
                worsts.push(sweep(stringify!($name), |x| math::$name(x).into(), $truth));
            }
        )*};
    }
    use Truth::{Circular, Monotonic};
    sweep! {
        asin: Monotonic(f64::asin),
        acos: Monotonic(f64::acos),
        atanh: Monotonic(f64::atanh),
        exp: Monotonic(f64::exp),
        exp2: Monotonic(f64::exp2),
        sinh: Monotonic(f64::sinh),
        cosh: Monotonic(f64::cosh),
        tanh: Monotonic(f64::tanh),
        sin: Circular(|sin, _| sin),
        cos: Circular(|_, cos| cos),
        atan: Monotonic(f64::atan),
        sqrt: Monotonic(f64::sqrt),
        ln: Monotonic(f64::ln),
        log2: Monotonic(f64::log2),
        log10: Monotonic(f64::log10),
        tan: Circular(|sin, cos| sin / cos),
    }
    if worsts.len() < wanted.len() {
        eprintln!("a name is no one-argument function");
        return ExitCode::from(2);
    }
    ExitCode::from(u8::from(worsts.iter().any(|&worst| worst > 1.0)))
}
