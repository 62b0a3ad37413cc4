//! Prints each step of the textbook CORDIC iteration, and plots the vector closing on its target.
//!
//! `cargo run -p volder-examples --example cordic_steps [RADIANS [FILE.svg]]`

use std::error::Error;
use std::process::ExitCode;

use fixed::types::I16F16;
use plotters::prelude::*;
use volder_host::math::{Iteration, Step, System};

type Point = (f64, f64);

fn main() -> ExitCode {
    let mut arguments = std::env::args().skip(1);
    let angle = arguments.next().unwrap_or("0.9152".into());
    let path = arguments.next().unwrap_or("cordic_steps.svg".into());
    let Some(angle) = angle
        .parse()
        .ok()
        .filter(|z: &I16F16| z.unsigned_abs() <= 1.74)
    else {
        eprintln!("the angle must be from -1.74 to 1.74 radians, as far as the steps reach");
        return ExitCode::from(2);
    };

    // The steps lengthen the vector, so it starts short by as much.
    let start = I16F16::lit("0.60724");
    let steps: Vec<_> = Iteration::rotating(System::Circular, start, I16F16::ZERO, angle)
        .take(16)
        .collect();
    println!(" i  turn         x         y         z");
    for Step {
        shift,
        anticlockwise,
        x,
        y,
        z,
        ..
    } in &steps
    {
        let turn = if *anticlockwise { '+' } else { '-' };
        println!("{shift:2}  {turn:>4}  {x:8.5}  {y:8.5}  {z:8.5}");
    }
    let (sin, cos) = angle.to_num::<f64>().sin_cos();
    println!("cos, sin  {cos:8.5}  {sin:8.5}");

    let mut tips = vec![(start.to_num(), 0.0)];
    tips.extend(
        steps
            .iter()
            .map(|step| (step.x.to_num::<f64>(), step.y.to_num::<f64>())),
    );
    if let Err(error) = plot(&tips, (cos, sin), &path) {
        eprintln!("{path}: {error}");
        return ExitCode::FAILURE;
    }
    println!("wrote {path}");
    ExitCode::SUCCESS
}

/// The unit circle in grey, the target in red and the vector after each step in blue.
fn plot(tips: &[Point], target: Point, path: &str) -> Result<(), Box<dyn Error>> {
    let pixel = |(x, y): Point| ((120.0 + 440.0 * x) as i32, (480.0 - 440.0 * y) as i32);
    let line = |points: &[Point], style: ShapeStyle| {
        PathElement::new(points.iter().copied().map(pixel).collect::<Vec<_>>(), style)
    };
    let (origin, grey) = ((0.0, 0.0), BLACK.mix(0.3).stroke_width(1));
    let mut svg = String::new();
    {
        let page = SVGBackend::with_string(&mut svg, (620, 960)).into_drawing_area();
        page.fill(&WHITE)?;
        page.draw(&Circle::new(pixel(origin), 440, grey))?;
        page.draw(&line(&[(0.0, 1.0), (0.0, -1.0)], grey))?;
        page.draw(&line(&[origin, (1.0, 0.0)], grey))?;
        page.draw(&line(tips, BLUE.stroke_width(2)))?;
        for (count, &tip) in tips.iter().enumerate() {
            page.draw(&line(&[origin, tip], BLUE.mix(0.3).stroke_width(1)))?;
            page.draw(&Circle::new(pixel(tip), 3, BLUE.filled()))?;
            // Later tips lie too close together to be labelled.
            if count <= 4 {
                let beside = pixel((tip.0 * 1.04, tip.1 * 1.04 + 0.02));
                page.draw(&Text::new(count.to_string(), beside, ("sans-serif", 18)))?;
            }
        }
        page.draw(&line(&[origin, target], RED.stroke_width(2)))?;
        page.present()?;
    }
    Ok(std::fs::write(path, svg)?)
}
