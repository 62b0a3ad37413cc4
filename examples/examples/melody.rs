//! Plays a melody on the FM electric piano, and writes it to `melody.wav`.

use volder_host::synth::{FmVoice, Synth};
use volder_host::{io, prelude::*};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let rate = SampleRate::khz(48);
    let eighth = rate.to_hz() as usize / 4;
    let mut synth: Synth<FmVoice<i16>, 8> = Synth::new(FmVoice::electric_piano(rate)?, rate)?;

    let mut audio = Vec::new();
    let keys = [60, 64, 67, 72, 71, 67, 69, 65, 67];
    let eighths = [1, 1, 1, 3, 1, 1, 1, 1, 6];
    for (key, eighths) in keys.into_iter().zip(eighths) {
        synth.note_on(key, 120);
        audio.extend(synth.samples().take(eighths * eighth));
        synth.note_off(key);
    }
    // The last note's release.
    audio.extend(synth.samples().take(eighth));

    io::write("melody.wav", &audio, rate)?;
    println!("wrote melody.wav");
    Ok(())
}
