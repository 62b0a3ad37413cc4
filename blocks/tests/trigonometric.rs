//! The oscillators, mixers and polar blocks keep the laws, in both widths and on both engines.

use volder_blocks::laws::{self, Probe};
use volder_blocks::mixing::{
    FromPolar, IqToReal, MagnitudePhaseDemod, Mixer, RealPart, RealToIq, Rotator, ToPolar,
};
use volder_blocks::oscillators::{FrequencyDrivenNco, IqNco, Nco, PhaseDrivenNco};
use volder_blocks::prelude::*;

const RATE: SampleRate = SampleRate::khz(48);
const TONE: Frequency = Frequency::hz_f64(-997.123);

fn check_all<S: Sample + Probe, E: Engine<S> + Copy>(engine: E) {
    let start = Phase::degrees(33);
    for level in [Gain::UNITY, Gain::ratio(2, 7)] {
        laws::check_source(|| {
            Nco::new(TONE, RATE)
                .unwrap()
                .with_engine(engine)
                .with_phase(start)
                .with_amplitude(level)
        });
        laws::check_source(|| {
            IqNco::new(TONE, RATE)
                .unwrap()
                .with_engine(engine)
                .with_amplitude(level)
        });
        laws::check_one_to_one(|| {
            FrequencyDrivenNco::new(TONE, RATE.nyquist(), RATE)
                .unwrap()
                .with_engine(engine)
                .with_amplitude(level)
        });
        laws::check_one_to_one(|| {
            PhaseDrivenNco::new(TONE, RATE)
                .unwrap()
                .with_engine(engine)
                .with_amplitude(level)
        });
    }
    laws::check_one_to_one(|| {
        Mixer::new(TONE, RATE)
            .unwrap()
            .with_engine(engine)
            .with_phase(start)
    });
    laws::check_one_to_one(|| Rotator::new(start).with_engine(engine));
    laws::check_one_to_one(|| RealToIq::new(TONE, RATE).unwrap().with_engine(engine));
    laws::check_one_to_one(|| IqToReal::new(TONE, RATE).unwrap().with_engine(engine));
    laws::check_one_to_one(RealPart::<S>::new);
    laws::check_one_to_one(|| ToPolar::new().with_engine(engine));
    laws::check_one_to_one(|| FromPolar::new().with_engine(engine));
    laws::check_one_to_one(|| MagnitudePhaseDemod::new().with_engine(engine));
}

#[test]
fn hybrid_blocks_keep_the_laws() {
    check_all::<i16, _>(Hybrid);
    check_all::<i32, _>(Hybrid);
}

#[test]
fn shift_add_blocks_keep_the_laws() {
    check_all::<i16, _>(ShiftAdd::new());
    check_all::<i32, _>(ShiftAdd::new());
}

#[test]
fn an_impossible_parameter_is_named() {
    let beyond = RATE.nyquist() + Frequency::nanohertz(1);
    assert_eq!(
        Nco::<i16>::new(beyond, RATE).unwrap_err().parameter(),
        "frequency"
    );
    assert_eq!(
        Mixer::<i16>::new(-beyond, RATE).unwrap_err().parameter(),
        "frequency"
    );
    assert_eq!(
        Mixer::<i16>::new(Frequency::ZERO, SampleRate::hz(0))
            .unwrap_err()
            .parameter(),
        "sample rate"
    );
    assert_eq!(
        FrequencyDrivenNco::<i16>::new(TONE, beyond, RATE)
            .unwrap_err()
            .parameter(),
        "deviation"
    );
}

#[test]
fn a_refused_retune_changes_nothing() {
    let mut mixer = Mixer::<i32>::new(TONE, RATE).unwrap();
    assert!(mixer.set_frequency(Frequency::khz(25)).is_err());
    assert_eq!(mixer.frequency(), TONE);
}
