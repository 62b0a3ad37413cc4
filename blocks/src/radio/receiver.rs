//! A whole receiver: tuner, channel filter, squelch, AGC, demodulator and audio filter.

use core::fmt;
use core::time::Duration;

use super::filters::Filters;
use super::scheme::{Family, HZ, Site};
use super::tuner::{
    Direction, HEADROOM, MAKE_UP, Scratch, Tuner, amplify, in_batches, tuner_methods,
};
use super::{Mode, StereoFm, SynchronousAm};
use crate::filters::{
    Band, DcBlocker, Deemphasis, PLANNED_CAPACITY, Planner, Rate, Timing, check_rates, half_width,
};
use crate::flow::BATCH;
use crate::level::{Agc, Squelch};
use crate::{
    Block, Complex, Decibels, Delay, Engine, Fraction, Frequency, Gain, Hybrid, OneToOne,
    ParameterError, Progress, Sample, SampleRate, Signal,
};

/// After this many samples of exact silence, a squelched receiver stops its recursive filters' tails.
const QUIET: u8 = 16;

/// Runs `block`, if there is one, over `signal` in place.
pub(super) fn in_place<T: Copy, B: OneToOne<In = T, Out = T>>(
    block: Option<&mut B>,
    signal: &mut [T],
) {
    if let Some(block) = block {
        for sample in signal {
            *sample = block.process_sample(*sample);
        }
    }
}

/// Whether an emphasis filter can work at `rate`, where its time constant must be half a sample.
pub(super) fn holds_emphasis(rate: SampleRate, time_constant: Duration) -> bool {
    time_constant.as_secs() > 0
        || u64::from(time_constant.subsec_nanos()) * u64::from(rate.to_hz()) > HZ * 3 / 4
}

/// Turns one station in an IQ signal into audio.
///
/// It halves the rate down to the lowest that holds the channel, demodulates there, and resamples.
/// Any two rates will do. The delay is a whole number of audio samples.
///
/// `M` is the [`Mode`] and `N` the [capacity](crate::filters#capacity).
///
/// # Scaling
///
/// FM gives half of full scale at its deviation. AM and sideband have a gain of 1 with AGC off.
/// There is headroom for clipped input, up to a magnitude of √2, and a carrier of a few LSB still
/// demodulates.
///
/// # Examples
///
/// ```
/// use volder_blocks::oscillators::IqNco;
/// use volder_blocks::prelude::*;
/// use volder_blocks::radio::{Fm, Receiver};
///
/// let (iq_rate, audio_rate) = (SampleRate::khz(240), SampleRate::khz(16));
/// let receiver = Receiver::new(Fm::flat(), Frequency::khz(50), iq_rate, audio_rate)?;
/// let mut radio = IqNco::<i16>::new(Frequency::khz(51), iq_rate)?.then(receiver);
/// // The carrier is 1 kHz high, and the deviation a quarter of 16 kHz.
/// assert!(radio.samples().nth(500).unwrap().abs_diff(4096) <= 1);
/// radio.second.set_frequency(Frequency::khz(51))?;
/// assert!(radio.samples().nth(5000).unwrap().abs() <= 1);
/// # Ok::<(), ParameterError>(())
/// ```
#[derive(Clone)]
pub struct Receiver<
    S: Sample,
    M: Mode,
    E: Engine<S> + Clone = Hybrid,
    const N: usize = PLANNED_CAPACITY,
> {
    engine: E,
    demodulator: M::Demod<S, E>,
    parts: Parts<S, M::Audio<S>>,
    memory: [S; N],
    scratch: [Scratch<S>; 2],
}

/// All that depends on neither the engine nor the capacity.
#[derive(Clone, Debug)]
struct Parts<S, A> {
    tuner: Tuner,
    filters: Filters,
    timing: Timing,
    site: Site,
    /// Before the mixer, and at the end.
    gains: [Gain; 2],
    squelch: Option<Squelch<Complex<S>>>,
    agc: Option<Agc<Complex<S>>>,
    deemphasis: Option<Deemphasis<A>>,
    /// Whether de-emphasis comes before the audio filter, because the audio rate is too low for it.
    early_deemphasis: bool,
    dc_blocker: Option<DcBlocker<A>>,
    quiet: u8,
}

