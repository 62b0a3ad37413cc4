//! Runs every one-argument function on all 2³² values of `I16F16`, beside `f64`.
//!
//! `cargo run --release -p volder-dsp --example exhaustive [NAME…]`

#[path = "../tests/math/judge.rs"]
mod judge;

use std::process::ExitCode;

use volder_dsp::math::fixed::types::I16F16;

fn main() -> ExitCode {
    let wanted: Vec<_> = std::env::args().skip(1).collect();
    let is_named = |names: &str, name: &str| names.split(", ").any(|one| one == name);
    let mut functions = judge::unary().to_vec();
    functions.push(judge::cosine());
    if let Some(name) = wanted
        .iter()
        .find(|name| !functions.iter().any(|f| is_named(f.0, name)))
    {
        eprintln!("there is no one-argument function called {name}");
        return ExitCode::from(2);
    }
    functions.retain(|f| wanted.is_empty() || wanted.iter().any(|name| is_named(f.0, name)));

    let mut status = ExitCode::SUCCESS;
    for (name, ours, truth) in functions {
        let (mut worst, mut at, mut answered) = (0.0, I16F16::ZERO, 0_u64);
        for x in (0..1_u64 << 32).map(|bits| I16F16::from_bits(bits as i32)) {
            let result = ours(x);
            let error = judge::error(result, truth(judge::float(x)));
            answered += u64::from(result.is_some());
            if error > worst {
                (worst, at) = (error, x);
            }
        }
        println!("{name:12} worst {worst:.3} ulp, at {at}; {answered} inputs have a value");
        if worst > 1.0 {
            status = ExitCode::FAILURE;
        }
    }
    status
}
