//! Prints the purity of the oscillators and the mixer, in both widths and on both engines.

use volder_host::measure::{self, Measurable};
use volder_host::mixing::Mixer;
use volder_host::oscillators::{IqNco, Nco};
use volder_host::prelude::*;

type Outcome<T> = Result<T, Box<dyn std::error::Error>>;

const RATE: SampleRate = SampleRate::khz(48);

/// The SFDR and SINAD of one second of `source`.
fn figures(mut source: impl Source<Out: Measurable>) -> Outcome<String> {
    let tone: Vec<_> = source.samples().take(48_000).collect();
    let purity = measure::purity(&tone, RATE)?;
    Ok(format!("{:.1}, {:.1}", purity.sfdr_db, purity.sinad_db))
}

fn row<S: Sample + Measurable>(name: &str, engine: impl Engine<S> + Copy) -> Outcome<()>
where
    Complex<S>: Measurable,
{
    let real = Nco::new(Frequency::hz(997), RATE)?.with_engine(engine);
    let iq = IqNco::new(Frequency::hz(997), RATE)?.with_engine(engine);
    let mixer = Mixer::new(Frequency::hz(5002), RATE)?.with_engine(engine);
    let (real, mixed, iq) = (
        figures(real)?,
        figures(iq.clone().then(mixer))?,
        figures(iq)?,
    );
    println!("| Q{} | `{name}` | {real} | {iq} | {mixed} |", S::BITS - 1);
    Ok(())
}

fn main() -> Outcome<()> {
    println!("SFDR and SINAD in dB\n");
    println!("| width | engine | `Nco` | `IqNco` | `IqNco` into `Mixer` |\n|---|---|---|---|---|");
    row::<i16>("Hybrid", Hybrid)?;
    row::<i16>("ShiftAdd", ShiftAdd::new())?;
    row::<i32>("Hybrid", Hybrid)?;
    row::<i32>("ShiftAdd", ShiftAdd::new())
}
