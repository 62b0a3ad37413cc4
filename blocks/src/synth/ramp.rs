//! Straight lines from one value to the next.

use core::time::Duration;

use super::arithmetic::samples_in;
use crate::{ParameterError, Sample, SampleRate, Source, const_try};

/// The ramp behind each knob: short, so that 32 bits do. Values must lie within 2³¹ of each other.
#[derive(Clone, Copy, Debug)]
pub(super) struct Knob {
    target: i32,
    step: i32,
    remaining: i32,
}

impl Knob {
    /// The 5 ms that a turn takes, in samples.
    pub(super) const fn travel(rate: SampleRate) -> i32 {
        (rate.to_hz().saturating_sub(1) / 200 + 1) as i32
    }

    /// At rest on `value`.
    pub(super) const fn at(value: i32) -> Self {
        Self {
            target: value,
            step: 0,
            remaining: 0,
        }
    }

    /// Moves from where it is to `target` in `travel` samples.
    pub(super) const fn turn(&mut self, target: i32, travel: i32) {
        if target != self.target {
            self.step = (target - self.value()) / travel;
            (self.target, self.remaining) = (target, travel);
        }
    }

    /// Jumps to the target.
    pub(super) const fn settle(&mut self) {
        self.remaining = 0;
    }

    /// The value, unless it is moving.
    #[inline]
    pub(super) const fn at_rest(&self) -> Option<i32> {
        match self.remaining {
            0 => Some(self.target),
            _ => None,
        }
    }

    #[inline]
    pub(super) const fn value(&self) -> i32 {
        self.target - self.step * self.remaining
    }

    /// Advances by a sample, and returns the value.
    #[inline]
    pub(super) const fn advance(&mut self) -> i32 {
        if self.remaining == 0 {
            return self.target;
        }
        self.remaining -= 1;
        self.value()
    }
}

/// A value that moves to each new target in a straight line, for a knob of your own.
///
/// # Scaling
///
/// Within 1 LSB of the line, and exactly on the target at its end.
///
/// # Examples
///
/// ```
/// use volder_blocks::prelude::*;
/// use volder_blocks::synth::Ramp;
///
/// let mut fader = Ramp::new(0_i16, Duration::from_millis(4), SampleRate::khz(1))?;
/// fader.set_target(1000);
/// assert!(fader.samples().take(5).eq([250, 500, 750, 1000, 1000]));
/// # Ok::<(), ParameterError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Ramp<S> {
    target: S,
    /// Q62, so that a slow ramp keeps its slope.
    step: i64,
    /// What the value lacks of the target, Q62.
    distance: i64,
    length: u32,
}

impl<S: Sample> Ramp<S> {
    /// Rests on `value`. Each move takes `time`, however far it goes.
    ///
    /// # Errors
    ///
    /// The rate is out of range, or the time is over 2³⁰ samples.
    pub const fn new(value: S, time: Duration, rate: SampleRate) -> Result<Self, ParameterError> {
        const_try!(rate.check());
        match samples_in(time, rate) {
            length @ ..=0x4000_0000 => Ok(Self {
                target: value,
                step: 0,
                distance: 0,
                length: length as u32,
            }),
            _ => Err(ParameterError::new("time", "must be at most 2^30 samples")),
        }
    }

    /// Sets off for `target`, from wherever the value is.
    pub fn set_target(&mut self, target: S) {
        if target != self.target {
            let value = (i64::from(self.target.to_q31()) << 31) - self.distance;
            self.step = ((i64::from(target.to_q31()) << 31) - value) / i64::from(self.length);
            self.distance = self.step * i64::from(self.length);
            self.target = target;
        }
    }
}

impl<S: Sample> Source for Ramp<S> {
    type Out = S;

    #[inline]
    fn next_sample(&mut self) -> S {
        if self.distance != 0 {
            self.distance -= self.step;
        }
        let distance = (self.distance + (1 << 30)) >> 31;
        S::from_q31((i64::from(self.target.to_q31()) - distance) as i32)
    }

    /// Jumps to the target.
    fn reset(&mut self) {
        self.distance = 0;
    }
}
