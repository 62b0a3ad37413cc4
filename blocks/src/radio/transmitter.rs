//! A whole transmitter: pre-emphasis, audio filter, modulator, interpolator and tuner.

use core::fmt;

use super::Mode;
use super::filters::Filters;
use super::receiver::in_place;
use super::reception::holds_emphasis;
use super::scheme::{Family, HZ, Site};
use super::tuner::{Direction, Scratch, Tuner, amplify, in_batches, tuner_methods};
use crate::filters::{
    Band, PLANNED_CAPACITY, Planner, Preemphasis, Rate, Timing, check_rates, half_width, take,
};
use crate::flow::BATCH;
use crate::{
    Block, Complex, Delay, Engine, Fraction, Frequency, Gain, Hybrid, ParameterError, Phase,
    Progress, Sample, SampleRate, Signal,
};

/// Turns audio into one station in an IQ signal: the mirror of [`Receiver`](super::Receiver).
///
/// AM and sideband are limited to the mode's bandwidth. FM and PM are not, since cutting their
/// sidebands would distort them: their audio is limited instead.
///
/// `M` is the [`Mode`] and `N` the [capacity](crate::filters#capacity).
///
/// # Scaling
///
/// Full-scale audio reaches FM's deviation, ±π of PM, 100% of AM or a full-scale sideband. FM and PM
/// have an amplitude of 0.9. Pre-emphasis may drive FM to twice its deviation, or to half the IQ
/// rate, before it clips; [`clipped`](Self::clipped) counts that.
///
/// # Examples
///
/// ```
/// use volder_blocks::prelude::*;
/// use volder_blocks::radio::{Am, Transmitter};
///
/// let mut transmitter = Transmitter::new(Am::new(), Frequency::ZERO, SampleRate::khz(16), SampleRate::khz(64))?;
/// let iq = transmitter.process_to_vec(&[0_i16; 200]);
/// assert_eq!((iq.len(), iq[799]), (800, Complex::new(16384, 0))); // the bare carrier
/// # Ok::<(), ParameterError>(())
/// ```
#[derive(Clone)]
pub struct Transmitter<
    S: Sample,
    M: Mode,
    E: Engine<S> + Clone = Hybrid,
    const N: usize = PLANNED_CAPACITY,
> {
    engine: E,
    modulator: M::Mod<S, E>,
    parts: Parts<M::Audio<S>>,
    memory: [S; N],
    scratch: (Scratch<S>, [M::Audio<S>; BATCH]),
}

/// All that depends on neither the engine nor the capacity.
#[derive(Clone, Debug)]
struct Parts<A> {
    tuner: Tuner,
    filters: Filters,
    timing: Timing,
    headroom: Gain,
    preemphasis: Option<Preemphasis<A>>,
    /// Whether pre-emphasis comes after the audio filter, because the audio rate is too low for it.
    late_preemphasis: bool,
    clipped: u64,
}

/// Applies pre-emphasis, if there is any, and counts the samples that it takes to full scale.
fn emphasise<A: Signal>(filter: &mut Option<Preemphasis<A>>, audio: &mut [A], clipped: &mut u64) {
    if let Some(filter) = filter {
        in_place(Some(filter), audio);
        let limits = [A::Sample::MIN, A::Sample::MAX];
        *clipped += A::as_samples(audio)
            .iter()
            .filter(|sample| limits.contains(sample))
            .count() as u64;
    }
}

impl<S: Sample, M: Mode> Transmitter<S, M> {
    /// A transmitter that puts its station at `tune`, counted from the middle of the IQ signal.
    /// [`Mode::iq_rate`] finds an IQ rate that holds it.
    ///
    /// # Errors
    ///
    /// A rate or their ratio is out of range, the tuning is beyond half the IQ rate, one of the
    /// mode's settings does not suit the rates, or the capacity is too small.
    pub fn new(
        mode: M,
        tune: Frequency,
        audio_rate: SampleRate,
        iq_rate: SampleRate,
    ) -> Result<Self, ParameterError> {
        Self::sized(mode, tune, audio_rate, iq_rate)
    }
}

