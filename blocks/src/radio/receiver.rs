//! A whole receiver: tuner, channel filter, squelch, AGC, demodulator and audio filter.

use core::fmt;
use core::time::Duration;

use super::front_end::HEADROOM;
use super::reception::{Parts, Request};
use super::tuner::{Scratch, in_batches, tuner_methods};
use super::{Fm, Mode, StereoFm, SynchronousAm};
use crate::filters::{PLANNED_CAPACITY, Timing};
use crate::flow::BATCH;
use crate::level::Squelch;
use crate::{
    Block, Complex, Decibels, Delay, Engine, Fraction, Frequency, Hybrid, OneToOne, ParameterError,
    Progress, Sample, SampleRate, Signal, const_try,
};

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

impl<S: Sample, const N: usize> Receiver<S, Fm, Hybrid, N> {
    /// [`sized`](Self::sized) as a `const fn`. In a `static`, the filters are planned and designed
    /// at compile time, which saves about 8 KiB of flash and takes no stack.
    ///
    /// # Errors
    ///
    /// As for [`new`](Self::new).
    ///
    /// # Examples
    ///
    /// ```
    /// use volder_blocks::prelude::*;
    /// use volder_blocks::radio::{Fm, Receiver};
    ///
    /// static RADIO: Receiver<i16, Fm, Hybrid, 480> =
    ///     match Receiver::const_sized(Fm::narrow(), Frequency::khz(12), SampleRate::khz(96), SampleRate::khz(12)) {
    ///         Ok(receiver) => receiver,
    ///         Err(error) => error.panic(),
    ///     };
    /// assert_eq!(RADIO.frequency(), Frequency::khz(12));
    /// ```
    pub const fn const_sized(
        mode: Fm,
        tune: Frequency,
        iq_rate: SampleRate,
        audio_rate: SampleRate,
    ) -> Result<Self, ParameterError> {
        let request = const_try!(Request::new(mode.settings, tune, iq_rate, audio_rate));
        let parts = const_try!(Parts::new::<Fm>(
            &request,
            mode.const_channel(request.pass),
            N
        ));
        let demodulator = const_try!(parts.site.discriminator());
        Self::assemble(parts, demodulator)
    }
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
        let request = Request::new(*mode.settings(), tune, iq_rate, audio_rate)?;
        mode.check(audio_rate)?;
        let parts = Parts::new::<M>(&request, mode.channel(request.pass), N)?;
        let demodulator = mode.demodulator(&parts.site)?;
        Self::assemble(parts, demodulator)
    }

    /// Designs the taps inside the result, which spares a small stack a copy of the memory.
    #[inline]
    const fn assemble(
        parts: Parts<S, M::Audio<S>>,
        demodulator: M::Demod<S, Hybrid>,
    ) -> Result<Self, ParameterError> {
        let mut made = Ok(Self {
            engine: Hybrid,
            demodulator,
            parts,
            memory: [S::ZERO; N],
            scratch: [[Signal::ZERO; BATCH]; 2],
        });
        if let Ok(Self { parts, memory, .. }) = &mut made {
            let (front, filters) = memory.split_at_mut(parts.front.size());
            parts.front.build(front);
            parts
                .filters
                .build::<S, M::Audio<S>>(filters, parts.attenuation);
        }
        made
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
    tuner_methods!(
        |block, tune| block.parts.front.tuner,
        block.parts.set_frequency(&mut block.memory, tune)
    );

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
            front,
            ..
        } = &mut self.parts;
        let loss = if front.gain == HEADROOM {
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

impl<S: Sample, M: Mode, E: Engine<S> + Clone, const N: usize> Block for Receiver<S, M, E, N> {
    type In = Complex<S>;
    type Out = M::Audio<S>;

    fn process(&mut self, input: &[Complex<S>], output: &mut [M::Audio<S>]) -> Progress {
        let (parts, [unshifted, baseband], mut rest) = (&mut self.parts, &mut self.scratch, input);
        let (front_memory, memory) = self.memory.split_at_mut(parts.front.size());
        let (channel_memory, audio_memory) = memory.split_at_mut(parts.filters.boundary);
        let mut demodulate = |audio: &mut [M::Audio<S>]| {
            let count = parts.filters.channel.pull(
                channel_memory,
                &mut baseband[..audio.len()],
                &mut |room| {
                    parts
                        .front
                        .run(&mut self.engine, front_memory, unshifted, &mut rest, room)
                },
            );
            let baseband = &mut baseband[..count];
            in_place(parts.squelch.as_mut(), baseband);
            if M::FAMILY.is_linear() {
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
        parts.finish::<M>(&mut output[..produced]);
        Progress {
            consumed: input.len() - rest.len(),
            produced,
        }
    }

    fn reset(&mut self) {
        let parts = &mut self.parts;
        let (front, filters) = self.memory.split_at_mut(parts.front.size());
        parts.front.reset(front);
        parts.filters.reset::<S, M::Audio<S>>(filters);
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
