//! Makes and judges a tone with no help from Volder.

use std::f64::consts::TAU;

use anyhow::{Context, Result, ensure};

/// Samples at each end in which resamplers and filters ring.
const EDGE: usize = 1000;
/// The most that a sample may stray from what the two before it predict, relative to the peak.
/// Losing one sample of 997 Hz gives 0.008 at the very least.
const SMOOTH: f64 = 0.002;

/// A sine at half of full scale, as raw `s16`.
pub(super) fn bytes(hertz: f64, rate: u32, seconds: f64) -> Vec<u8> {
    let sample = |n: u32| 16384.0 * (TAU * hertz * f64::from(n) / f64::from(rate)).sin();
    let frames = 0..(seconds * f64::from(rate)) as u32;
    frames
        .flat_map(|n| (sample(n).round() as i16).to_le_bytes())
        .collect()
}

/// The stretch of a recording from its first loud sample to its last.
pub(super) struct Tone {
    pub(super) seconds: f64,
    hertz: f64,
    roughness: f64,
}

impl Tone {
    pub(super) fn find(bytes: &[u8], rate: u32) -> Result<Self> {
        let (pairs, _) = bytes.as_chunks();
        let samples: Vec<f64> = pairs
            .iter()
            .map(|&pair| i16::from_le_bytes(pair).into())
            .collect();
        let peak = samples
            .iter()
            .fold(0.0, |peak, sample| sample.abs().max(peak));
        let is_loud = |sample: &f64| sample.abs() > peak / 2.0;
        let first = samples
            .iter()
            .position(is_loud)
            .context("nothing was heard")?;
        let last = samples.iter().rposition(is_loud).unwrap_or(first);
        ensure!(
            last - first > 3 * EDGE,
            "only {} samples were heard",
            last - first
        );
        let steady = &samples[first + EDGE..last - EDGE];

        let rises = steady
            .windows(2)
            .enumerate()
            .filter(|(_, pair)| pair[0] < 0.0 && pair[1] >= 0.0);
        let times: Vec<f64> = rises
            .map(|(n, pair)| n as f64 + pair[0] / (pair[0] - pair[1]))
            .collect();
        ensure!(times.len() > 1, "what was heard is no tone");
        let cycles = (times.len() - 1) as f64 / (times[times.len() - 1] - times[0]);
        let stray = |x: &[f64]| (x[0] + x[2] - 2.0 * (TAU * cycles).cos() * x[1]).abs();
        Ok(Self {
            seconds: (last - first) as f64 / f64::from(rate),
            hertz: cycles * f64::from(rate),
            roughness: steady.windows(3).map(stray).fold(0.0, f64::max) / peak,
        })
    }

    /// Checks the pitch to `tolerance` hertz, the length to 3 ms, and that there is no gap.
    pub(super) fn check(&self, hertz: f64, seconds: f64, tolerance: f64) -> Result<String> {
        let found = format!("{:.3} Hz for {:.4} s", self.hertz, self.seconds);
        ensure!(
            self.roughness < SMOOTH,
            "{found}, with a gap or a step of {:.4}",
            self.roughness
        );
        ensure!(
            (self.hertz - hertz).abs() <= tolerance,
            "{found}, not {hertz} Hz"
        );
        ensure!(
            (self.seconds - seconds).abs() <= 0.003,
            "{found}, not for {seconds} s"
        );
        Ok(format!("{found}, with no gap"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn one_lost_sample_anywhere_in_a_cycle_is_a_gap() {
        let whole = bytes(997.0, 48_000, 0.2);
        let check = |bytes: &[u8]| Tone::find(bytes, 48_000).unwrap().check(997.0, 0.2, 1.0);
        assert!(check(&whole).is_ok());
        for lost in 4000..4050 {
            assert!(check(&[&whole[..2 * lost], &whole[2 * lost + 2..]].concat()).is_err());
        }
    }
}
