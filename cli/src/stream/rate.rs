//! The filters that any command may need around its own blocks.

use volder_host::filters::{Hilbert, Resampler};
use volder_host::flow::from_fn;
use volder_host::prelude::*;
use volder_host::{Delay, Fraction, Progress};

use super::Stream;
use crate::error::{Error, Result};

const MAX_RATIO: u64 = 100_000;

/// Refuses a change of rate beyond the limit.
pub(crate) fn check_ratio(from: SampleRate, to: SampleRate) -> Result {
    let (low, high) = (from.min(to).to_hz(), from.max(to).to_hz());
    if u64::from(high) > u64::from(low) * MAX_RATIO {
        return Err(Error::usage(format_args!(
            "--out-rate: from {from} to {to} is beyond the limit of {MAX_RATIO} to 1; go in two steps"
        )));
    }
    Ok(())
}

impl<T: Signal> Stream<T> {
    /// The stream at another rate; untouched, if it is at that rate already.
    pub(crate) fn resampled(self, rate: SampleRate) -> Result<Self> {
        if rate == self.rate() {
            return Ok(self);
        }
        check_ratio(self.rate(), rate)?;
        let resampler = Resampler::new(self.rate(), rate)?;
        Ok(match self.lanes {
            1 => self.through(resampler),
            lanes => self.through(EachChannel::new(resampler, lanes)),
        })
    }
}

impl<S: Sample> Stream<S> {
    /// A real signal without its negative frequencies.
    pub(super) fn analytic(self) -> Result<Stream<Complex<S>>> {
        // The filter grows as its edge nears 0 Hz. These edges keep it under 2000 taps, and its
        // delay under 25 ms from 5 kS/s up.
        let rate = f64::from(self.rate().to_hz());
        let lowest = Frequency::hz_f64(100_f64.clamp(rate / 480.0, rate / 50.0));
        // Rounding so many taps to Q15 would leave the image less than 60 dB down.
        let hilbert = Hilbert::new(lowest, Decibels::db(110), self.rate())?;
        let narrow = |iq: Complex<i32>| Complex::new(S::from_q31(iq.re), S::from_q31(iq.im));
        Ok(self.through(from_fn(S::to_q31).then(hilbert).then(from_fn(narrow))))
    }
}

/// A copy of one block for each channel of interleaved frames.
struct EachChannel<B: Block> {
    blocks: Vec<B>,
    input: Vec<B::In>,
    output: Vec<B::Out>,
}

impl<B: Block + Clone> EachChannel<B> {
    fn new(block: B, channels: usize) -> Self {
        Self {
            blocks: vec![block; channels],
            input: Vec::new(),
            output: Vec::new(),
        }
    }
}

impl<B: Block> Block for EachChannel<B> {
    type In = B::In;
    type Out = B::Out;

    fn process(&mut self, input: &[B::In], output: &mut [B::Out]) -> Progress {
        let channels = self.blocks.len();
        self.output
            .resize(output.len() / channels, B::Out::default());
        // Every copy is given as much as the others, and so gets as far.
        let mut frames = Progress::default();
        for (channel, block) in self.blocks.iter_mut().enumerate() {
            self.input.clear();
            self.input
                .extend(input.chunks_exact(channels).map(|frame| frame[channel]));
            frames = block.process(&self.input, &mut self.output);
            let made = &self.output[..frames.produced];
            for (frame, &sample) in output.chunks_exact_mut(channels).zip(made) {
                frame[channel] = sample;
            }
        }
        Progress {
            consumed: frames.consumed * channels,
            produced: frames.produced * channels,
        }
    }

    fn reset(&mut self) {
        self.blocks.iter_mut().for_each(B::reset);
    }

    fn ratio(&self) -> Fraction {
        self.blocks[0].ratio()
    }

    fn delay(&self) -> Delay {
        self.blocks[0].delay()
    }
}