impl<S: Sample, M: Mode> Receiver<S, M> {
    /// A receiver for the station at `tune`, counted from the middle of the IQ signal.
    ///
    /// # Errors
    ///
    /// A rate or their ratio is out of range, the tuning is beyond half the IQ rate, one of the
    /// mode's settings does not suit the rates, or the capacity is too small.
    #[inline]
    pub fn new(
        mode: M,
        tune: Frequency,
        iq_rate: SampleRate,
        audio_rate: SampleRate,
    ) -> Result<Self, ParameterError> {
        Self::sized(mode, tune, iq_rate, audio_rate)
    }
}

/// Plans both cascades, and returns where the demodulator runs.
#[inline]
fn plan<M: Mode>(
    mode: &M,
    filters: &mut Filters,
    planner: &mut Planner,
    pass: u64,
    [iq_rate, audio_rate]: [SampleRate; 2],
) -> Result<Site, ParameterError> {
    let (settings, channel) = (mode.settings(), mode.channel(pass));
    let (input, output) = (Rate::new(iq_rate), Rate::new(audio_rate));
    let flat = channel.audio.is_none();
    if channel.least_rate > HZ * HZ {
        return Err(ParameterError::new(
            "bandwidth",
            "is too wide for this mode",
        ));
    }
    let rate = if M::FAMILY == Family::Phase && pass <= Band::widest(output.nanohertz()).pass {
        // A phase that wraps cannot be filtered, so the rate changes first.
        output
    } else {
        // A flat discriminator below the audio's rate would droop more than it must.
        let floor =
            (pass / 2 * 5)
                .max(channel.least_rate)
                .max(if flat { output.nanohertz() } else { 0 });
        input.halved_to(floor).doubled_to(channel.least_rate)
    };
    let whole_input = pass > Band::widest(input.nanohertz()).pass
        || (flat && settings.bandwidth.is_none() && iq_rate <= audio_rate);
    if rate != input || !whole_input {
        let band = Band {
            pass,
            stop: channel.stop,
        }
        .within(rate.nanohertz().min(input.nanohertz()));
        planner.convert(&mut filters.channel, band, rate, false)?;
    }
    let site = Site::new(
        rate,
        planner.lag,
        pass,
        settings.deviation(iq_rate.min(audio_rate)),
    );
    planner.lag += u64::from(M::FAMILY == Family::Frequency);
    if !flat || rate != output {
        let lower = rate.nanohertz().min(output.nanohertz());
        let band = channel
            .audio
            .map_or(Band::widest(lower), |band| band.within(lower));
        planner.convert(&mut filters.audio, band, output, false)?;
    }
    Ok(site)
}

