//! The voices, alone and in a synth. Each is counted from the start of its note.

#![cfg_attr(target_os = "none", no_std, no_main)]

use volder_blocks::prelude::*;
use volder_blocks::synth::{FmVoice, SineVoice, SubtractiveVoice, Synth, Voice};
use volder_mcu::case;

const RATE: SampleRate = SampleRate::khz(48);

volder_mcu::program!(run);

fn pressed<V: Voice>(mut voice: V) -> Result<V, ParameterError> {
    voice.tune(Frequency::note(69))?;
    voice.press(100);
    Ok(voice)
}

/// Nine notes, so that one is stolen, with a pan and a bend.
fn chord<S: Sample, T: Signal<Sample = S>>(
    voice: FmVoice<S>,
) -> Result<Synth<FmVoice<S>, 8, T>, ParameterError> {
    let mut synth = Synth::new(voice, RATE)?;
    for key in [36, 48, 55, 60, 64, 67, 70, 74, 79] {
        synth.midi(&[0x90, key, 80]);
    }
    synth.midi(&[0xb0, 10, 40, 0xe0, 0, 80]);
    Ok(synth)
}

#[rustfmt::skip]
fn run() {
    case!(source "sine_voice" on both engines, pressed(SineVoice::<S>::new(RATE)?.with_engine(ENGINE))?);
    case!(source "fm_voice" on both engines, pressed(FmVoice::<S>::electric_piano(RATE)?.with_engine(ENGINE))?);
    case!(source "subtractive_voice", pressed(SubtractiveVoice::<S>::new(RATE)?)?);
    case!(source "synth_8_voices", chord::<S, S>(FmVoice::electric_piano(RATE)?)?);
    case!(source "synth_8_voices_stereo", chord::<S, [S; 2]>(FmVoice::bell(RATE)?)?);
}
