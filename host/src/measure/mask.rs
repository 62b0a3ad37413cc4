//! Limits on a spectrum or a response.

use std::ops::{Bound, RangeBounds};

use super::{Response, Spectrum};

/// Upper and lower limits over bands of frequency: in dBFS for a [`Spectrum`], and in dB of gain
/// for a [`Response`].
///
/// # Examples
///
/// ```
/// use volder_host::measure::{self, Mask};
/// use volder_host::{oscillators::Nco, prelude::*};
///
/// let rate = SampleRate::khz(48);
/// let tone: Vec<i16> = Nco::new(Frequency::hz(997), rate)?.samples().take(9600).collect();
///
/// let mask = Mask::new().at_most(..900.0, -110.0).at_least(990.0..1000.0, -0.1).at_most(1100.0.., -110.0);
/// measure::spectrum(&tone, rate)?.assert_within(&mask);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Mask {
    pub(crate) limits: Vec<Limit>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Limit {
    band_hz: (Bound<f64>, Bound<f64>),
    pub(crate) level_db: f64,
    is_upper: bool,
}

impl Mask {
    /// A mask with no limits yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Nothing in a band such as `3000.0..` may exceed `level_db`.
    #[must_use]
    pub fn at_most(self, band_hz: impl RangeBounds<f64>, level_db: f64) -> Self {
        self.with_limit(band_hz, level_db, true)
    }

    /// A response must reach `level_db` all through the band. A spectrum must have a line there
    /// that does.
    #[must_use]
    pub fn at_least(self, band_hz: impl RangeBounds<f64>, level_db: f64) -> Self {
        self.with_limit(band_hz, level_db, false)
    }

    /// Reads the limits so far as relative to `reference_db`: in dBc, if that is the carrier's level.
    #[must_use]
    pub fn relative_to(mut self, reference_db: f64) -> Self {
        for limit in &mut self.limits {
            limit.level_db += reference_db;
        }
        self
    }

    fn with_limit(mut self, band_hz: impl RangeBounds<f64>, level_db: f64, is_upper: bool) -> Self {
        self.limits.push(Limit {
            band_hz: (band_hz.start_bound().cloned(), band_hz.end_bound().cloned()),
            level_db,
            is_upper,
        });
        self
    }

    /// Holds each limit against the point, as (hertz, decibels), that `worst` finds for it.
    #[track_caller]
    fn assert(&self, what: &str, unit: &str, worst: impl Fn(&Limit) -> Option<(f64, f64)>) {
        let breach = |limit: &Limit| {
            let (from, to) = limit.edges_hz();
            let band = format!("from {from} to {to} Hz");
            let Some((hz, found)) = worst(limit) else {
                return Some(format!("nothing was measured {band}"));
            };
            let (holds, side) = match limit.is_upper {
                true => (found <= limit.level_db, "above"),
                false => (found >= limit.level_db, "below"),
            };
            let limit = limit.level_db;
            (!holds).then(|| format!(
                "{what} at {hz:.1} Hz is {found:.2} {unit}, {side} the limit of {limit:.2} {unit} {band}"
            ))
        };
        let breaches: Vec<String> = self.limits.iter().filter_map(breach).collect();
        assert!(
            breaches.is_empty(),
            "the mask is broken: {}",
            breaches.join("; ")
        );
    }
}

impl Limit {
    /// The ends of the band, which are infinite where it is open.
    pub(crate) fn edges_hz(&self) -> (f64, f64) {
        let edge = |bound, open| match bound {
            Bound::Included(hz) | Bound::Excluded(hz) => hz,
            Bound::Unbounded => open,
        };
        (
            edge(self.band_hz.0, f64::NEG_INFINITY),
            edge(self.band_hz.1, f64::INFINITY),
        )
    }
}

impl Spectrum {
    /// Asserts that the spectrum keeps every limit of `mask`.
    ///
    /// # Panics
    ///
    /// If it does not, and names the worst line of each band. Also if a band is outside the spectrum.
    #[track_caller]
    pub fn assert_within(&self, mask: &Mask) -> &Self {
        mask.assert("the line", "dBFS", |limit| {
            let line = self.strongest(limit.band_hz)?;
            Some((line.frequency_hz, line.level_dbfs))
        });
        self
    }
}

impl Response {
    /// Asserts that the gain keeps every limit of `mask`.
    ///
    /// # Panics
    ///
    /// If it does not, and names the worst point of each band. Also if the sweep missed a band.
    #[track_caller]
    pub fn assert_within(&self, mask: &Mask) -> &Self {
        mask.assert("the gain", "dB", |limit| {
            let sign = if limit.is_upper { 1.0 } else { -1.0 };
            let points = self
                .points
                .iter()
                .map(|point| (point.frequency_hz, point.gain_db));
            points
                .filter(|(hz, _)| limit.band_hz.contains(hz))
                .max_by(|a, b| (sign * a.1).total_cmp(&(sign * b.1)))
        });
        self
    }
}
