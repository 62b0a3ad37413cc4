//! Finds the signals in a recording of any length.

use core::marker::PhantomData;
use std::ops::RangeInclusive;

use super::segments::{Average, Segments};
use super::window::LOBE;
use super::{Complex64, Measurable, MeasureError, Spectrum, decibels};
use crate::SampleRate;

const SEGMENT: usize = 1 << 14;
/// Segments in one stretch of the search for bursts.
const STRETCH: u64 = 16;
/// A station's edge lies this far below its peak, as in the usual emission bandwidth.
const EDGE_DB: f64 = 26.0;
/// What is further below the strongest station is taken for its distortion or rounding.
const RANGE_DB: f64 = 80.0;

/// One signal in a recording.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Station {
    /// The centre of its power: where to tune.
    pub frequency_hz: f64,
    /// The width that holds 99% of its power.
    pub bandwidth_hz: f64,
    /// Its power, averaged over the whole recording.
    pub level_dbfs: f64,
}

/// What a [`StationFinder`] found.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Survey {
    /// The signals that stand out, the strongest first.
    pub stations: Vec<Station>,
    /// The spectrum, averaged over the whole recording.
    pub spectrum: Spectrum,
}

/// Finds the signals in a stream of any length, brief ones too, in bounded memory.
///
/// In an IQ signal, lines that are closer than 3.5 kHz and than a 32nd of the rate count as the
/// sidebands of one station.
///
/// # Examples
///
/// ```
/// use volder_host::{measure::StationFinder, oscillators::IqNco, prelude::*};
///
/// let rate = SampleRate::khz(250);
/// let carrier: Vec<Complex<i16>> = IqNco::new(Frequency::hz(-30_270), rate)?.samples().take(50_000).collect();
///
/// let mut finder = StationFinder::new(rate);
/// finder.push(&carrier);
/// assert_eq!(finder.finish()?.stations[0].frequency_hz.round(), -30_270.0);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct StationFinder<T> {
    segments: Segments,
    powers: Powers,
    rate: SampleRate,
    sample: PhantomData<T>,
}

impl<T: Measurable> StationFinder<T> {
    /// A finder that has seen nothing yet.
    pub fn new(rate: SampleRate) -> Self {
        Self {
            segments: Segments::new(SEGMENT),
            powers: Powers::default(),
            rate,
            sample: PhantomData,
        }
    }

    /// Takes the next samples. How the stream is cut never changes the result.
    pub fn push(&mut self, samples: &[T]) {
        self.segments
            .push(samples, &mut |bins| self.powers.add(bins));
    }

    /// Searches all that was pushed. Silence and noise hold no stations.
    ///
    /// # Errors
    ///
    /// There are fewer than 512 samples, one is not finite, or the rate is out of range.
    pub fn finish(mut self) -> Result<Survey, MeasureError> {
        self.rate.check()?;
        self.segments.finish(&mut |bins| self.powers.add(bins))?;
        Ok(self.powers.survey(self.rate, T::IS_IQ))
    }
}

#[derive(Clone, Debug, Default)]
struct Powers {
    whole: Average,
    stretch: Average,
    /// The most that each bin held in any stretch. A long average would dilute a burst.
    held: Vec<f64>,
}

impl Powers {
    fn add(&mut self, bins: &[Complex64]) {
        self.whole.add(bins);
        self.stretch.add(bins);
        if self.stretch.count() == STRETCH {
            self.end_stretch();
        }
    }

    fn end_stretch(&mut self) {
        // A last, short stretch is noisier, and so counts as if silence completed it.
        let part = self.stretch.count() as f64 / STRETCH as f64;
        let powers = std::mem::take(&mut self.stretch).into_powers();
        self.held.resize(self.held.len().max(powers.len()), 0.0);
        for (held, power) in self.held.iter_mut().zip(powers) {
            *held = held.max(power * part);
        }
    }

