//! The purity meter: it takes DC and the tone out of each segment, and averages what is left.

use core::marker::PhantomData;

use super::segments::{Average, LONGEST, Segments};
use super::window::{self, LOBE};
use super::{Complex64, Measurable, MeasureError, Purity, Spectrum};
use crate::SampleRate;

/// Measures the strongest tone in `samples`, and everything that is not that tone.
///
/// # Errors
///
/// The signal is silent, is noise or is not finite. There are fewer than 512 samples or than ten
/// cycles of the tone. The rate is out of range.
///
/// # Examples
///
/// ```
/// use volder_host::{measure, prelude::*};
///
/// let rounded: Vec<i16> = (0..48_000).map(|n| (32767.0 * (0.1305 * n as f64).sin()).round() as i16).collect();
/// let purity = measure::purity(&rounded, SampleRate::khz(48))?;
/// assert_eq!(format!("{:.1} Hz, {:.1} bits", purity.fundamental_hz, purity.enob), "996.9 Hz, 16.0 bits");
/// # Ok::<(), measure::MeasureError>(())
/// ```
pub fn purity<T: Measurable>(samples: &[T], rate: SampleRate) -> Result<Purity, MeasureError> {
    let mut meter = PurityMeter::new(rate);
    meter.push(samples);
    meter.finish()
}

/// [`purity`] for a stream of any length, in bounded memory.
#[derive(Clone, Debug)]
pub struct PurityMeter<T> {
    segments: Segments,
    parts: Parts,
    rate: SampleRate,
    sample: PhantomData<T>,
}

impl<T: Measurable> PurityMeter<T> {
    /// A meter that has seen nothing yet.
    pub fn new(rate: SampleRate) -> Self {
        Self {
            segments: Segments::new(LONGEST),
            parts: Parts::default(),
            rate,
            sample: PhantomData,
        }
    }

    /// Takes the next samples. How the stream is cut never changes the result.
    pub fn push(&mut self, samples: &[T]) {
        self.segments
            .push(samples, &mut |bins| self.parts.add(bins, T::IS_IQ));
    }

    /// Measures all that was pushed.
    ///
    /// # Errors
    ///
    /// As for [`purity`].
    pub fn finish(mut self) -> Result<Purity, MeasureError> {
        self.rate.check()?;
        self.segments
            .finish(&mut |bins| self.parts.add(bins, T::IS_IQ))?;
        let dc_power = self.parts.dc_power / self.parts.ac.count() as f64;
        let spectrum = |part: Average| Spectrum::new(part.into_powers(), self.rate, T::IS_IQ);
        Purity::new(
            dc_power,
            spectrum(self.parts.ac),
            &spectrum(self.parts.residual),
        )
    }
}

#[derive(Clone, Debug, Default)]
struct Parts {
    /// Summed over the segments.
    dc_power: f64,
    /// All but DC.
    ac: Average,
    /// All but DC and each segment's strongest tone. It shows the spurs under that tone's lobe.
    residual: Average,
}

impl Parts {
    fn add(&mut self, bins: &mut [Complex64], is_iq: bool) {
        self.dc_power += bins[0].norm_sqr();
        cancel(bins, 0, 0.0);
        self.ac.add(bins);

        let length = bins.len();
        let distinct = if is_iq { length } else { length / 2 + 1 };
        let power = |bin: usize| bins[bin % length].norm_sqr();
        let peak = (0..distinct)
            .max_by(|&a, &b| power(a).total_cmp(&power(b)))
            .unwrap_or(0);
        let offset = window::offset(power(peak + length - 1), power(peak + 1));
        cancel(bins, peak, offset);
        if !is_iq {
            cancel(bins, (length - peak) % length, -offset);
        }
        self.residual.add(bins);
    }
}

/// Subtracts the lobe of the tone that lies `offset` above bin `peak`.
fn cancel(bins: &mut [Complex64], peak: usize, offset: f64) {
    let amplitude = bins[peak] / window::gain(offset);
    for step in -LOBE..=LOBE {
        let bin = (peak as isize + step).rem_euclid(bins.len() as isize);
        bins[bin as usize] -= amplitude * window::gain(step as f64 - offset);
    }
}
