//! Drives the blocks through an engine of one's own, as for a chip with a CORDIC unit.

use std::cell::Cell;

use volder_host::measure;
use volder_host::mixing::{Mixer, ToPolar};
use volder_host::oscillators::IqNco;
use volder_host::prelude::*;

/// Stands for a peripheral: write the arguments, read the results. This one computes in `f64`.
#[derive(Default)]
struct CordicUnit {
    uses: Cell<u32>,
}

/// A handle on the unit, which several blocks can share. It serves Q15 only.
#[derive(Clone, Copy)]
struct Hardware<'a>(&'a CordicUnit);

impl Engine<i16> for Hardware<'_> {
    fn rotate(&mut self, vector: Complex<i16>, phase: Phase) -> Complex<i16> {
        self.0.uses.update(|uses| uses + 1);
        let (sin, cos) = phase.to_radians_f64().sin_cos();
        let (x, y) = (f64::from(vector.re), f64::from(vector.im));
        Complex::new(
            (x * cos - y * sin).round() as i16,
            (x * sin + y * cos).round() as i16,
        )
    }

    fn vector(&mut self, vector: Complex<i16>) -> Polar<i16> {
        self.0.uses.update(|uses| uses + 1);
        let (x, y) = (f64::from(vector.re), f64::from(vector.im));
        Polar::new(x.hypot(y).round() as u16, Phase::radians_f64(y.atan2(x)))
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let (unit, rate) = (CordicUnit::default(), SampleRate::khz(48));
    let engine = Hardware(&unit);

    let nco = IqNco::new(Frequency::hz(997), rate)?.with_engine(engine);
    let mut shifted = nco.then(Mixer::new(Frequency::hz(5002), rate)?.with_engine(engine));
    let signal: Vec<_> = shifted.samples().take(16_384).collect();
    measure::purity(&signal, rate)?.assert_sfdr(100.0);

    let polar = ToPolar::new().with_engine(engine).process_sample(signal[1]);
    println!(
        "5999 Hz turns {:.2}° in a sample",
        polar.phase.to_degrees_f64()
    );
    println!("the unit was used {} times", unit.uses.get());
    Ok(())
}
