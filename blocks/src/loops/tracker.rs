//! The oscillator, loop filter and lock detector that the PLL and the Costas loop share.
//!
//! The detector's output is summed as a vector over a window, 1/32 of the loop's reciprocal
//! bandwidth long, and the loop steers once a window by the angle of the sum. An angle does not
//! depend on the level; summing first keeps noise and modulation from swamping it; and between
//! corrections the oscillator is steady, so it runs on the mixer's slice kernel.

use crate::level::arithmetic::times_q31;
use crate::{
    Complex, Engine, Frequency, ParameterError, Phase, PhaseAccumulator, PhaseStep, Sample,
    SampleRate, const_try,
};

/// Keeps the sums within 64 bits, and noise above the least coherence that counts as a signal.
const LONGEST_WINDOW: i64 = 4096;

/// The mean size of a random angle, in the units of [`Phase`].
const RANDOM: i32 = 1 << 30;
/// Mean phase errors of 39° and 68°.
const LOCKED_BELOW: i32 = RANDOM / 16 * 7;
const UNLOCKED_ABOVE: i32 = RANDOM / 4 * 3;

/// What a detector has summed so far in a window.
#[derive(Clone, Copy, Debug)]
pub(super) struct Sums {
    pub(super) re: i64,
    pub(super) im: i64,
    /// About the sum of the terms' magnitudes.
    pub(super) size: i64,
}

impl Sums {
    const ZERO: Self = Self {
        re: 0,
        im: 0,
        size: 0,
    };

    fn largest(self) -> i64 {
        self.re.abs().max(self.im.abs())
    }

    fn angle<S: Sample>(self, engine: &mut impl Engine<S>) -> i32 {
        let excess = (65 - self.largest().leading_zeros()).saturating_sub(S::BITS);
        let [re, im] = [self.re, self.im].map(|sum| S::saturate((sum >> excess) as i32));
        engine.vector(Complex::new(re, im)).phase.to_bits() as i32
    }
}

#[derive(Clone, Debug)]
pub(super) struct Tracker {
    /// Holds minus the carrier's phase, which is what the mixer turns by.
    pub(super) accumulator: PhaseAccumulator,
    pub(super) sums: Sums,
    /// Samples until the window ends, at least 1.
    pub(super) remaining: usize,
    window: usize,
    /// The detector multiplies phases by 2 to this power.
    pub(super) doublings: u32,
    rate: SampleRate,
    /// Frequencies are in 2⁻⁶⁴ turn a sample, as in [`PhaseStep`].
    centre: i64,
    offset: i64,
    range: i64,
    /// The frequency that half a turn of the detector's angle adds at once.
    proportional: i64,
    /// The share of that which stays in `offset`, Q31.
    integral: i32,
    /// The means of the sum's real part and of its size, over 16 windows.
    mean_in_phase: i64,
    mean_size: i64,
    /// The detector's last angle, and its change from the one before.
    angle: i32,
    slip: i32,
    /// The mean sizes of the angle and of the change in its slip.
    mean_error: i32,
    mean_jitter: i32,
    locked: bool,
}

impl Tracker {
    pub(super) const fn new(
        doublings: u32,
        frequency: Frequency,
        bandwidth: Frequency,
        rate: SampleRate,
    ) -> Result<Self, ParameterError> {
        let centre = const_try!(PhaseStep::new(frequency, rate)).to_bits();
        let bandwidth = match PhaseStep::new(bandwidth, rate) {
            Ok(step) => step.to_bits(),
            Err(_) => 0,
        };
        if bandwidth < i64::MAX / 5_000_000 || bandwidth > i64::MAX / 10 + 1 {
            return Err(ParameterError::new(
                "loop bandwidth",
                "must be from a ten-millionth to a twentieth of the sample rate",
            ));
        }
        let window = match (1 << (59 - doublings)) / bandwidth {
            0 => 1,
            window @ ..LONGEST_WINDOW => window,
            _ => LONGEST_WINDOW,
        };
        // With a damping of 1/√2, a noise bandwidth B takes gains of 8B/3 and 32B²/9.
        let mut tracker = Self {
            accumulator: PhaseAccumulator::new(Phase::ZERO, PhaseStep::from_bits(0)),
            sums: Sums::ZERO,
            remaining: 0,
            window: window as usize,
            doublings,
            rate,
            centre,
            offset: 0,
            range: 8 * bandwidth,
            proportional: (bandwidth / 3 * 4) >> doublings,
            integral: ((bandwidth * window / 3) >> 31) as i32,
            mean_in_phase: 0,
            mean_size: 0,
            angle: 0,
            slip: 0,
            mean_error: 0,
            mean_jitter: 0,
            locked: false,
        };
        // The slip is unambiguous from one end of the range to the other up to here.
        if tracker.range > 1 << (62 - doublings) {
            tracker.range = 1 << (62 - doublings);
        }
        tracker.reset();
        Ok(tracker)
    }

    pub(super) const fn reset(&mut self) {
        self.accumulator.set_phase(Phase::ZERO);
        self.restart();
    }

    /// Searches afresh from the centre.
    const fn restart(&mut self) {
        (self.sums, self.remaining) = (Sums::ZERO, self.window);
        (self.mean_in_phase, self.mean_size) = (0, 0);
        (self.offset, self.angle, self.slip) = (0, 0, 0);
        (self.mean_error, self.mean_jitter, self.locked) = (RANDOM, RANDOM, false);
        self.steer(0);
    }

