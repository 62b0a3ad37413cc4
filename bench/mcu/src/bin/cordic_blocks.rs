//! The oscillators, mixers and polar blocks.

#![cfg_attr(target_os = "none", no_std, no_main)]

use volder_blocks::flow::{Product, Sum};
use volder_blocks::mixing::{
    FromPolar, IqToReal, MagnitudePhaseDemod, Mixer, RealPart, RealToIq, Rotator, ToPolar,
};
use volder_blocks::oscillators::{FrequencyDrivenNco, IqNco, Nco, PhaseDrivenNco};
use volder_blocks::prelude::*;
use volder_mcu::case;

const RATE: SampleRate = SampleRate::khz(48);
const TONE: Frequency = Frequency::hz(997);

volder_mcu::program!(run);

#[rustfmt::skip]
fn run() {
    case!(source "nco" on both engines, IqNco::<S>::new(TONE, RATE)?.with_engine(ENGINE));
    case!(source "real_nco" on both engines, Nco::<S>::new(TONE, RATE)?.with_engine(ENGINE).with_amplitude(Gain::ratio(2, 3)));
    case!(block "frequency_driven_nco" on both engines, FrequencyDrivenNco::<S>::new(TONE, Frequency::khz(5), RATE)?.with_engine(ENGINE));
    case!(block "phase_driven_nco" on both engines, PhaseDrivenNco::<S>::new(TONE, RATE)?.with_engine(ENGINE));
    case!(block "mixer" on both engines, Mixer::<S>::new(TONE, RATE)?.with_engine(ENGINE));
    case!(block "rotator" on both engines, Rotator::<S>::new(Phase::degrees(33)).with_engine(ENGINE));
    case!(block "real_to_iq" on both engines, RealToIq::<S>::new(TONE, RATE)?.with_engine(ENGINE));
    case!(block "iq_to_real" on both engines, IqToReal::<S>::new(TONE, RATE)?.with_engine(ENGINE));
    case!(block "to_polar" on both engines, ToPolar::<S>::new().with_engine(ENGINE));
    case!(block "from_polar" on both engines, FromPolar::<S>::new().with_engine(ENGINE));
    case!(block "magnitude_phase_demod" on both engines, MagnitudePhaseDemod::<S>::new().with_engine(ENGINE));
    case!(block "real_part", RealPart::<S>::new());
    case!(block "sum", Sum::<S>::new());
    case!(block "product", Product::<S>::new());
}
