//! What a receiver or a transmitter needs to know of each mode. Frequencies are in nanohertz.
//!
//! The items are `pub` because [`Mode`](super::Mode) is sealed by them. None can be named outside.

use core::fmt::Debug;
use core::time::Duration;

use super::tuner::phase_before;
use crate::filters::{Band, Rate};
use crate::mixing::IqToReal;
use crate::modems::FmDemod;
use crate::oscillators::FrequencyDrivenNco;
use crate::{
    Complex, Engine, Frequency, Gain, Hybrid, OneToOne, ParameterError, PhaseStep, Sample,
    SampleRate, Signal,
};

pub(super) const HZ: u64 = 1_000_000_000;
/// The amplitude of FM and PM, which leaves room for an interpolator's overshoot.
pub(super) const CARRIER: Gain = Gain::ratio(9, 10);

/// What the user has set.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Settings {
    pub(super) bandwidth: Option<Frequency>,
    /// The bandwidth if none is set. A flat mode has none.
    pub(super) usual: Option<Frequency>,
    pub(super) deviation: Option<Frequency>,
    pub(super) emphasis: Option<Duration>,
    pub(super) agc: bool,
}

impl Settings {
    pub(super) const FLAT: Self = Self {
        bandwidth: None,
        usual: None,
        deviation: None,
        emphasis: None,
        agc: false,
    };

    pub(super) const fn usually(bandwidth: Frequency) -> Self {
        Self {
            usual: Some(bandwidth),
            ..Self::FLAT
        }
    }

    pub(super) const fn levelled(hertz: i32) -> Self {
        Self {
            agc: true,
            ..Self::usually(Frequency::hz(hertz))
        }
    }

    /// Half the width that a transmitter's signal takes, up to 1 GHz.
    pub(super) fn occupied(&self, audio_rate: SampleRate) -> u64 {
        let size = |frequency: Frequency| frequency.to_nanohertz().unsigned_abs();
        let half = self
            .bandwidth
            .or(self.usual)
            .map_or(size(audio_rate.nyquist()), |width| size(width) / 2);
        let swing = self.deviation.map_or(0, size);
        half.max(swing + swing / 4).min(HZ * HZ)
    }

    /// The deviation, where the lower of the two rates is `lower`.
    pub(super) const fn deviation(&self, lower: SampleRate) -> Frequency {
        match self.deviation {
            Some(deviation) => deviation,
            None => Frequency::nanohertz(lower.nyquist().to_nanohertz() / 2),
        }
    }
}

/// The filters that a mode calls for.
#[derive(Clone, Copy, Debug)]
pub struct Channel {
    /// From the tuning to the middle of the passband.
    pub(super) centre: i64,
    /// From the middle of the passband to the stopband.
    pub(super) stop: u64,
    /// The lowest rate at which the demodulator works.
    pub(super) least_rate: u64,
    /// `None` keeps all that the rates hold.
    pub(super) audio: Option<Band>,
    /// The DC blocker's cutoff.
    pub(super) dc_cutoff: Option<Frequency>,
    pub(super) attenuation: u32,
}

impl Channel {
    pub(super) const fn flat(pass: u64) -> Self {
        Self {
            centre: 0,
            stop: pass + pass / 4,
            least_rate: 0,
            audio: None,
            dc_cutoff: None,
            attenuation: 75,
        }
    }

    pub(super) const fn broadcast(pass: u64) -> Self {
        Self {
            stop: 2 * pass,
            // The stopband starts at the pilot.
            audio: Some(Band {
                pass: 15_000 * HZ,
                stop: 19_000 * HZ,
            }),
            dc_cutoff: Some(Frequency::hz(10)),
            attenuation: 62,
            ..Self::flat(pass)
        }
    }

    pub(super) fn am(pass: u64) -> Self {
        Self {
            audio: Some(Band {
                pass,
                stop: pass + pass / 2,
            }),
            dc_cutoff: Some(Frequency::hz(20)),
            ..Self::flat(pass)
        }
    }

    /// A channel that is filtered about DC, then moved to `tone` and made real: Weaver's method.
    pub(super) fn beaten(pass: u64, stop: u64, tone: u64) -> Self {
        let top = tone + pass;
        Self {
            stop,
            least_rate: 2 * (tone + stop),
            audio: Some(Band {
                pass: top,
                stop: top + top / 2,
            }),
            ..Self::flat(pass)
        }
    }
}

/// Where a modem runs, and what else it needs to be made.
#[derive(Clone, Copy, Debug)]
pub struct Site {
    /// Stands for the true rate, which may not be whole, and is `octaves` above it.
    pub(super) rate: SampleRate,
    pub(super) octaves: u32,
    /// How late the signal is there, in half samples.
    lag: u64,
    /// Half the bandwidth.
    pub(super) pass: u64,
    deviation: Frequency,
    /// By how much a transmitter has scaled its audio.
    pub(super) headroom: Gain,
}

