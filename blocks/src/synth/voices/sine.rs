//! The plainest voice.

use super::{Voice, envelope};
use crate::oscillators::Nco;
use crate::synth::Adsr;
use crate::{Engine, Frequency, Hybrid, ParameterError, Sample, SampleRate, Source, const_try};

/// A sine with an envelope: 5 ms of attack, a full sustain and 50 ms of release.
///
/// # Scaling
///
/// While a note is held it is an [`Nco`], bit for bit.
///
/// # Examples
///
/// ```
/// use volder_blocks::prelude::*;
/// use volder_blocks::synth::{SineVoice, Voice};
///
/// let mut voice = SineVoice::new(SampleRate::khz(48))?;
/// voice.tune(Frequency::khz(12))?;
/// voice.press(127);
/// assert_eq!(voice.samples().nth(401), Some(i16::MAX));
/// # Ok::<(), ParameterError>(())
/// ```
#[derive(Clone, Debug)]
pub struct SineVoice<S, E = Hybrid> {
    nco: Nco<S, E>,
    envelope: Adsr<S>,
}

impl<S: Sample> SineVoice<S> {
    /// A silent voice.
    ///
    /// # Errors
    ///
    /// The rate is out of range.
    pub const fn new(rate: SampleRate) -> Result<Self, ParameterError> {
        Ok(Self {
            nco: const_try!(Nco::new(Frequency::ZERO, rate)),
            envelope: const_try!(envelope([5, 1, 100, 50], rate)),
        })
    }

    /// Runs on another engine.
    pub const fn with_engine<E: Engine<S>>(self, engine: E) -> SineVoice<S, E> {
        SineVoice {
            nco: self.nco.with_engine(engine),
            envelope: self.envelope,
        }
    }
}

impl<S, E> SineVoice<S, E> {
    /// Sets the envelope.
    #[must_use]
    pub const fn with_envelope(mut self, envelope: Adsr<S>) -> Self {
        self.envelope = envelope;
        self
    }
}

impl<S: Sample, E: Engine<S>> Source for SineVoice<S, E> {
    type Out = S;

    #[inline]
    fn next_sample(&mut self) -> S {
        self.envelope.apply(self.nco.next_sample())
    }

    fn fill(&mut self, output: &mut [S]) {
        self.nco.fill(output);
        for sample in output {
            *sample = self.envelope.apply(*sample);
        }
    }

    fn reset(&mut self) {
        self.nco.reset();
        self.envelope.reset();
    }
}

impl<S: Sample, E: Engine<S>> Voice for SineVoice<S, E> {
    fn tune(&mut self, pitch: Frequency) -> Result<(), ParameterError> {
        self.nco.set_frequency(pitch)
    }

    fn envelope(&mut self) -> &mut Adsr<S> {
        &mut self.envelope
    }
}
