//! The rate change between a signal and a device.

use super::config::Layout;
use crate::filters::DriftResampler;
use crate::{Block, ParameterError, SampleRate};

/// Resamples interleaved Q31 of any number of channels.
#[derive(Debug)]
pub(super) struct Converter {
    /// One for each channel, or none if the samples pass unchanged.
    resamplers: Vec<DriftResampler<i32>>,
    lane: Vec<i32>,
}

impl Converter {
    pub(super) fn new(from: Layout, to: SampleRate, drifts: bool) -> Result<Self, ParameterError> {
        let resamplers = match drifts || from.rate != to {
            true => vec![DriftResampler::new(from.rate, to)?; from.channels],
            false => Vec::new(),
        };
        Ok(Self {
            resamplers,
            lane: Vec::new(),
        })
    }

    pub(super) fn set_drift(&mut self, drift: f64) {
        for resampler in &mut self.resamplers {
            resampler.set_drift_ppb((drift * 1e9) as i32);
        }
    }

    /// Frames of silence that bring the last of a signal out.
    pub(super) fn tail(&self) -> usize {
        let first = self.resamplers.first();
        first.map_or(0, |resampler| {
            2 * resampler.delay().samples().ceil() as usize + 2
        })
    }

    /// Replaces whole frames by those that they give.
    pub(super) fn convert(&mut self, samples: &mut Vec<i32>) {
        let channels = self.resamplers.len();
        if channels == 0 {
            return;
        }
        let mut output = Vec::new();
        for (channel, resampler) in self.resamplers.iter_mut().enumerate() {
            self.lane.clear();
            self.lane
                .extend(samples.iter().skip(channel).step_by(channels));
            let mut start = 0;
            resampler.process_each(&self.lane, |run| {
                let end = start + run.len() * channels;
                output.resize(output.len().max(end), 0);
                for (frame, &sample) in output[start..].chunks_exact_mut(channels).zip(run) {
                    frame[channel] = sample;
                }
                start = end;
            });
        }
        *samples = output;
    }
}
