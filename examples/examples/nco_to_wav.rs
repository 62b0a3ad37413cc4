//! Writes one second of an oscillator to `tone.wav`.

use volder_host::io;
use volder_host::oscillators::Nco;
use volder_host::prelude::*;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let rate = SampleRate::khz(48);
    let mut nco = Nco::new(Frequency::hz(997), rate)?.with_amplitude(Gain::ratio(1, 2));

    // The buffer's type picks the width: `i16` is Q15, and `i32` would be Q31.
    let mut tone = vec![0_i16; 48_000];
    nco.fill(&mut tone);

    io::write("tone.wav", &tone, rate)?;
    println!("wrote tone.wav");
    Ok(())
}
