//! A spectrum against time, for a recording of any length.

use core::marker::PhantomData;
use std::fmt;

use super::segments::{OVERLAP, Segments};
use super::{Complex64, Measurable, MeasureError, decibels};
use crate::SampleRate;

const SEGMENT: usize = 2048;
const COLUMNS: usize = SEGMENT / 2;
/// When there are this many rows, each pair becomes one.
const MOST_ROWS: usize = 1024;

/// Levels against frequency and time: at most 1024 rows of 1024 columns.
#[derive(Clone, PartialEq)]
pub struct Waterfall {
    /// Powers, summed over each row's segments.
    cells: Vec<f32>,
    segments: u64,
    segments_per_row: u64,
    rate: SampleRate,
    is_iq: bool,
}

impl Waterfall {
    /// The rows from the earliest on, each as dBFS from the lowest frequency up.
    pub fn rows(&self) -> impl ExactSizeIterator<Item = Vec<f64>> + '_ {
        self.cells.chunks(COLUMNS).enumerate().map(|(index, row)| {
            let earlier = index as u64 * self.segments_per_row;
            let count = (self.segments - earlier).min(self.segments_per_row) as f64;
            row.iter()
                .map(|&sum| decibels(f64::from(sum) / count))
                .collect()
        })
    }

    /// The frequencies that the columns divide equally.
    pub fn band_hz(&self) -> std::ops::Range<f64> {
        let nyquist = self.rate.nyquist().to_hz_f64();
        (if self.is_iq { -nyquist } else { 0.0 })..nyquist
    }

    /// The times that the rows divide equally, from the start of the stream.
    pub fn seconds(&self) -> std::ops::Range<f64> {
        let hop = (SEGMENT / OVERLAP) as f64 / f64::from(self.rate.to_hz());
        // A segment shows the time at its centre.
        let start = hop * (OVERLAP - 1) as f64 / 2.0;
        start..start + hop * (self.rows().len() as u64 * self.segments_per_row) as f64
    }

    fn add(&mut self, bins: &[Complex64]) {
        if self.segments == MOST_ROWS as u64 * self.segments_per_row {
            self.merge_rows();
        }
        if self.segments.is_multiple_of(self.segments_per_row) {
            self.cells.resize(self.cells.len() + COLUMNS, 0.0);
        }
        self.segments += 1;
        let length = bins.len();
        let (first, span, scale) = match self.is_iq {
            true => (length / 2, length, 1.0),
            false => (0, length / 2, 4.0),
        };
        let row = self.cells.len() - COLUMNS;
        for (column, cell) in self.cells[row..].iter_mut().enumerate() {
            let from = first + column * span / COLUMNS;
            let to = (first + (column + 1) * span / COLUMNS).max(from + 1);
            let powers = (from..to).map(|bin| bins[bin % length].norm_sqr());
            *cell += (scale * powers.fold(0.0, f64::max)) as f32;
        }
    }

    fn merge_rows(&mut self) {
        for cell in 0..self.cells.len() / 2 {
            let earlier = cell + cell / COLUMNS * COLUMNS;
            self.cells[cell] = self.cells[earlier] + self.cells[earlier + COLUMNS];
        }
        self.cells.truncate(self.cells.len() / 2);
        self.segments_per_row *= 2;
    }
}

impl fmt::Debug for Waterfall {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Waterfall")
            .field("band_hz", &self.band_hz())
            .field("seconds", &self.seconds())
            .finish_non_exhaustive()
    }
}

/// Makes a [`Waterfall`] of a stream of any length, in bounded memory.
///
/// # Examples
///
/// ```
/// use volder_host::{measure::WaterfallRecorder, prelude::*};
///
/// let mut recorder = WaterfallRecorder::new(SampleRate::khz(48));
/// recorder.push(&[Complex::new(16384_i16, 0); 4800]);
/// let row = recorder.finish()?.rows().next().unwrap();
/// assert_eq!(row[row.len() / 2].round(), -6.0); // DC, at half of full scale
/// # Ok::<(), volder_host::measure::MeasureError>(())
/// ```
#[derive(Clone, Debug)]
pub struct WaterfallRecorder<T> {
    segments: Segments,
    waterfall: Waterfall,
    sample: PhantomData<T>,
}

impl<T: Measurable> WaterfallRecorder<T> {
    /// A recorder that has seen nothing yet.
    pub fn new(rate: SampleRate) -> Self {
        Self {
            segments: Segments::new(SEGMENT),
            waterfall: Waterfall {
                cells: Vec::new(),
                segments: 0,
                segments_per_row: 1,
                rate,
                is_iq: T::IS_IQ,
            },
            sample: PhantomData,
        }
    }

    /// Takes the next samples. How the stream is cut never changes the result.
    pub fn push(&mut self, samples: &[T]) {
        self.segments
            .push(samples, &mut |bins| self.waterfall.add(bins));
    }

    /// The waterfall of all that was pushed.
    ///
    /// # Errors
    ///
    /// There are fewer than 512 samples, one is not finite, or the rate is out of range.
    pub fn finish(mut self) -> Result<Waterfall, MeasureError> {
        self.waterfall.rate.check()?;
        self.segments.finish(&mut |bins| self.waterfall.add(bins))?;
        Ok(self.waterfall)
    }
}