/// Narrows a usual width, or refuses a given one, that would pass the mirror image of its own audio.
///
/// Real audio has an image on the other side of 0 Hz, and another on the other side of half its rate.
fn clear_of_images<M: Mode>(
    mode: &M,
    mut pass: u64,
    audio_rate: SampleRate,
) -> Result<u64, ParameterError> {
    if M::FAMILY != Family::Sideband {
        return Ok(pass);
    }
    loop {
        let channel = mode.channel(pass);
        let top = channel.audio.map_or(0, |band| band.pass);
        let requirement = if top < 2 * pass {
            "must be at most twice the pitch, to transmit"
        } else if 2 * top + channel.stop - pass > Rate::new(audio_rate).nanohertz() {
            "must keep the channel under half the audio's rate, to transmit"
        } else {
            return Ok(pass);
        };
        if mode.settings().bandwidth.is_some() || pass < HZ {
            return Err(ParameterError::new("bandwidth", requirement));
        }
        pass -= pass / 32;
    }
}

/// Plans both cascades, and returns where the modulator runs.
fn plan<M: Mode>(
    mode: &M,
    filters: &mut Filters,
    planner: &mut Planner,
    pass: u64,
    [audio_rate, iq_rate]: [SampleRate; 2],
) -> Result<Site, ParameterError> {
    let (settings, channel) = (mode.settings(), mode.channel(pass));
    let (input, output) = (Rate::new(audio_rate), Rate::new(iq_rate));
    let (flat, deviation) = (
        channel.audio.is_none(),
        settings.deviation(audio_rate.min(iq_rate)),
    );
    let lower = input.nanohertz().min(output.nanohertz());
    if M::FAMILY.is_linear() {
        // These modulators are linear, so they run at the audio's rate and one filter does the rest.
        if !(flat && settings.bandwidth.is_none() && input == output) {
            let band = Band {
                pass,
                stop: channel.stop,
            };
            planner.convert(&mut filters.channel, band.within(lower), output, false)?;
        }
        return Ok(Site::new(input, 0, pass, deviation));
    }
    // The sidebands of FM reach well beyond its channel, so twice that is kept.
    let kept = 2 * settings
        .occupied(audio_rate)
        .max(channel.audio.map_or(0, |band| band.stop));
    let rate = if flat {
        output
    } else {
        output.halved_to((kept / 2 * 5).max(channel.least_rate))
    };
    if !flat || rate != input {
        let lower = lower.min(rate.nanohertz());
        let band = channel
            .audio
            .map_or(Band::widest(lower), |band| band.within(lower));
        planner.convert(&mut filters.audio, band, rate, false)?;
    }
    // A sum of frequencies gives the phase half a sample early.
    planner.lag = planner
        .lag
        .saturating_sub(u64::from(M::FAMILY == Family::Frequency && rate != output));
    planner.double(
        &mut filters.channel,
        Band {
            pass: kept,
            stop: kept,
        },
        output,
    )?;
    Ok(Site::new(rate, 0, pass, deviation))
}

impl<S: Sample, M: Mode, const N: usize> Transmitter<S, M, Hybrid, N> {
    /// [`new`](Self::new), with the capacity that the type names.
    ///
    /// # Errors
    ///
    /// As for `new`.
    pub fn sized(
        mode: M,
        tune: Frequency,
        audio_rate: SampleRate,
        iq_rate: SampleRate,
    ) -> Result<Self, ParameterError> {
        check_rates(audio_rate, iq_rate)?;
        mode.check(audio_rate)?;
        let settings = mode.settings();
        let widest = Band::widest(Rate::new(audio_rate.min(iq_rate)).nanohertz()).pass;
        let pass = match settings.bandwidth {
            Some(bandwidth) => half_width(bandwidth, iq_rate)?,
            None => settings.occupied(audio_rate).min(widest),
        };
        let pass = clear_of_images(&mode, pass, audio_rate)?;
        let channel = mode.channel(pass);
        let mut tuner = Tuner::new(
            Direction::FromBaseband,
            tune,
            Frequency::nanohertz(channel.centre),
            iq_rate,
        )?;
        let (mut filters, mut planner) = (
            Filters::EMPTY,
            Planner::new(audio_rate, channel.attenuation.max(75)),
        );
        let mut site = plan(
            &mode,
            &mut filters,
            &mut planner,
            pass,
            [audio_rate, iq_rate],
        )?;
        filters.fit(M::Audio::<S>::CHANNELS, N)?;
        tuner.start_at(Phase::ZERO, planner.lag);

        let late_preemphasis = settings
            .emphasis
            .is_some_and(|time| !holds_emphasis(audio_rate, time));
        let preemphasis = settings.emphasis.map(|time| {
            site.leave_headroom();
            let (time, rate) = if late_preemphasis {
                (site.time(time), site.rate)
            } else {
                (time, audio_rate)
            };
            Preemphasis::new(time, rate).map_err(|error| error.renamed("preemphasis"))
        });
        let mut transmitter = Self {
            engine: Hybrid,
            modulator: mode.modulator(&site)?,
            parts: Parts {
                tuner,
                timing: planner.timing(audio_rate, iq_rate),
                headroom: site.headroom,
                preemphasis: preemphasis.transpose()?,
                late_preemphasis,
                clipped: 0,
                filters,
            },
            memory: [S::ZERO; N],
            scratch: ([Complex::default(); BATCH], [Signal::ZERO; BATCH]),
        };
        transmitter
            .parts
            .filters
            .build::<S, M::Audio<S>>(&mut transmitter.memory, channel.attenuation.max(75));
        Ok(transmitter)
    }