impl<S: Sample, M: Mode, const N: usize> Receiver<S, M, Hybrid, N> {
    /// [`new`](Self::new), with the capacity that the type names.
    ///
    /// # Errors
    ///
    /// As for `new`.
    #[inline]
    pub fn sized(
        mode: M,
        tune: Frequency,
        iq_rate: SampleRate,
        audio_rate: SampleRate,
    ) -> Result<Self, ParameterError> {
        check_rates(iq_rate, audio_rate)?;
        mode.check(audio_rate)?;
        let settings = mode.settings();
        let widest = |rate| Band::widest(Rate::new(rate).nanohertz()).pass;
        let pass = match (settings.bandwidth, settings.usual) {
            (Some(bandwidth), _) => half_width(bandwidth, iq_rate)?,
            (None, Some(usual)) => widest(iq_rate).min(usual.to_nanohertz() as u64 / 2),
            (None, None) => widest(iq_rate.min(audio_rate)),
        };
        let channel = mode.channel(pass);
        let tuner = Tuner::new(
            Direction::ToBaseband,
            tune,
            Frequency::nanohertz(channel.centre),
            iq_rate,
        )?;
        let (mut filters, mut planner) = (
            Filters::default(),
            Planner::new(iq_rate, channel.attenuation),
        );
        let site = plan(
            &mode,
            &mut filters,
            &mut planner,
            pass,
            [iq_rate, audio_rate],
        )?;
        filters.fit(M::Audio::<S>::CHANNELS, N)?;

        let untouched = filters.channel.is_empty() && tuner.is_idle();
        let make_up = match M::FAMILY {
            // The stereo decoder gives half scale.
            Family::Frequency | Family::Phase => {
                Gain::from_q32((M::Audio::<S>::CHANNELS as u64) << 32)
            }
            _ if untouched || settings.agc => Gain::UNITY,
            _ => MAKE_UP,
        };
        let agc = (Self::HAS_AGC && settings.agc).then(|| {
            let [attack, hang, decay] =
                [2, 300, 300].map(|ms| site.time(Duration::from_millis(ms)));
            Ok(Agc::new(attack, hang, decay, site.rate)?
                .with_max_gain(const { Gain::db(if S::BITS == 16 { 60 } else { 80 }) }))
        });
        let early_deemphasis = settings
            .emphasis
            .is_some_and(|time| !holds_emphasis(audio_rate, time));
        let deemphasis = settings.emphasis.map(|time| {
            let (time, rate) = if early_deemphasis {
                (site.time(time), site.rate)
            } else {
                (time, audio_rate)
            };
            Deemphasis::new(time, rate).map_err(|error| error.renamed("deemphasis"))
        });
        let dc_blocker = channel.dc_cutoff.map(|cutoff| {
            let highest = Frequency::nanohertz(audio_rate.nyquist().to_nanohertz() / 32);
            DcBlocker::new(cutoff.min(highest), audio_rate)
        });
        let mut receiver = Self {
            engine: Hybrid,
            demodulator: mode.demodulator(&site)?,
            parts: Parts {
                tuner,
                timing: planner.timing(iq_rate, audio_rate),
                site,
                gains: [if untouched { Gain::UNITY } else { HEADROOM }, make_up],
                squelch: None,
                agc: agc.transpose()?,
                deemphasis: deemphasis.transpose()?,
                early_deemphasis,
                dc_blocker: dc_blocker.transpose()?,
                quiet: 0,
                filters,
            },
            memory: [S::ZERO; N],
            scratch: [[Complex::default(); BATCH]; 2],
        };
        receiver
            .parts
            .filters
            .build::<S, M::Audio<S>>(&mut receiver.memory, channel.attenuation);
        Ok(receiver)
    }

    /// Runs on another engine.
    pub fn with_engine<E: Engine<S> + Clone>(self, engine: E) -> Receiver<S, M, E, N> {
        Receiver {
            demodulator: M::demodulator_on(self.demodulator, engine.clone()),
            engine,
            parts: self.parts,
            memory: self.memory,
            scratch: self.scratch,
        }
    }
}

impl<S: Sample, M: Mode, E: Engine<S> + Clone, const N: usize> Receiver<S, M, E, N> {
    /// A constant, so that FM firmware links no AGC.
    const HAS_AGC: bool = matches!(M::FAMILY, Family::Amplitude | Family::Sideband);

    tuner_methods!(parts.tuner);

    /// Gives silence while the channel's power is below `threshold` dBFS.
    #[must_use]
    pub fn with_squelch(mut self, threshold: Decibels) -> Self {
        self.set_squelch(Some(threshold));
        self
    }

    /// Changes the squelch's threshold, or turns it off. It closes 3 dB below where it opens.
    pub fn set_squelch(&mut self, threshold: Option<Decibels>) {
        let Parts {
            squelch,
            site,
            gains,
            ..
        } = &mut self.parts;
        let loss = if gains[0] == HEADROOM {
            const { HEADROOM.to_decibels() }
        } else {
            Decibels::db(0)
        };
        match (&mut *squelch, threshold.map(|threshold| threshold + loss)) {
            (Some(squelch), Some(threshold)) => squelch.set_threshold(threshold),
            // No rate is so high that this time is refused.
            (_, threshold) => {
                let averaging = site.time(Duration::from_millis(10));
                *squelch = threshold
                    .and_then(|threshold| Squelch::new(threshold, averaging, site.rate).ok());
            }
        }
    }