    pub(super) const fn set_frequency(
        &mut self,
        frequency: Frequency,
    ) -> Result<(), ParameterError> {
        self.centre = const_try!(PhaseStep::new(frequency, self.rate)).to_bits();
        self.restart();
        Ok(())
    }

    pub(super) const fn set_range(&mut self, range: Frequency) {
        self.range = match PhaseStep::new(range.abs(), self.rate) {
            Ok(step) if step.to_bits() >= 0 => step.to_bits(),
            _ => i64::MAX,
        };
    }

    pub(super) const fn frequency(&self) -> Frequency {
        PhaseStep::from_bits(self.centre.wrapping_add(self.offset)).to_frequency(self.rate)
    }

    pub(super) const fn phase(&self) -> Phase {
        Phase::from_bits(self.accumulator.phase().to_bits().wrapping_neg())
    }

    pub(super) const fn is_locked(&self) -> bool {
        self.locked
    }

    const fn steer(&mut self, correction: i64) {
        let step = self
            .centre
            .wrapping_add(self.offset)
            .wrapping_add(correction);
        self.accumulator
            .set_step(PhaseStep::from_bits(step.wrapping_neg()));
    }

    /// Counts `samples` that have been summed, no more than remain, and steers if they end the window.
    #[inline]
    pub(super) fn advance<S: Sample>(&mut self, samples: usize, engine: &mut impl Engine<S>) {
        self.remaining -= samples;
        if self.remaining == 0 {
            self.remaining = self.window;
            let angle = self.end_window().map(|sums| sums.angle(engine));
            self.correct(angle);
        }
    }

    /// The window's sum, unless it is silence or the mere leakage of a distant tone.
    fn end_window(&mut self) -> Option<Sums> {
        let mut sums = core::mem::replace(&mut self.sums, Sums::ZERO);
        self.mean_in_phase += (sums.re - self.mean_in_phase) >> 4;
        self.mean_size += (sums.largest() - self.mean_size) >> 4;
        if sums.size == 0 {
            return None;
        }
        // Once the carrier is in phase on the whole, a dip in it is a fade or overmodulation.
        // Taken at its word, it would magnify the noise or turn the loop half round.
        if self.mean_in_phase > self.mean_size / 2 {
            sums.re = sums.re.max(self.mean_in_phase);
        }
        (sums.largest() > sums.size / 64).then_some(sums)
    }

    fn correct(&mut self, angle: Option<i32>) {
        let Some(angle) = angle else {
            self.judge(RANDOM, RANDOM);
            return self.steer(0);
        };
        let slip = angle.wrapping_sub(self.angle);
        let jitter = slip.wrapping_sub(self.slip);
        (self.angle, self.slip) = (angle, slip);
        self.judge(angle.saturating_abs(), jitter.saturating_abs());

        let correction = times_q31(self.proportional, angle);
        let mut pull = times_q31(correction, self.integral);
        // A phase that slips steadily is a carrier out of reach, which the phase alone would take
        // hundreds of time constants to pull in. Noise slips unsteadily, and is not followed.
        if !self.locked && self.mean_jitter < UNLOCKED_ABOVE {
            pull += times_q31(self.proportional, slip) / 2;
        }
        self.offset = self
            .offset
            .saturating_add(pull)
            .clamp(-self.range, self.range);
        self.steer(correction);
    }

    fn judge(&mut self, error: i32, jitter: i32) {
        // Over 64 windows, noise averages ten standard deviations above the level for lock.
        let shift = 6 + self.doublings;
        self.mean_error += (error - self.mean_error) >> shift;
        self.mean_jitter += (jitter - self.mean_jitter) >> shift;
        self.locked = self.mean_error
            < if self.locked {
                UNLOCKED_ABOVE
            } else {
                LOCKED_BELOW
            };
    }
}

/// The methods of every loop with a [`Tracker`] at `self.tracker`.
macro_rules! tracker_methods {
    () => {
        /// Follows a carrier no further than `range` from the expected frequency.
        ///
        /// The default, eight loop bandwidths, is also as far as it is sure to find one. It stops at
        /// a quarter of the rate. A wider range lets it follow a carrier that drifts on, and a narrower one keeps it off a neighbour.
        #[must_use]
        pub const fn with_range(mut self, range: $crate::Frequency) -> Self {
            self.tracker.set_range(range);
            self
        }

        /// Whether the loop holds a carrier. It answers a change in about 3 / bandwidth seconds,
        /// and rides through a fade for one more for each 17 dB that the level fell.
        pub const fn is_locked(&self) -> bool {
            self.tracker.is_locked()
        }

        /// The carrier's frequency, as the loop now has it.
        pub const fn frequency(&self) -> $crate::Frequency {
            self.tracker.frequency()
        }

        /// Drops the lock and searches around `frequency`.
        ///
        /// # Errors
        ///
        /// The frequency is beyond half the sample rate. The loop is then unchanged.
        pub const fn set_frequency(
            &mut self,
            frequency: $crate::Frequency,
        ) -> Result<(), $crate::ParameterError> {
            self.tracker.set_frequency(frequency)
        }

        /// The carrier's phase at the next sample.
        pub const fn phase(&self) -> $crate::Phase {
            self.tracker.phase()
        }
    };
}
pub(super) use tracker_methods;
