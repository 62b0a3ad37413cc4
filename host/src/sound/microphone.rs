//! An open input.

use std::collections::VecDeque;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Duration;

use rtrb::{Consumer, RingBuffer};

use super::Result;
use super::callback::Recorder;
use super::config::Layout;
use super::converter::Converter;
use super::link::{Dropouts, Link};
use super::speaker::{MISFIT, fits};
use crate::{Sample, SampleRate, Signal};

/// How long the reader may be away, as on a slow disk, before samples are lost.
const QUEUE: Duration = Duration::from_secs(4);
/// Frames converted at a time.
const RUN: usize = 1024;

/// An open input, from [`Device::microphone`](super::Device::microphone). Dropping it stops it.
#[derive(Debug)]
pub struct Microphone {
    pub(super) link: Link,
    queue: Consumer<i32>,
    converter: Converter,
    /// Converted, and not yet read.
    ready: VecDeque<i32>,
    channels: usize,
    card: Layout,
}

impl Microphone {
    /// A microphone that gives `signal` from a device of the layout `card`, and its callback.
    pub(super) fn new(link: Link, signal: Layout, card: Layout) -> Result<(Self, Recorder)> {
        let queued = Layout {
            rate: card.rate,
            ..signal
        };
        let (producer, queue) = RingBuffer::new(queued.queue_frames(QUEUE) * signal.channels);
        let recorder = Recorder::new(producer, link.shared.clone(), signal.channels);
        let microphone = Self {
            link,
            queue,
            converter: Converter::new(queued, signal.rate, false)?,
            ready: VecDeque::new(),
            channels: signal.channels,
            card,
        };
        Ok((microphone, recorder))
    }

    /// Waits for at least one frame, reads as many as have come and fit, and returns how many
    /// elements it wrote. Plain samples are interleaved.
    ///
    /// # Errors
    ///
    /// The device has vanished and all that it gave has been read, or `output` cannot hold a frame.
    pub fn read<T: Signal>(&mut self, output: &mut [T]) -> Result<usize> {
        let output = T::as_samples_mut(output);
        if !fits::<T>(self.channels) || output.len() < self.channels {
            return Err(MISFIT.into());
        }
        while self.ready.is_empty() {
            let frames = (self.queue.slots() / self.channels).min(RUN);
            if frames == 0 {
                self.link.wait()?;
            } else if let Ok(chunk) = self.queue.read_chunk(frames * self.channels) {
                let mut run = chunk.into_iter().collect();
                self.converter.convert(&mut run);
                self.ready = run.into();
            }
        }
        let count = self
            .ready
            .len()
            .min(output.len() / self.channels * self.channels);
        for (slot, sample) in output.iter_mut().zip(self.ready.drain(..count)) {
            *slot = Sample::from_q31(sample);
        }
        Ok(count / T::CHANNELS)
    }

    /// The rate at which the device runs. The signal is resampled from it.
    pub fn device_rate(&self) -> SampleRate {
        self.card.rate
    }

    /// The channels that the device has. Mono and stereo become each other; further channels of
    /// the signal are silent.
    pub fn device_channels(&self) -> usize {
        self.card.channels
    }

    /// The overruns so far.
    pub fn dropouts(&self) -> Dropouts {
        Dropouts {
            underruns: 0,
            overruns: self.link.shared.dropouts.load(Relaxed),
        }
    }
}