    /// Whether the squelch is holding the audio back.
    pub fn is_squelched(&self) -> bool {
        self.parts
            .squelch
            .as_ref()
            .is_some_and(|squelch| !squelch.is_open())
    }
}

impl<S: Sample, E: Engine<S> + Clone, const N: usize> Receiver<S, StereoFm, E, N> {
    /// Whether the station has a pilot.
    pub fn is_stereo(&self) -> bool {
        self.demodulator.second.is_stereo()
    }
}

impl<S: Sample, E: Engine<S> + Clone, const N: usize> Receiver<S, SynchronousAm, E, N> {
    /// Whether the loop holds the carrier.
    pub fn is_locked(&self) -> bool {
        self.demodulator.is_locked()
    }
}

impl<S: Sample, A: Signal<Sample = S>> Parts<S, A> {
    /// The stages at the audio's rate. One loop runs both filters, whose feedback then overlaps.
    fn finish(&mut self, audio: &mut [A]) {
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
        amplify(self.gains[1], audio);
    }
}

impl<S: Sample, M: Mode, E: Engine<S> + Clone, const N: usize> Block for Receiver<S, M, E, N> {
    type In = Complex<S>;
    type Out = M::Audio<S>;

    fn process(&mut self, input: &[Complex<S>], output: &mut [M::Audio<S>]) -> Progress {
        let (parts, [unshifted, baseband], mut rest) = (&mut self.parts, &mut self.scratch, input);
        let (channel_memory, audio_memory) = self.memory.split_at_mut(parts.filters.boundary);
        let mut demodulate = |audio: &mut [M::Audio<S>]| {
            let count = parts.filters.channel.pull(
                channel_memory,
                &mut baseband[..audio.len()],
                &mut |room| {
                    parts.tuner.shift_slice(
                        &mut self.engine,
                        parts.gains[0],
                        unshifted,
                        room,
                        &mut rest,
                    )
                },
            );
            let baseband = &mut baseband[..count];
            in_place(parts.squelch.as_mut(), baseband);
            if Self::HAS_AGC {
                in_place(parts.agc.as_mut(), baseband);
            }
            self.demodulator.process(baseband, audio);
            if parts.early_deemphasis {
                in_place(parts.deemphasis.as_mut(), &mut audio[..count]);
            }
            count
        };
        let produced = parts.filters.audio.pull(audio_memory, output, &mut |room| {
            in_batches(room, &mut demodulate)
        });
        parts.finish(&mut output[..produced]);
        Progress {
            consumed: input.len() - rest.len(),
            produced,
        }
    }

    fn reset(&mut self) {
        let parts = &mut self.parts;
        parts.tuner.reset();
        parts.filters.reset::<S, M::Audio<S>>(&mut self.memory);
        parts.squelch.iter_mut().for_each(Block::reset);
        parts.agc.iter_mut().for_each(Block::reset);
        parts.deemphasis.iter_mut().for_each(Block::reset);
        parts.dc_blocker.iter_mut().for_each(Block::reset);
        parts.quiet = 0;
        self.demodulator.reset();
    }

    fn ratio(&self) -> Fraction {
        self.parts.timing.ratio
    }

    /// The delay of the linear-phase filters, exactly. It is marked nominal where a recursive
    /// filter, a squelch or AGC acts as well, and where it leaves out the half sample of a
    /// discriminator that runs at the audio's own rate.
    fn delay(&self) -> Delay {
        let parts = &self.parts;
        let lag = parts.timing.lag & !1;
        let delay = Timing {
            lag,
            ..parts.timing
        }
        .delay();
        let recursive = parts.deemphasis.is_some() || parts.dc_blocker.is_some();
        if recursive || parts.squelch.is_some() || parts.agc.is_some() || lag != parts.timing.lag {
            Delay::nominal(delay.samples())
        } else {
            delay
        }
    }
}

impl<S: Sample, M: Mode, E: Engine<S> + Clone, const N: usize> fmt::Debug for Receiver<S, M, E, N> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Receiver")
            .field(&self.parts)
            .finish_non_exhaustive()
    }
}
