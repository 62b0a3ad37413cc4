//! Every block and source under the laws, in both widths and on both engines.

use volder_blocks::laws::{self, Probe};
use volder_blocks::prelude::*;
use volder_blocks::synth::*;

use crate::{RATE, ms};

/// A source, and what is done to it before each hundredth sample.
struct Played<A, F> {
    source: A,
    play: F,
    count: usize,
}

impl<A: Source, F: Fn(&mut A, usize)> Source for Played<A, F> {
    type Out = A::Out;

    fn next_sample(&mut self) -> A::Out {
        if self.count.is_multiple_of(100) {
            (self.play)(&mut self.source, self.count / 100);
        }
        self.count += 1;
        self.source.next_sample()
    }

    fn fill(&mut self, output: &mut [A::Out]) {
        let mut done = 0;
        while done < output.len() {
            output[done] = self.next_sample();
            let run = ((100 - self.count % 100) % 100).min(output.len() - done - 1);
            self.source.fill(&mut output[done + 1..][..run]);
            self.count += run;
            done += run + 1;
        }
    }

    fn reset(&mut self) {
        self.source.reset();
        self.count = 0;
    }
}

fn check_played<A: Source<Out: Probe> + Clone>(source: A, play: impl Fn(&mut A, usize)) {
    laws::check_source(|| Played {
        source: source.clone(),
        play: &play,
        count: 0,
    });
}

/// Steals, retriggers, bends, pans and pedals.
fn perform<V: Voice, T: Signal<Sample = V::Out>>(synth: &mut Synth<V, 3, T>, step: usize) {
    let step = step as u8 % 32;
    synth.midi(&[0x90 | (step % 2), 50 + step * 7 % 11 * 4, 127 - step]);
    match step % 5 {
        0 => synth.midi(&[0xe0, 0, step * 4]),
        1 => synth.midi(&[0xb1, 64, step % 2 * 127, 10, step * 3]),
        2 => synth.midi(&[0xb0, 123, 0]),
        3 => synth.midi(&[0xb1, 7, 127 - step]),
        _ if step == 19 => synth.midi(&[0xb1, 120, 0]),
        _ => {}
    }
}

fn check_voice<V: Voice<Out: Probe> + Clone>(voice: V) {
    check_played(Synth::<V, 3>::new(voice.clone(), RATE).unwrap(), perform);
    check_played(
        Synth::<V, 3, [V::Out; 2]>::new(voice, RATE).unwrap(),
        perform,
    );
}

fn check_parts<S: Sample + Probe>() {
    for waveform in [Waveform::Saw, Waveform::Pulse, Waveform::Triangle] {
        for hertz in [0, 55, -4999, 24_000] {
            let wave = Oscillator::<S>::new(waveform, Frequency::hz(hertz), RATE).unwrap();
            laws::check_source(|| wave.clone().with_width(Phase::degrees(20)));
            laws::check_source(|| wave.clone().with_amplitude(Gain::db(60)));
        }
    }
    laws::check_source(|| Noise::<S>::new(1));
    laws::check_source(|| Noise::<Complex<S>>::new(1).with_amplitude(Gain::db(-6)));
    let envelope = Adsr::<S>::new(ms(3), ms(9), Gain::db(-6), ms(5), RATE).unwrap();
    check_played(envelope, |envelope, step| match step % 11 {
        0 | 9 => envelope.press(),
        8 | 10 => envelope.release(),
        _ => {}
    });
    let ramp = Ramp::new(S::MAX, ms(3), RATE).unwrap();
    check_played(ramp, |ramp, step| {
        ramp.set_target(if step % 3 == 1 { S::MIN } else { S::MAX });
    });
    use SvfMode::*;
    for mode in [LowPass, BandPass, HighPass, Notch] {
        for (hertz, q) in [(3, 1), (1000, 64), (21_600, 1), (21_600, 64)] {
            let filter = Svf::<S>::new(
                mode,
                Frequency::hz(hertz),
                volder_blocks::filters::Quality::ratio(q, 2),
                RATE,
            );
            laws::check_one_to_one(|| filter.clone().unwrap());
        }
    }
    let inputs = [(Gain::UNITY, Pan::LEFT), (Gain::UNITY, Pan::percent(-30))];
    laws::check_one_to_one(|| StereoMix::<S, 2>::new(inputs, RATE).unwrap());
    for bits in [8, 12, 14] {
        laws::check_one_to_one(|| Dac::<S>::new(bits).unwrap());
    }
    check_voice(SubtractiveVoice::<S>::new(RATE).unwrap());
}

fn check_on_engine<S: Sample + Probe>(engine: impl Engine<S> + Copy) {
    let (low, high) = (Frequency::hz(20), Frequency::khz(24));
    let linear = Sweep::<Complex<S>>::linear(-high, high, ms(50), RATE).unwrap();
    laws::check_source(|| linear.clone().with_engine(engine));
    let exponential = Sweep::<S>::exponential(low, high, ms(50), RATE).unwrap();
    laws::check_source(|| exponential.clone().with_engine(engine));
    use LfoShape::*;
    for shape in [Sine, Triangle, Saw, Square, SampleAndHold] {
        let lfo = Lfo::new(shape, Frequency::hz(90), RATE).unwrap();
        laws::check_source(|| lfo.clone().with_engine(engine));
    }
    let operator = FmOperator::new(Frequency::hz(440), Gain::ratio(5, 1), RATE).unwrap();
    let operator = operator.with_feedback(Gain::ratio(4, 5)).unwrap();
    laws::check_one_to_one(|| operator.clone().with_engine(engine));
    let shifter = FrequencyShifter::new(Frequency::hz(-130), Frequency::khz(1), RATE).unwrap();
    laws::check_one_to_one(|| shifter.clone().with_engine(engine));
    check_voice(SineVoice::new(RATE).unwrap().with_engine(engine));
    check_voice(FmVoice::electric_piano(RATE).unwrap().with_engine(engine));
    check_voice(FmVoice::bell(RATE).unwrap().with_engine(engine));
}

#[test]
fn parts_without_an_engine_keep_the_laws() {
    check_parts::<i16>();
    check_parts::<i32>();
}

#[test]
fn parts_keep_the_laws_on_both_engines() {
    check_on_engine::<i16>(Hybrid);
    check_on_engine::<i32>(Hybrid);
    check_on_engine::<i16>(ShiftAdd::new());
    check_on_engine::<i32>(ShiftAdd::new());
}