impl Site {
    pub(super) const fn new(rate: Rate, lag: u64, pass: u64, deviation: Frequency) -> Self {
        let (rate, octaves) = rate.whole();
        Self {
            rate,
            octaves,
            lag,
            pass,
            deviation,
            headroom: Gain::UNITY,
        }
    }

    /// What stands for `frequency` at the rate that stands for the true one.
    pub(super) const fn frequency(&self, frequency: Frequency) -> Frequency {
        Frequency::nanohertz(frequency.to_nanohertz().saturating_mul(1 << self.octaves))
    }

    /// The same for a time.
    pub(super) const fn time(&self, time: Duration) -> Duration {
        match time.checked_div(1 << self.octaves) {
            Some(time) => time,
            None => Duration::ZERO,
        }
    }

    /// Lets pre-emphasis drive a modulator up to twice as far as its deviation, if the rate allows.
    pub(super) fn leave_headroom(&mut self) {
        let deviation = self.frequency(self.deviation);
        let widened = (deviation + deviation).min(self.rate.nyquist());
        if Frequency::ZERO < deviation && deviation < widened {
            let part = crate::filters::normalise(
                deviation.to_nanohertz() as u64,
                widened.to_nanohertz() as u64,
            );
            self.headroom = Gain::from_q32(part.into());
            self.deviation = Frequency::nanohertz(widened.to_nanohertz() >> self.octaves);
        }
    }

    pub(super) const fn discriminator<S: Sample>(&self) -> Result<FmDemod<S>, ParameterError> {
        FmDemod::new(self.frequency(self.deviation), self.rate)
    }

    pub(super) fn frequency_modulator<S: Sample>(
        &self,
    ) -> Result<FrequencyDrivenNco<S>, ParameterError> {
        const TOO_WIDE: ParameterError = ParameterError::new(
            "deviation",
            "must be from 0 to half the IQ rate: raise that rate, or set a smaller one",
        );
        let nco =
            FrequencyDrivenNco::new(Frequency::ZERO, self.frequency(self.deviation), self.rate);
        Ok(nco.or(Err(TOO_WIDE))?.with_amplitude(CARRIER))
    }

    /// Moves the channel up to `tone`, with the phase that it had before the filters delayed it.
    pub(super) fn beat<S: Sample>(&self, tone: Frequency) -> Result<IqToReal<S>, ParameterError> {
        let tone = self.frequency(tone);
        let phase = phase_before(PhaseStep::new(tone, self.rate)?, self.lag);
        Ok(IqToReal::new(tone, self.rate)?.with_phase(phase))
    }
}

/// What carries the audio.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Family {
    Frequency,
    Phase,
    Amplitude,
    /// Amplitude, of which a transmitter's filter keeps one half.
    Sideband,
}

impl Family {
    /// Whether the audio follows the signal's level. Only then is an AGC linked.
    pub(super) const fn is_linear(self) -> bool {
        matches!(self, Self::Amplitude | Self::Sideband)
    }
}

/// One mode's part in a receiver and in a transmitter.
pub trait Scheme: Copy + Debug {
    type Audio<S: Sample>: Signal<Sample = S>;
    #[doc(hidden)]
    type Demod<S: Sample, E: Engine<S> + Clone>: OneToOne<In = Complex<S>, Out = Self::Audio<S>>
        + Clone;
    #[doc(hidden)]
    type Mod<S: Sample, E: Engine<S> + Clone>: OneToOne<In = Self::Audio<S>, Out = Complex<S>>
        + Clone;
    #[doc(hidden)]
    const FAMILY: Family;

    #[doc(hidden)]
    fn settings(&self) -> &Settings;

    /// The filters for a passband that reaches `pass` to each side.
    #[doc(hidden)]
    fn channel(&self, pass: u64) -> Channel;

    /// Checks what only this mode has, against the audio's rate.
    #[doc(hidden)]
    fn check(&self, _audio_rate: SampleRate) -> Result<(), ParameterError> {
        Ok(())
    }

    #[doc(hidden)]
    fn demodulator<S: Sample>(&self, site: &Site)
    -> Result<Self::Demod<S, Hybrid>, ParameterError>;

    #[doc(hidden)]
    fn modulator<S: Sample>(&self, site: &Site) -> Result<Self::Mod<S, Hybrid>, ParameterError>;

    #[doc(hidden)]
    fn demodulator_on<S: Sample, E: Engine<S> + Clone>(
        block: Self::Demod<S, Hybrid>,
        engine: E,
    ) -> Self::Demod<S, E>;

    #[doc(hidden)]
    fn modulator_on<S: Sample, E: Engine<S> + Clone>(
        block: Self::Mod<S, Hybrid>,
        engine: E,
    ) -> Self::Mod<S, E>;
}
