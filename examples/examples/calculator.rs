//! A reverse Polish calculator in Q16.16, whose every function is a CORDIC iteration.
//!
//! `cargo run -p volder-examples --example calculator -- 3 4 hypot ln` prints ln 5. With no
//! arguments it reads a calculation from each line of its input.

use std::process::ExitCode;

use fixed::types::I16F16;
use volder_host::math;

fn unary(name: &str) -> Option<fn(I16F16) -> Option<I16F16>> {
    Some(match name {
        "sin" => |x| Some(math::sin(x)),
        "cos" => |x| Some(math::cos(x)),
        "tan" => math::tan,
        "asin" => math::asin,
        "acos" => math::acos,
        "atan" => |x| Some(math::atan(x)),
        "sinh" => math::sinh,
        "cosh" => math::cosh,
        "tanh" => |x| Some(math::tanh(x)),
        "atanh" => math::atanh,
        "exp" => math::exp,
        "exp2" => math::exp2,
        "ln" => math::ln,
        "log2" => math::log2,
        "log10" => math::log10,
        "sqrt" => math::sqrt,
        _ => return None,
    })
}

fn binary(name: &str) -> Option<fn(I16F16, I16F16) -> Option<I16F16>> {
    Some(match name {
        "+" => I16F16::checked_add,
        "-" => I16F16::checked_sub,
        "*" | "mul" => math::mul,
        "/" | "div" => math::div,
        "^" | "pow" => math::pow,
        "atan2" => math::atan2,
        "hypot" => math::hypot,
        _ => return None,
    })
}

fn calculate(line: &str) -> Result<I16F16, String> {
    let mut stack = Vec::new();
    for word in line.split_whitespace() {
        let mut pop = || {
            stack
                .pop()
                .ok_or(format!("{word} needs more numbers before it"))
        };
        let value = if let Some(function) = unary(word) {
            function(pop()?)
        } else if let Some(function) = binary(word) {
            let second = pop()?;
            function(pop()?, second)
        } else if word == "pi" {
            math::acos(-I16F16::ONE)
        } else {
            let unknown = |_| format!("{word} is neither a function nor a number within ±32768");
            Some(word.parse().map_err(unknown)?)
        };
        stack.push(value.ok_or(format!(
            "{word} is undefined there, or too large for Q16.16"
        ))?);
    }
    match stack[..] {
        [answer] => Ok(answer),
        _ => Err(format!("{} numbers are left, not one", stack.len())),
    }
}

fn main() -> ExitCode {
    let arguments: Vec<_> = std::env::args().skip(1).collect();
    let lines: Box<dyn Iterator<Item = String>> = if arguments.is_empty() {
        Box::new(std::io::stdin().lines().map_while(Result::ok))
    } else {
        Box::new(std::iter::once(arguments.join(" ")))
    };
    let mut status = ExitCode::SUCCESS;
    for line in lines.filter(|line| !line.trim().is_empty()) {
        match calculate(&line) {
            Ok(answer) => println!("{answer}"),
            Err(error) => {
                eprintln!("{error}");
                status = ExitCode::FAILURE;
            }
        }
    }
    status
}
