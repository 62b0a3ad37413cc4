//! Plans a receiver, at run time or at compile time.

use core::time::Duration;

use super::filters::Filters;
use super::front_end::{FrontEnd, HEADROOM, MAKE_UP};
use super::scheme::{Channel, Family, HZ, Scheme, Settings, Site};
use super::tuner::{Direction, Tuner, amplify};
use crate::filters::{
    Band, DcBlocker, Deemphasis, Planner, Rate, Timing, check_rates, half_width, larger, smaller,
};
use crate::level::{Agc, Squelch};
use crate::{
    Block, Complex, Frequency, Gain, OneToOne, ParameterError, Sample, SampleRate, Signal,
    const_try,
};

/// After this many samples of exact silence, a squelched receiver stops its recursive filters' tails.
const QUIET: u8 = 16;

/// Whether an emphasis filter can work at `rate`, where its time constant must be half a sample.
pub(super) const fn holds_emphasis(rate: SampleRate, time_constant: Duration) -> bool {
    time_constant.as_secs() > 0
        || time_constant.subsec_nanos() as u64 * rate.to_hz() as u64 > HZ * 3 / 4
}

/// The widest passband, to each side, that `rate` holds.
const fn widest(rate: SampleRate) -> u64 {
    Band::widest(Rate::new(rate).nanohertz()).pass
}

/// What a receiver was asked to be, with its rates checked.
pub(super) struct Request {
    settings: Settings,
    tune: Frequency,
    iq_rate: SampleRate,
    audio_rate: SampleRate,
    lower_rate: SampleRate,
    /// Half the bandwidth, in nanohertz.
    pub(super) pass: u64,
}

impl Request {
    #[inline]
    pub(super) const fn new(
        settings: Settings,
        tune: Frequency,
        iq_rate: SampleRate,
        audio_rate: SampleRate,
    ) -> Result<Self, ParameterError> {
        const_try!(check_rates(iq_rate, audio_rate));
        let lower_rate = if iq_rate.to_hz() < audio_rate.to_hz() {
            iq_rate
        } else {
            audio_rate
        };
        let pass = match (settings.bandwidth, settings.usual) {
            (Some(bandwidth), _) => const_try!(half_width(bandwidth, iq_rate)),
            (None, Some(usual)) => smaller(widest(iq_rate), usual.to_nanohertz() as u64 / 2),
            (None, None) => widest(lower_rate),
        };
        Ok(Self {
            settings,
            tune,
            iq_rate,
            audio_rate,
            lower_rate,
            pass,
        })
    }

    /// Plans both cascades, and returns where the demodulator runs.
    #[inline]
    const fn plan(
        &self,
        family: Family,
        channel: &Channel,
        filters: &mut Filters,
        planner: &mut Planner,
    ) -> Result<Site, ParameterError> {
        let (input, output) = (Rate::new(self.iq_rate), Rate::new(self.audio_rate));
        let (pass, flat) = (self.pass, channel.audio.is_none());
        if channel.least_rate > HZ * HZ {
            return Err(ParameterError::new(
                "bandwidth",
                "is too wide for this mode",
            ));
        }
        let rate = if matches!(family, Family::Phase) && pass <= widest(self.audio_rate) {
            // A phase that wraps cannot be filtered, so the rate changes first.
            output
        } else {
            // A flat discriminator below the audio's rate would droop more than it must.
            let least = if flat {
                output.nanohertz()
            } else {
                channel.least_rate
            };
            input
                .halved_to(larger(pass / 2 * 5, least))
                .doubled_to(channel.least_rate)
        };
        let whole_input = pass > widest(self.iq_rate)
            || (flat
                && self.settings.bandwidth.is_none()
                && input.nanohertz() <= output.nanohertz());
        if rate.nanohertz() != input.nanohertz() || !whole_input {
            let band = Band {
                pass,
                stop: channel.stop,
            }
            .within(smaller(rate.nanohertz(), input.nanohertz()));
            const_try!(planner.convert(&mut filters.channel, band, rate, false));
        }
        planner.before_mixer = false;
        let site = Site::new(
            rate,
            planner.lag,
            pass,
            self.settings.deviation(self.lower_rate),
        );
        planner.lag += matches!(family, Family::Frequency) as u64;
        let lower = smaller(rate.nanohertz(), output.nanohertz());
        let band = match channel.audio {
            Some(band) => band.within(lower),
            None if rate.nanohertz() == output.nanohertz() => return Ok(site),
            None => Band::widest(lower),
        };
        const_try!(planner.convert(&mut filters.audio, band, output, false));
        Ok(site)
    }
}

/// All that depends on neither the engine nor the capacity.
#[derive(Clone, Debug)]
pub(super) struct Parts<S, A> {
    pub(super) front: FrontEnd,
    pub(super) filters: Filters,
    pub(super) timing: Timing,
    pub(super) attenuation: u32,
    pub(super) site: Site,
    pub(super) squelch: Option<Squelch<Complex<S>>>,
    pub(super) agc: Option<Agc<Complex<S>>>,
    pub(super) deemphasis: Option<Deemphasis<A>>,
    /// Whether de-emphasis comes before the audio filter, because the audio rate is too low for it.
    pub(super) early_deemphasis: bool,
    pub(super) dc_blocker: Option<DcBlocker<A>>,
    pub(super) quiet: u8,
}

