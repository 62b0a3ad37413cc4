//! An open output.

use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::time::Duration;

use rtrb::{Producer, RingBuffer};

use super::Result;
use super::callback::Player;
use super::config::Layout;
use super::converter::Converter;
use super::link::{Dropouts, Link};
use super::servo::Servo;
use crate::{ParameterError, Sample, SampleRate, Signal};

/// Room for the largest bursts of a live writer.
const QUEUE: Duration = Duration::from_secs(2);
/// Frames converted at a time, which bounds the memory of a long write.
const RUN: usize = 256;

/// An open output, from [`Device::speaker`](super::Device::speaker) or
/// [`Device::live_speaker`](super::Device::live_speaker).
///
/// Dropping it stops the sound at once. [`finish`](Self::finish) plays the last sample first.
#[derive(Debug)]
pub struct Speaker {
    pub(super) link: Link,
    queue: Producer<i32>,
    converter: Converter,
    channels: usize,
    card: Layout,
    /// Frames of the queue that are slack for the writer.
    cushion: usize,
    servo: Option<Servo>,
    /// The device's clock at which the servo is next due.
    next_update: u64,
    has_waited: bool,
}

impl Speaker {
    /// A speaker for `signal` on a device of the layout `card`, and its callback.
    pub(super) fn new(
        link: Link,
        signal: Layout,
        card: Layout,
        cushion: Duration,
        is_live: bool,
    ) -> Result<(Self, Player)> {
        let queued = Layout {
            rate: card.rate,
            ..signal
        };
        let capacity = queued.queue_frames(QUEUE);
        let frames = (queued.frames(cushion) as usize).min(capacity / 4);
        let (queue, consumer) = RingBuffer::new(capacity * signal.channels);
        let player = Player::new(consumer, link.shared.clone(), signal.channels, frames);
        link.shared.trough.store(usize::MAX, Relaxed);
        let speaker = Self {
            link,
            queue,
            converter: Converter::new(signal, card.rate, is_live)?,
            channels: signal.channels,
            card,
            cushion: frames,
            servo: is_live.then(|| Servo::new(cushion.as_secs_f64())),
            next_update: card.rate.to_hz().into(),
            has_waited: false,
        };
        Ok((speaker, player))
    }

    /// Queues whole frames, and waits while the queue is full. Plain samples are interleaved.
    ///
    /// # Errors
    ///
    /// The device has vanished, or the signal is not whole frames of this speaker.
    pub fn write<T: Signal>(&mut self, signal: &[T]) -> Result<()> {
        let samples = T::as_samples(signal);
        if !fits::<T>(self.channels) || !samples.len().is_multiple_of(self.channels) {
            return Err(MISFIT.into());
        }
        self.link.check()?;
        for run in samples.chunks(RUN * self.channels) {
            self.steer();
            let mut run: Vec<i32> = run.iter().map(|sample| sample.to_q31()).collect();
            self.converter.convert(&mut run);
            self.push(&run)?;
        }
        Ok(())
    }

    /// Waits until no more than `left` of what was written is still in the queue.
    ///
    /// # Errors
    ///
    /// The device has vanished.
    pub fn wait_until_queued(&mut self, left: Duration) -> Result<()> {
        while self.queued() > left {
            self.link.wait()?;
        }
        Ok(())
    }

    /// What has been written but not yet handed to the device.
    pub fn queued(&self) -> Duration {
        Duration::from_secs_f64(self.seconds(self.queued_frames()))
    }

    /// The rate at which the device runs. The signal is resampled to it.
    pub fn device_rate(&self) -> SampleRate {
        self.card.rate
    }

    /// The channels that the device has. Mono and stereo become each other; further channels of
    /// the signal are left out.
    pub fn device_channels(&self) -> usize {
        self.card.channels
    }

    /// The underruns so far.
    pub fn dropouts(&self) -> Dropouts {
        Dropouts {
            underruns: self.link.shared.dropouts.load(Relaxed),
            overruns: 0,
        }
    }

    /// Returns once the last sample has been played.
    ///
    /// # Errors
    ///
    /// The device vanishes first.
    pub fn finish(mut self) -> Result<Dropouts> {
        let shared = self.link.shared.clone();
        self.write(&vec![0_i32; self.converter.tail() * self.channels])?;
        shared.is_ending.store(true, Release);
        self.wait_until_queued(Duration::ZERO)?;
        // Silence pushes the end through the device's own buffer, whose depth is only an estimate.
        let latency = Duration::from_micros(shared.latency_us.load(Relaxed)).min(QUEUE);
        let depth = self.card.frames(latency) + 3 * shared.period.load(Relaxed) as u64;
        let end = shared.clock.load(Acquire) + depth;
        while shared.clock.load(Acquire) < end {
            self.link.wait()?;
        }
        Ok(self.dropouts())
    }

    fn queued_frames(&self) -> usize {
        (self.queue.buffer().capacity() - self.queue.slots()) / self.channels
    }

    fn seconds(&self, frames: usize) -> f64 {
        frames as f64 / f64::from(self.card.rate.to_hz())
    }

    fn push(&mut self, mut samples: &[i32]) -> Result<()> {
        loop {
            // Only a live writer needs the whole queue. For another it would be delay and no more.
            let most = match self.servo {
                Some(_) => usize::MAX,
                None => self.cushion + 2 * self.link.shared.period.load(Relaxed) + 1,
            };
            let room =
                (self.queue.slots() / self.channels).min(most.saturating_sub(self.queued_frames()));
            let (now, later) = samples.split_at(samples.len().min(room * self.channels));
            if let Ok(chunk) = self.queue.write_chunk_uninit(now.len()) {
                chunk.fill_from_iter(now.iter().copied());
            }
            if later.is_empty() {
                return Ok(());
            }
            (samples, self.has_waited) = (later, true);
            self.link.wait()?;
        }
    }

    /// Trims the resampler once in each second of the device's time.
    fn steer(&mut self) {
        let clock = self.link.shared.clock.load(Acquire);
        if clock < self.next_update {
            return;
        }
        self.next_update = clock + u64::from(self.card.rate.to_hz());
        let trough = self.link.shared.trough.swap(usize::MAX, Relaxed);
        let (level, has_waited) = (self.seconds(trough), std::mem::take(&mut self.has_waited));
        if let Some(servo) = self.servo.as_mut().filter(|_| trough != usize::MAX) {
            self.converter.set_drift(servo.update(level, has_waited));
        }
    }
}

pub(super) const MISFIT: ParameterError = ParameterError::new(
    "buffer",
    "must hold whole frames, of the channels that were opened",
);

/// Whether frames of `channels` can be held as `T`: plain samples take any number.
pub(super) fn fits<T: Signal>(channels: usize) -> bool {
    T::CHANNELS == 1 || T::CHANNELS == channels
}
