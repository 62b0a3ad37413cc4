//! An oscillator through a swept filter.

use super::{Voice, brightness, envelope};
use crate::filters::Quality;
use crate::synth::arithmetic::{control_period, product, short_step};
use crate::synth::{Adsr, Oscillator, Svf, SvfMode, Waveform};
use crate::{Block, Frequency, OneToOne, ParameterError, Sample, SampleRate, Source, const_try};

/// How far above the note the filter rests, and how much further the hardest note opens it.
const CUTOFF: Frequency = Frequency::hz(600);
const SWEEP: Frequency = Frequency::hz(5000);

/// A band-limited saw through a resonant low-pass, which each note opens and lets close again.
///
/// The cutoff follows the pitch, and a harder note opens it further.
///
/// # Scaling
///
/// It peaks near half scale. A resonance above 4 can saturate.
///
/// # Examples
///
/// ```
/// use volder_blocks::filters::Quality;
/// use volder_blocks::prelude::*;
/// use volder_blocks::synth::{SubtractiveVoice, Voice, Waveform};
///
/// let mut bass = SubtractiveVoice::new(SampleRate::khz(48))?.with_waveform(Waveform::Pulse);
/// bass.set_resonance(Quality::whole(3))?;
/// bass.tune(Frequency::note(36))?;
/// bass.press(100);
/// assert!(bass.samples().take(4800).any(|sample: i16| sample > 12_000));
/// # Ok::<(), ParameterError>(())
/// ```
#[derive(Clone, Debug)]
pub struct SubtractiveVoice<S> {
    oscillator: Oscillator<S>,
    filter: Svf<S>,
    envelope: Adsr<S>,
    /// Runs at the control rate.
    filter_envelope: Adsr<S>,
    until_control: u32,
    /// These three are in 2⁻³² of the rate.
    pitch: u32,
    cutoff: u32,
    sweep: u32,
    brightness: i32,
    rate: SampleRate,
}

impl<S: Sample> SubtractiveVoice<S> {
    /// A silent voice.
    ///
    /// # Errors
    ///
    /// The rate is out of range.
    pub const fn new(rate: SampleRate) -> Result<Self, ParameterError> {
        const fn limited(frequency: Frequency, rate: SampleRate) -> u32 {
            match short_step(frequency, rate) {
                Ok(step) => step,
                Err(_) => 1 << 31,
            }
        }
        let control_rate = SampleRate::hz(rate.to_hz() / control_period(rate));
        let any_cutoff = Frequency::nanohertz(rate.nyquist().to_nanohertz() / 2);
        let resonance = Quality::ratio(3, 2);
        Ok(Self {
            oscillator: const_try!(Oscillator::new(Waveform::Saw, Frequency::ZERO, rate)),
            filter: const_try!(Svf::new(SvfMode::LowPass, any_cutoff, resonance, rate)),
            envelope: const_try!(envelope([5, 600, 70, 120], rate)),
            filter_envelope: const_try!(envelope([5, 900, 20, 120], control_rate)),
            until_control: 0,
            pitch: 0,
            cutoff: limited(CUTOFF, rate),
            sweep: limited(SWEEP, rate),
            brightness: 0,
            rate,
        })
    }

    /// Sets the oscillator's waveform.
    #[must_use]
    pub const fn with_waveform(mut self, waveform: Waveform) -> Self {
        self.oscillator.set_waveform(waveform);
        self
    }

    /// Sets the envelope of the loudness.
    #[must_use]
    pub const fn with_envelope(mut self, envelope: Adsr<S>) -> Self {
        self.envelope = envelope;
        self
    }

    /// Ramps the cutoff to rest `above` the note, which is 600 Hz at first.
    ///
    /// # Errors
    ///
    /// It is beyond half the sample rate.
    pub const fn set_cutoff(&mut self, above: Frequency) -> Result<(), ParameterError> {
        self.cutoff = const_try!(short_step(above.abs(), self.rate));
        Ok(())
    }

    /// Ramps to a new resonance, which is 1.5 at first.
    ///
    /// # Errors
    ///
    /// It is outside 0.5 to 32.
    pub const fn set_resonance(&mut self, resonance: Quality) -> Result<(), ParameterError> {
        self.filter.set_resonance(resonance)
    }

    #[inline(never)]
    fn sweep_filter(&mut self) {
        self.until_control = control_period(self.rate);
        let opening = product(self.filter_envelope.next_level(), self.brightness);
        let sweep = 2 * product((self.sweep / 2) as i32, opening) as u32;
        self.filter
            .set_cutoff_step(self.pitch.saturating_add(self.cutoff).saturating_add(sweep));
    }
}

impl<S: Sample> Source for SubtractiveVoice<S> {
    type Out = S;

    #[inline]
    fn next_sample(&mut self) -> S {
        if self.until_control == 0 {
            self.sweep_filter();
        }
        self.until_control -= 1;
        let tone = self.filter.process_sample(self.oscillator.next_sample());
        self.envelope.apply(tone)
    }

    fn reset(&mut self) {
        self.oscillator.reset();
        self.filter.reset();
        self.envelope.reset();
        self.filter_envelope.reset();
        self.until_control = 0;
    }
}

impl<S: Sample> Voice for SubtractiveVoice<S> {
    fn tune(&mut self, pitch: Frequency) -> Result<(), ParameterError> {
        self.oscillator.set_frequency(pitch)?;
        self.pitch = self.oscillator.step();
        Ok(())
    }

    fn envelope(&mut self) -> &mut Adsr<S> {
        &mut self.envelope
    }

    fn press(&mut self, velocity: u8) {
        self.brightness = brightness(velocity);
        self.filter_envelope.press();
        if !self.envelope.is_active() {
            // A new note owes nothing to where the last one left the filter.
            self.sweep_filter();
            self.filter.reset();
        }
        self.envelope.press();
    }

    fn release(&mut self) {
        self.filter_envelope.release();
        self.envelope.release();
    }
}