impl<S: Sample, A: Signal<Sample = S>> Parts<S, A> {
    #[inline]
    pub(super) const fn new<M: Scheme>(
        request: &Request,
        channel: Channel,
        capacity: usize,
    ) -> Result<Self, ParameterError> {
        let Request {
            settings,
            tune,
            iq_rate,
            audio_rate,
            ..
        } = *request;
        let centre = Frequency::nanohertz(channel.centre);
        let tuner = const_try!(Tuner::new(Direction::ToBaseband, tune, centre, iq_rate));
        let (mut filters, mut planner) = (
            Filters::EMPTY,
            Planner::before_mixer(iq_rate, channel.attenuation),
        );
        let site = const_try!(request.plan(M::FAMILY, &channel, &mut filters, &mut planner));
        let left = const_try!(planner.halvings.fit(filters.needed(A::CHANNELS), capacity));
        const_try!(filters.fit(A::CHANNELS, left));

        let untouched =
            filters.channel.is_empty() && planner.halvings.octaves() == 0 && tuner.is_idle();
        let agc = if M::FAMILY.is_linear() && settings.agc {
            // The gain starts at its most, so any slower attack would clip each onset.
            let (fast, slow) = (Duration::ZERO, site.time(Duration::from_millis(300)));
            let most = const { Gain::db(if S::BITS == 16 { 60 } else { 80 }) };
            Some(const_try!(Agc::new(fast, slow, slow, site.rate)).with_max_gain(most))
        } else {
            None
        };
        let (mut deemphasis, mut early_deemphasis, mut dc_blocker) = (None, false, None);
        if let Some(time) = settings.emphasis {
            early_deemphasis = !holds_emphasis(audio_rate, time);
            let (time, rate) = if early_deemphasis {
                (site.time(time), site.rate)
            } else {
                (time, audio_rate)
            };
            match Deemphasis::new(time, rate) {
                Ok(filter) => deemphasis = Some(filter),
                Err(error) => return Err(error.renamed("deemphasis")),
            }
        }
        if let Some(cutoff) = channel.dc_cutoff {
            let cutoff = smaller(cutoff.to_nanohertz() as u64, widest(audio_rate) / 32);
            dc_blocker = Some(const_try!(DcBlocker::new(
                Frequency::nanohertz(cutoff as i64),
                audio_rate
            )));
        }
        Ok(Self {
            front: FrontEnd::new(
                tuner,
                planner.halvings,
                if untouched { Gain::UNITY } else { HEADROOM },
            ),
            timing: planner.timing(iq_rate, audio_rate),
            attenuation: channel.attenuation,
            squelch: None,
            quiet: 0,
            filters,
            site,
            agc,
            deemphasis,
            early_deemphasis,
            dc_blocker,
        })
    }

    /// Retunes. A signal that was passed through untouched needs headroom once it is mixed.
    pub(super) fn set_frequency(
        &mut self,
        memory: &mut [S],
        tune: Frequency,
    ) -> Result<(), ParameterError> {
        self.front.set_frequency(memory, tune)?;
        if self.front.gain != HEADROOM && !self.front.tuner.is_idle() {
            self.front.gain = HEADROOM;
            if let Some(squelch) = &mut self.squelch {
                squelch.set_threshold(squelch.threshold() + const { HEADROOM.to_decibels() });
            }
        }
        Ok(())
    }

    /// The stages at the audio's rate. One loop runs both filters, whose feedback then overlaps.
    pub(super) fn finish<M: Scheme>(&mut self, audio: &mut [A]) {
        // Copies stay in registers.
        let mut deemphasis = self.deemphasis.take_if(|_| !self.early_deemphasis);
        let mut dc_blocker = self.dc_blocker.take();
        for sample in &mut *audio {
            if self.squelch.is_some() {
                self.quiet = if *sample == A::ZERO {
                    QUIET.min(self.quiet + 1)
                } else {
                    0
                };
                if self.quiet == QUIET {
                    deemphasis.iter_mut().for_each(Block::reset);
                    dc_blocker.iter_mut().for_each(Block::reset);
                }
            }
            if let Some(filter) = &mut deemphasis {
                *sample = filter.process_sample(*sample);
            }
            if let Some(filter) = &mut dc_blocker {
                *sample = filter.process_sample(*sample);
            }
        }
        if deemphasis.is_some() {
            self.deemphasis = deemphasis;
        }
        self.dc_blocker = dc_blocker;
        let make_up = match M::FAMILY {
            // The stereo decoder gives half scale.
            Family::Frequency | Family::Phase => {
                const { Gain::from_q32((A::CHANNELS as u64) << 32) }
            }
            _ if self.front.gain == HEADROOM && self.agc.is_none() => MAKE_UP,
            _ => Gain::UNITY,
        };
        amplify(make_up, audio);
    }
}
