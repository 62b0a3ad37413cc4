//! Oscillators that a signal drives: the heart of FM and PM.

use super::{IqNco, amplitude_methods, attenuate, attenuated, tuning_methods};
use crate::flow::in_two_passes;
use crate::{
    Block, Complex, Delay, Engine, Fraction, Frequency, Hybrid, OneToOne, ParameterError, Phase,
    PhaseAccumulator, PhaseStep, Progress, Sample, SampleRate, const_try,
};

/// Writes the phasor of each input's phase, as `phase_of` finds it.
fn drive<S: Sample, E: Engine<S>>(
    nco: &mut IqNco<S, E>,
    input: &[S],
    output: &mut [Complex<S>],
    mut phase_of: impl FnMut(&mut PhaseAccumulator, S) -> Phase,
) -> Progress {
    in_two_passes(
        input,
        output,
        |input, phases| {
            Progress::map(input, phases, |sample| {
                phase_of(&mut nco.tuning.accumulator, sample)
            });
        },
        |phases, output| {
            nco.engine.phasor_slice(phases, output);
            attenuate(nco.amplitude, output);
        },
    )
}

/// A complex oscillator whose frequency follows its input: a VCO, or an FM modulator.
///
/// Input n sets the step from output n − 1 to output n, on top of the carrier's. For a real
/// output, follow it with [`RealPart`](crate::mixing::RealPart).
///
/// # Scaling
///
/// An input of +1 raises the frequency by the deviation. The output is that of [`IqNco`].
///
/// # Examples
///
/// ```
/// use volder_blocks::oscillators::FrequencyDrivenNco;
/// use volder_blocks::prelude::*;
///
/// let mut vco = FrequencyDrivenNco::new(Frequency::ZERO, Frequency::khz(24), SampleRate::khz(48))?;
/// // Half of 24 kHz is a quarter of a turn in each sample.
/// assert_eq!(vco.process_sample(16384_i16), Complex::new(0, 32767));
/// # Ok::<(), ParameterError>(())
/// ```
#[derive(Clone, Debug)]
pub struct FrequencyDrivenNco<S, E = Hybrid> {
    nco: IqNco<S, E>,
    /// The step for one LSB of input, in 2⁻⁶⁴ turn.
    sensitivity: i64,
}

impl<S: Sample> FrequencyDrivenNco<S> {
    /// An oscillator at `carrier` that a full-scale input moves by `deviation`.
    ///
    /// # Errors
    ///
    /// The rate is out of range, the deviation is negative, or either frequency is beyond half the rate.
    pub const fn new(
        carrier: Frequency,
        deviation: Frequency,
        rate: SampleRate,
    ) -> Result<Self, ParameterError> {
        let nco = const_try!(IqNco::new(carrier, rate));
        match PhaseStep::new(deviation, rate) {
            Ok(step) if deviation.to_nanohertz() >= 0 => Ok(Self {
                nco,
                sensitivity: (step.to_bits() as u64 >> (S::BITS - 1)) as i64,
            }),
            _ => Err(ParameterError::new(
                "deviation",
                "must be from 0 to half the sample rate",
            )),
        }
    }

    /// Runs on another engine.
    pub const fn with_engine<E: Engine<S>>(self, engine: E) -> FrequencyDrivenNco<S, E> {
        FrequencyDrivenNco {
            nco: self.nco.with_engine(engine),
            sensitivity: self.sensitivity,
        }
    }
}

impl<S: Sample, E> FrequencyDrivenNco<S, E> {
    tuning_methods!(nco.tuning);
    amplitude_methods!(nco.amplitude);

    #[inline]
    fn advance(accumulator: &mut PhaseAccumulator, sensitivity: i64, input: S) -> Phase {
        let carrier = accumulator.step();
        accumulator.set_step(PhaseStep::from_bits(
            sensitivity.wrapping_mul(input.to_i32().into()),
        ));
        accumulator.next_phase();
        accumulator.set_step(carrier);
        accumulator.next_phase()
    }
}

impl<S: Sample, E: Engine<S>> Block for FrequencyDrivenNco<S, E> {
    type In = S;
    type Out = Complex<S>;

    fn process(&mut self, input: &[S], output: &mut [Complex<S>]) -> Progress {
        let sensitivity = self.sensitivity;
        drive(&mut self.nco, input, output, |accumulator, sample| {
            Self::advance(accumulator, sensitivity, sample)
        })
    }

    fn reset(&mut self) {
        self.nco.tuning.reset();
    }

    /// Nominal, because the output integrates the input.
    fn delay(&self) -> Delay {
        Delay::nominal(Fraction::ZERO)
    }
}

impl<S: Sample, E: Engine<S>> OneToOne for FrequencyDrivenNco<S, E> {
    #[inline]
    fn process_sample(&mut self, input: S) -> Complex<S> {
        let phase = Self::advance(&mut self.nco.tuning.accumulator, self.sensitivity, input);
        attenuated(self.nco.amplitude, self.nco.engine.phasor(phase))
    }
}

/// A complex oscillator whose input is added to its phase: a PM modulator.
///
/// # Scaling
///
/// An input of ±1 is ±π. The output is that of [`IqNco`].
///
/// # Examples
///
/// ```
/// use volder_blocks::oscillators::PhaseDrivenNco;
/// use volder_blocks::prelude::*;
///
/// let mut nco = PhaseDrivenNco::new(Frequency::ZERO, SampleRate::khz(48))?;
/// assert_eq!(nco.process_sample(-16384_i16), Complex::new(0, -32768));
/// # Ok::<(), ParameterError>(())
/// ```
#[derive(Clone, Debug)]
pub struct PhaseDrivenNco<S, E = Hybrid> {
    nco: IqNco<S, E>,
}

impl<S: Sample> PhaseDrivenNco<S> {
    /// An oscillator at `carrier`.
    ///
    /// # Errors
    ///
    /// The rate is out of range, or the carrier is beyond half of it.
    pub const fn new(carrier: Frequency, rate: SampleRate) -> Result<Self, ParameterError> {
        Ok(Self {
            nco: const_try!(IqNco::new(carrier, rate)),
        })
    }

    /// Runs on another engine.
    pub const fn with_engine<E: Engine<S>>(self, engine: E) -> PhaseDrivenNco<S, E> {
        PhaseDrivenNco {
            nco: self.nco.with_engine(engine),
        }
    }
}

impl<S: Sample, E> PhaseDrivenNco<S, E> {
    tuning_methods!(nco.tuning);
    amplitude_methods!(nco.amplitude);

    #[inline]
    fn advance(accumulator: &mut PhaseAccumulator, input: S) -> Phase {
        accumulator.next_phase() + Phase::from_sample(input)
    }
}

impl<S: Sample, E: Engine<S>> Block for PhaseDrivenNco<S, E> {
    type In = S;
    type Out = Complex<S>;

    fn process(&mut self, input: &[S], output: &mut [Complex<S>]) -> Progress {
        drive(&mut self.nco, input, output, Self::advance)
    }

    fn reset(&mut self) {
        self.nco.tuning.reset();
    }
}

impl<S: Sample, E: Engine<S>> OneToOne for PhaseDrivenNco<S, E> {
    #[inline]
    fn process_sample(&mut self, input: S) -> Complex<S> {
        let phase = Self::advance(&mut self.nco.tuning.accumulator, input);
        attenuated(self.nco.amplitude, self.nco.engine.phasor(phase))
    }
}
