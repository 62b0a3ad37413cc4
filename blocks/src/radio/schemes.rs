//! Each mode's filters and modems.

use super::modes::{Am, Cw, Envelope, Fm, Pm, Service, Sideband, StereoFm, SynchronousAm};
use super::scheme::{CARRIER, Channel, Family, HZ, Scheme, Settings, Site};
use crate::filters::Band;
use crate::flow::Chain;
use crate::mixing::{IqToReal, RealToIq};
use crate::modems::{
    AmMod, EnvelopeDemod, FmDemod, PmDemod, Side, StereoDecoder, StereoEncoder, SynchronousAmDemod,
};
use crate::oscillators::{FrequencyDrivenNco, PhaseDrivenNco};
use crate::{Engine, Frequency, Gain, Hybrid, ParameterError, Sample, SampleRate};

type Made<T> = Result<T, ParameterError>;

/// The items of a [`Scheme`] that follow from its types. Each `|block, engine|` moves a modem to an engine.
macro_rules! modems {
    (
        $family:ident of $audio:ty,
        $demod:ty: |$demod_block:ident, $demod_engine:ident| $demod_on:expr,
        $mod:ty: |$mod_block:ident, $mod_engine:ident| $mod_on:expr $(,)?
    ) => {
        type Audio<S: Sample> = $audio;
        type Demod<S: Sample, E: Engine<S> + Clone> = $demod;
        type Mod<S: Sample, E: Engine<S> + Clone> = $mod;
        const FAMILY: Family = Family::$family;

        fn settings(&self) -> &Settings {
            &self.settings
        }

        fn demodulator_on<S: Sample, E: Engine<S> + Clone>($demod_block: Self::Demod<S, Hybrid>, $demod_engine: E) -> $demod {
            $demod_on
        }

        fn modulator_on<S: Sample, E: Engine<S> + Clone>($mod_block: Self::Mod<S, Hybrid>, $mod_engine: E) -> $mod {
            $mod_on
        }
    };
    ($family:ident, $demod:ident, AmMod) => {
        modems!($family of S, $demod<S, E>: |block, engine| block.with_engine(engine), AmMod<S>: |block, _engine| block);
    };
    ($family:ident, $demod:ident, $mod:ident) => {
        modems!(
            $family of S,
            $demod<S, E>: |block, engine| block.with_engine(engine),
            $mod<S, E>: |block, engine| block.with_engine(engine),
        );
    };
}

impl Fm {
    /// [`Scheme::channel`], for a `const fn`.
    pub(super) const fn const_channel(&self, pass: u64) -> Channel {
        match self.service {
            Service::Broadcast => Channel::broadcast(pass),
            Service::Flat => Channel::flat(pass),
            Service::Narrow => Channel {
                // Halfway to the next channel, where they are 25 kHz apart.
                stop: pass + pass / 2,
                audio: Some(Band {
                    pass: 3500 * HZ,
                    stop: 6000 * HZ,
                }),
                dc_cutoff: Some(Frequency::hz(20)),
                ..Channel::flat(pass)
            },
        }
    }
}

impl Scheme for Fm {
    modems!(Frequency, FmDemod, FrequencyDrivenNco);

    #[inline]
    fn channel(&self, pass: u64) -> Channel {
        self.const_channel(pass)
    }

    fn demodulator<S: Sample>(&self, site: &Site) -> Made<FmDemod<S>> {
        site.discriminator()
    }

    fn modulator<S: Sample>(&self, site: &Site) -> Made<FrequencyDrivenNco<S>> {
        site.frequency_modulator()
    }
}

impl Scheme for StereoFm {
    modems!(
        Frequency of [S; 2],
        Chain<FmDemod<S, E>, StereoDecoder<S, E>>:
            |chain, engine| Chain::new(chain.first.with_engine(engine.clone()), chain.second.with_engine(engine)),
        Chain<StereoEncoder<S, E>, FrequencyDrivenNco<S, E>>:
            |chain, engine| Chain::new(chain.first.with_engine(engine.clone()), chain.second.with_engine(engine)),
    );

    fn channel(&self, pass: u64) -> Channel {
        Channel {
            least_rate: 128_000 * HZ,
            ..Channel::broadcast(pass)
        }
    }

    fn demodulator<S: Sample>(&self, site: &Site) -> Made<Self::Demod<S, Hybrid>> {
        Ok(Chain::new(
            site.discriminator()?,
            StereoDecoder::octaves_below(site.rate, site.octaves)?,
        ))
    }

    fn modulator<S: Sample>(&self, site: &Site) -> Made<Self::Mod<S, Hybrid>> {
        let encoder = StereoEncoder::octaves_below(site.rate, site.octaves, site.headroom)
            .map_err(|error| error.renamed("output rate"))?;
        Ok(Chain::new(encoder, site.frequency_modulator()?))
    }
}

