//! Silence in place of a signal that is too weak.

use core::time::Duration;

use super::PowerMeter;
use crate::{
    Block, Decibels, Delay, Fraction, Gain, OneToOne, ParameterError, Progress, SampleRate, Signal,
    const_try,
};

/// Writes silence while the average power is below a threshold.
///
/// It opens at the threshold and closes 3 dB below it, unless given another hysteresis. However
/// strong the signal was, it closes within three time constants of its end, and one more for
/// each 4.3 dB of further hysteresis. The rate is kept, so time stays true.
///
/// # Scaling
///
/// An open squelch passes its input unchanged. Levels are those of [`PowerMeter`].
///
/// # Examples
///
/// ```
/// use volder_blocks::level::Squelch;
/// use volder_blocks::prelude::*;
///
/// let mut squelch = Squelch::new(Decibels::db(-40), Duration::from_millis(5), SampleRate::khz(8))?;
/// assert_eq!(squelch.process_sample(20_i16), 0);
/// assert_eq!(squelch.process_sample(20_000), 20_000);
/// assert!(squelch.is_open());
/// # Ok::<(), ParameterError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Squelch<T> {
    meter: PowerMeter<T>,
    threshold: Decibels,
    hysteresis: u32,
    opening: i64,
    closing: i64,
    open: bool,
}

/// The meter's reading at `level`.
const fn power(level: Decibels) -> i64 {
    /// 1.5 in Q31, which no signal reaches.
    const BEYOND: u64 = 3 << 30;
    let amplitude = Gain::from_decibels(level).to_q32() >> 1;
    let amplitude = if amplitude < BEYOND {
        amplitude
    } else {
        BEYOND
    };
    ((amplitude * amplitude) >> 1) as i64
}

impl<T: Signal> Squelch<T> {
    /// A closed squelch that opens at `threshold` dBFS, averaged with the time constant
    /// `averaging`. With [`Decibels::MIN`] it lets everything through.
    ///
    /// # Errors
    ///
    /// The rate is out of range, or the time is over 100 million samples.
    pub const fn new(
        threshold: Decibels,
        averaging: Duration,
        rate: SampleRate,
    ) -> Result<Self, ParameterError> {
        let squelch = Self {
            meter: const_try!(PowerMeter::new(averaging, rate)),
            threshold,
            hysteresis: 0,
            opening: 0,
            closing: 0,
            open: false,
        };
        Ok(squelch.with_hysteresis(Decibels::db(3)))
    }

    /// Closes this far below the threshold. The sign is ignored.
    #[must_use]
    pub const fn with_hysteresis(mut self, hysteresis: Decibels) -> Self {
        self.hysteresis = hysteresis.to_q16().unsigned_abs();
        self.set_threshold(self.threshold);
        self
    }

    /// Changes the threshold from the next sample on.
    pub const fn set_threshold(&mut self, threshold: Decibels) {
        let lower = threshold.to_q16().saturating_sub_unsigned(self.hysteresis);
        self.threshold = threshold;
        self.opening = power(threshold);
        self.closing = power(Decibels::from_q16(lower));
    }

    /// The level at which it opens.
    pub const fn threshold(&self) -> Decibels {
        self.threshold
    }

    /// Whether the last sample was passed.
    pub const fn is_open(&self) -> bool {
        self.open
    }
}

impl<T: Signal> Block for Squelch<T> {
    type In = T;
    type Out = T;

    fn process(&mut self, input: &[T], output: &mut [T]) -> Progress {
        Progress::map(input, output, |sample| self.process_sample(sample))
    }

    fn reset(&mut self) {
        self.meter.reset();
        self.open = false;
    }

    fn delay(&self) -> Delay {
        Delay::nominal(Fraction::ZERO)
    }
}

impl<T: Signal> OneToOne for Squelch<T> {
    #[inline]
    fn process_sample(&mut self, input: T) -> T {
        self.meter.measure(&[input]);
        // Remembering more than 9 dB of excess would only lengthen the burst of noise at the end.
        if self.meter.power >> 3 > self.opening {
            self.meter.power = self.opening << 3;
        }
        self.open = self.meter.power
            >= if self.open {
                self.closing
            } else {
                self.opening
            };
        if self.open { input } else { T::ZERO }
    }
}
