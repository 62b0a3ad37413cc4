//! A block of one's own: it is checked against the laws, put in a chain and measured.

use volder_host::measure::{self, TestTones};
use volder_host::prelude::*;
use volder_host::{Delay, Fraction, Progress, laws};

/// The mean of each sample and the one before: the simplest low-pass filter.
#[derive(Default)]
struct Smooth {
    previous: i16,
}

impl Block for Smooth {
    type In = i16;
    type Out = i16;

    fn process(&mut self, input: &[i16], output: &mut [i16]) -> Progress {
        Progress::map(input, output, |x| {
            x.midpoint(std::mem::replace(&mut self.previous, x))
        })
    }

    fn reset(&mut self) {
        self.previous = 0;
    }

    fn delay(&self) -> Delay {
        Delay::exact(Fraction::new(1, 2))
    }
}

impl OneToOne for Smooth {}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    // This would catch a sum that wraps, a forgotten reset or a wrong delay.
    laws::check_one_to_one(Smooth::default);

    let mut twice = Smooth::default().then(Smooth::default());
    let tones = TestTones::at([1000.0, 12_000.0, 20_000.0]);
    for point in measure::response(&mut twice, &tones, SampleRate::khz(48))?.points {
        let (hertz, gain, delay) = (point.frequency_hz, point.gain_db, point.group_delay_samples);
        println!("{hertz:>6} Hz  {gain:6.2} dB  {delay:.1} samples late");
    }
    Ok(())
}