impl Scheme for Pm {
    modems!(Phase, PmDemod, PhaseDrivenNco);

    fn channel(&self, pass: u64) -> Channel {
        Channel::flat(pass)
    }

    fn demodulator<S: Sample>(&self, _: &Site) -> Made<PmDemod<S>> {
        Ok(PmDemod::new())
    }

    fn modulator<S: Sample>(&self, site: &Site) -> Made<PhaseDrivenNco<S>> {
        Ok(PhaseDrivenNco::new(Frequency::ZERO, site.rate)?.with_amplitude(CARRIER))
    }
}

impl Scheme for Envelope {
    modems!(Amplitude, EnvelopeDemod, AmMod);

    fn channel(&self, pass: u64) -> Channel {
        Channel::flat(pass)
    }

    fn demodulator<S: Sample>(&self, _: &Site) -> Made<EnvelopeDemod<S>> {
        Ok(EnvelopeDemod::new().with_gain(self.gain))
    }

    fn modulator<S: Sample>(&self, _: &Site) -> Made<AmMod<S>> {
        Ok(AmMod::new().with_carrier(Gain::ZERO))
    }
}

impl Scheme for Am {
    modems!(Amplitude, EnvelopeDemod, AmMod);

    fn channel(&self, pass: u64) -> Channel {
        Channel::am(pass)
    }

    fn demodulator<S: Sample>(&self, _: &Site) -> Made<EnvelopeDemod<S>> {
        Ok(EnvelopeDemod::new())
    }

    fn modulator<S: Sample>(&self, _: &Site) -> Made<AmMod<S>> {
        Ok(AmMod::new())
    }
}

impl Scheme for SynchronousAm {
    modems!(Amplitude, SynchronousAmDemod, AmMod);

    fn channel(&self, pass: u64) -> Channel {
        Channel::am(pass)
    }

    fn demodulator<S: Sample>(&self, site: &Site) -> Made<SynchronousAmDemod<S>> {
        let at_most = |hertz: u64, part: u64| {
            site.frequency(Frequency::nanohertz(
                (hertz * HZ).min(site.pass / part) as i64
            ))
        };
        let demod = SynchronousAmDemod::new(at_most(50, 20), site.rate)
            .map_err(|error| error.renamed("the carrier loop's bandwidth"))?;
        Ok(demod.with_range(at_most(1000, 2)))
    }

    fn modulator<S: Sample>(&self, _: &Site) -> Made<AmMod<S>> {
        Ok(AmMod::new())
    }
}

impl Sideband {
    const LOWEST: u64 = 300 * HZ;

    /// From the dial frequency to the middle of the passband.
    fn centre(&self, pass: u64) -> Frequency {
        let distance = Frequency::nanohertz((Self::LOWEST + pass) as i64);
        match self.side {
            Side::Upper => distance,
            Side::Lower => -distance,
        }
    }
}

impl Scheme for Sideband {
    modems!(Sideband, IqToReal, RealToIq);

    fn channel(&self, pass: u64) -> Channel {
        Channel {
            centre: self.centre(pass).to_nanohertz(),
            // The stopband starts at the dial frequency, unless that would make a wide channel's filter huge.
            ..Channel::beaten(
                pass,
                pass + Self::LOWEST.max(pass / 32),
                Self::LOWEST + pass,
            )
        }
    }

    fn demodulator<S: Sample>(&self, site: &Site) -> Made<IqToReal<S>> {
        site.beat(self.centre(site.pass))
    }

    fn modulator<S: Sample>(&self, site: &Site) -> Made<RealToIq<S>> {
        RealToIq::new(-self.centre(site.pass), site.rate)
            .map_err(|error| error.renamed("bandwidth"))
    }
}

impl Scheme for Cw {
    modems!(Sideband, IqToReal, RealToIq);

    fn channel(&self, pass: u64) -> Channel {
        Channel::beaten(
            pass,
            pass + pass / 2,
            self.pitch.to_nanohertz().unsigned_abs().min(HZ * HZ),
        )
    }

    fn check(&self, audio_rate: SampleRate) -> Made<()> {
        if self.pitch <= Frequency::ZERO || self.pitch >= audio_rate.nyquist() {
            return Err(ParameterError::new(
                "pitch",
                "must be positive, and under half the audio rate",
            ));
        }
        Ok(())
    }

    fn demodulator<S: Sample>(&self, site: &Site) -> Made<IqToReal<S>> {
        site.beat(self.pitch)
    }

    fn modulator<S: Sample>(&self, site: &Site) -> Made<RealToIq<S>> {
        RealToIq::new(-self.pitch, site.rate)
    }
}
