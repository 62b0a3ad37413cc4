//! Free-running numerically controlled oscillators.

use core::marker::PhantomData;

use super::{Tuning, amplitude_methods, attenuate, attenuated, tuning_methods};
use crate::flow::SCRATCH;
use crate::{
    Complex, Engine, Frequency, Hybrid, ParameterError, Sample, SampleRate, Source, const_try,
};

/// A complex oscillator: e^(j2πft), so I is the cosine and Q the sine.
///
/// The phase is kept in 64 bits, so the frequency is exact and never drifts.
///
/// # Scaling
///
/// Within 1 LSB in Q15 and 4 LSB in Q31, with +1 saturated. Any other amplitude than full scale
/// rounds once more.
///
/// # Examples
///
/// ```
/// use volder_blocks::oscillators::IqNco;
/// use volder_blocks::prelude::*;
///
/// let mut nco = IqNco::new(Frequency::khz(-12), SampleRate::khz(48))?.with_amplitude(Gain::ratio(1, 4));
/// assert_eq!(nco.next_sample(), Complex::new(8192_i16, 0));
/// assert_eq!(nco.next_sample(), Complex::new(0, -8192));
/// # Ok::<(), ParameterError>(())
/// ```
#[derive(Clone, Debug)]
pub struct IqNco<S, E = Hybrid> {
    pub(super) tuning: Tuning,
    pub(super) amplitude: super::Amplitude,
    pub(super) engine: E,
    sample: PhantomData<S>,
}

impl<S: Sample> IqNco<S> {
    /// A full-scale oscillator that starts at phase 0.
    ///
    /// # Errors
    ///
    /// The rate is out of range, or the frequency is beyond half of it.
    pub const fn new(frequency: Frequency, rate: SampleRate) -> Result<Self, ParameterError> {
        let tuning = const_try!(Tuning::new(frequency, rate));
        Ok(Self {
            tuning,
            amplitude: None,
            engine: Hybrid,
            sample: PhantomData,
        })
    }

    /// Runs on another engine.
    pub const fn with_engine<E: Engine<S>>(self, engine: E) -> IqNco<S, E> {
        IqNco {
            tuning: self.tuning,
            amplitude: self.amplitude,
            engine,
            sample: PhantomData,
        }
    }
}

impl<S, E> IqNco<S, E> {
    tuning_methods!(tuning);
    amplitude_methods!(amplitude);
}

impl<S: Sample, E: Engine<S>> Source for IqNco<S, E> {
    type Out = Complex<S>;

    #[inline]
    fn next_sample(&mut self) -> Complex<S> {
        attenuated(
            self.amplitude,
            self.engine.phasor(self.tuning.accumulator.next_phase()),
        )
    }

    #[inline]
    fn fill(&mut self, output: &mut [Complex<S>]) {
        self.engine.oscillate(&mut self.tuning.accumulator, output);
        attenuate(self.amplitude, output);
    }

    fn reset(&mut self) {
        self.tuning.reset();
    }
}

/// A real oscillator: sin 2πft. Start it at [`Phase::QUARTER`](crate::Phase::QUARTER) for a cosine.
///
/// # Scaling
///
/// The Q part of [`IqNco`], bit for bit.
///
/// # Examples
///
/// ```
/// use volder_blocks::oscillators::Nco;
/// use volder_blocks::prelude::*;
///
/// let mut tone = [0_i16; 4];
/// Nco::new(Frequency::khz(4), SampleRate::khz(48))?.fill(&mut tone);
/// assert_eq!(tone, [0, 16384, 28378, 32767]); // 0°, 30°, 60°, 90°
/// # Ok::<(), ParameterError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Nco<S, E = Hybrid> {
    iq: IqNco<S, E>,
}

impl<S: Sample> Nco<S> {
    /// A full-scale sine that starts at phase 0.
    ///
    /// # Errors
    ///
    /// The rate is out of range, or the frequency is beyond half of it.
    pub const fn new(frequency: Frequency, rate: SampleRate) -> Result<Self, ParameterError> {
        Ok(Self {
            iq: const_try!(IqNco::new(frequency, rate)),
        })
    }

    /// Runs on another engine.
    pub const fn with_engine<E: Engine<S>>(self, engine: E) -> Nco<S, E> {
        Nco {
            iq: self.iq.with_engine(engine),
        }
    }
}

impl<S, E> Nco<S, E> {
    tuning_methods!(iq.tuning);
    amplitude_methods!(iq.amplitude);
}

impl<S: Sample, E: Engine<S>> Source for Nco<S, E> {
    type Out = S;

    #[inline]
    fn next_sample(&mut self) -> S {
        let IqNco {
            tuning,
            amplitude,
            engine,
            ..
        } = &mut self.iq;
        attenuated(
            *amplitude,
            engine.phasor(tuning.accumulator.next_phase()).im,
        )
    }

    fn fill(&mut self, output: &mut [S]) {
        let IqNco {
            tuning,
            amplitude,
            engine,
            ..
        } = &mut self.iq;
        let mut phasors = [Complex::default(); SCRATCH];
        for run in output.chunks_mut(SCRATCH) {
            engine.oscillate(&mut tuning.accumulator, &mut phasors[..run.len()]);
            for (sample, phasor) in run.iter_mut().zip(&phasors) {
                *sample = phasor.im;
            }
        }
        attenuate(*amplitude, output);
    }

    fn reset(&mut self) {
        self.iq.reset();
    }
}