    /// Runs on another engine.
    pub fn with_engine<E: Engine<S> + Clone>(self, engine: E) -> Transmitter<S, M, E, N> {
        Transmitter {
            modulator: M::modulator_on(self.modulator, engine.clone()),
            engine,
            parts: self.parts,
            memory: self.memory,
            scratch: self.scratch,
        }
    }
}

impl<S: Sample, M: Mode, E: Engine<S> + Clone, const N: usize> Transmitter<S, M, E, N> {
    tuner_methods!(
        |block, tune| block.parts.tuner,
        block.parts.tuner.set_frequency(tune)
    );

    /// How many audio samples pre-emphasis has clipped since the last reset.
    pub fn clipped(&self) -> u64 {
        self.parts.clipped
    }
}

impl<S: Sample, M: Mode, E: Engine<S> + Clone, const N: usize> Block for Transmitter<S, M, E, N> {
    type In = M::Audio<S>;
    type Out = Complex<S>;

    fn process(&mut self, input: &[M::Audio<S>], output: &mut [Complex<S>]) -> Progress {
        let (parts, (unshifted, audio), mut rest) = (&mut self.parts, &mut self.scratch, input);
        let (channel_memory, audio_memory) = self.memory.split_at_mut(parts.filters.boundary);
        let mut modulate = |baseband: &mut [Complex<S>]| {
            let count =
                parts
                    .filters
                    .audio
                    .pull(audio_memory, &mut audio[..baseband.len()], &mut |room| {
                        let count = take(&mut rest, room);
                        amplify(parts.headroom, &mut room[..count]);
                        if !parts.late_preemphasis {
                            emphasise(
                                &mut parts.preemphasis,
                                &mut room[..count],
                                &mut parts.clipped,
                            );
                        }
                        count
                    });
            if parts.late_preemphasis {
                emphasise(
                    &mut parts.preemphasis,
                    &mut audio[..count],
                    &mut parts.clipped,
                );
            }
            self.modulator.process(&audio[..count], baseband).produced
        };
        let gain = if M::FAMILY == Family::Sideband {
            const { Gain::ratio(2, 1) }
        } else {
            Gain::UNITY
        };
        let produced = parts
            .tuner
            .shift(&mut self.engine, unshifted, output, &mut |run| {
                let count = parts
                    .filters
                    .channel
                    .pull(channel_memory, run, &mut |room| {
                        in_batches(room, &mut modulate)
                    });
                amplify(gain, &mut run[..count]);
                count
            });
        Progress {
            consumed: input.len() - rest.len(),
            produced,
        }
    }

    fn reset(&mut self) {
        self.parts.tuner.reset();
        self.parts.filters.reset::<S, M::Audio<S>>(&mut self.memory);
        self.parts.preemphasis.iter_mut().for_each(Block::reset);
        self.modulator.reset();
        self.parts.clipped = 0;
    }

    fn ratio(&self) -> Fraction {
        self.parts.timing.ratio
    }

    /// The delay of the linear-phase filters, exactly. It is marked nominal for FM, whose phase
    /// remembers all the audio.
    fn delay(&self) -> Delay {
        let delay = self.parts.timing.delay();
        if M::FAMILY == Family::Frequency {
            Delay::nominal(delay.samples())
        } else {
            delay
        }
    }
}

impl<S: Sample, M: Mode, E: Engine<S> + Clone, const N: usize> fmt::Debug
    for Transmitter<S, M, E, N>
{
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Transmitter")
            .field(&self.parts)
            .finish_non_exhaustive()
    }
}