    fn survey(mut self, rate: SampleRate, is_iq: bool) -> Survey {
        self.end_stretch();
        // The fewer the averages, the higher the peaks that noise makes by itself.
        let swing_db = (6.0 + 16.0 / (self.whole.count() as f64).sqrt()).max(8.0);
        let mean = self.whole.into_powers();
        // No stretch of steady noise is four times its mean, so only bursts come through.
        let with_bursts = mean
            .iter()
            .zip(&self.held)
            .map(|(mean, held)| mean.max(held / 4.0));
        let search = Spectrum::new(with_bursts.collect(), rate, is_iq);
        let spectrum = Spectrum::new(mean, rate, is_iq);

        let mut stations: Vec<Station> = (occupied_bands(&search, swing_db).into_iter())
            .filter_map(|band| station(&search, &spectrum, band))
            .collect();
        stations.sort_by(|a, b| b.level_dbfs.total_cmp(&a.level_dbfs));
        let strongest = stations.first().map_or(0.0, |first| first.level_dbfs);
        stations.retain(|station| station.level_dbfs > strongest - RANGE_DB);
        Survey { stations, spectrum }
    }
}

/// A station's bins, and the power of the noise beside it.
struct Band {
    bins: RangeInclusive<isize>,
    floor: f64,
}

/// The top of each hill that rises `swing_db` above the valleys on both sides.
fn occupied_bands(spectrum: &Spectrum, swing_db: f64) -> Vec<Band> {
    let gap_hz = match spectrum.is_iq() {
        true => (f64::from(spectrum.rate().to_hz()) / 32.0).min(3500.0),
        false => 0.0,
    };
    let reach = ((gap_hz / 2.0 / spectrum.bin_hz()) as isize).max(LOBE);
    let length = 2 * spectrum.nyquist();
    // The envelope bridges the gaps between a station's lines.
    let padded: Vec<f64> = (-reach..length + reach)
        .map(|bin| spectrum.power(bin))
        .collect();
    let envelope: Vec<f64> = (padded.windows(2 * reach as usize + 1))
        .map(|around| decibels(around.iter().copied().fold(0.0, f64::max)))
        .collect();
    let level = |bin: isize| envelope[bin.rem_euclid(length) as usize];

    // The spectrum is a circle, which the walk begins and ends at its lowest point.
    let start = (0..length)
        .min_by(|&a, &b| level(a).total_cmp(&level(b)))
        .unwrap_or(0);
    let (mut turns, mut extreme) = (Vec::new(), start);
    for bin in start..=start + length {
        let sign = if turns.len() % 2 == 0 { -1.0 } else { 1.0 };
        let beyond = sign * (level(bin) - level(extreme));
        if beyond < -swing_db {
            turns.push(extreme);
        }
        if !(-swing_db..=0.0).contains(&beyond) {
            extreme = bin;
        }
    }
    turns.push(extreme);

    let hills = turns.windows(3).step_by(2);
    hills
        .map(|hill| {
            let (peak, base) = (level(hill[1]), level(hill[0]).max(level(hill[2])));
            let edge = (peak - EDGE_DB).max((peak + base) / 2.0);
            let is_inside = |bin: &isize| level(*bin) >= edge;
            let first = (hill[0]..=hill[1]).rev().take_while(is_inside).last();
            let last = (hill[1]..=hill[2]).take_while(is_inside).last();
            Band {
                bins: first.unwrap_or(hill[1])..=last.unwrap_or(hill[1]),
                floor: 10_f64.powf(level(hill[0]).min(level(hill[2])) / 10.0),
            }
        })
        .collect()
}

/// Describes a band, unless it is the mirror of another.
fn station(search: &Spectrum, mean: &Spectrum, band: Band) -> Option<Station> {
    let length = 2 * search.nyquist();
    let is_distinct = |bin: &isize| search.is_iq() || bin.rem_euclid(length) <= length / 2;
    let excess = |bin: isize| search.power(bin) - band.floor;
    let bins: Vec<isize> = (band.bins.clone())
        .filter(|bin| is_distinct(bin) && excess(*bin) > 0.0)
        .collect();
    let total: f64 = bins.iter().map(|&bin| excess(bin)).sum();
    let moment: f64 = bins.iter().map(|&bin| bin as f64 * excess(bin)).sum();
    let below = |part: f64| {
        let mut sum = 0.0;
        bins.iter().find(|&&bin| {
            sum += excess(bin);
            sum >= part * total
        })
    };
    Some(Station {
        frequency_hz: search.fold(moment / total) * search.bin_hz(),
        bandwidth_hz: (below(0.995)? - below(0.005)? + 1) as f64 * search.bin_hz(),
        level_dbfs: decibels(mean.sum(bins.iter().map(|bin| bin.rem_euclid(length)))),
    })
}
