//! Keeps an output's queue level while its writer runs on another clock.

/// Seconds in which an error of level falls to 1/e. The level moves in steps of a whole callback,
/// and a slow loop turns a step of 25 ms into less than a cent of pitch.
const TIME_CONSTANT: f64 = 50.0;
/// Ten times what two crystals differ by, and 3.5 cents.
const MOST_DRIFT: f64 = 2e-3;
/// Seconds over which a change of pitch is spread.
const SMOOTHING: f64 = 4.0;
/// A level that rises by more seconds than this in a second is no matter of clocks.
const FASTEST_RISE: f64 = 0.05;

/// A proportional controller. Its input is the lowest level of each second, which is what an
/// underrun depends on, and does not move with the size of the writer's bursts.
#[derive(Debug)]
pub(super) struct Servo {
    cushion: f64,
    /// Set by the first reading, so that a stream starts at its true pitch.
    target: Option<f64>,
    previous: f64,
    /// The writer has filled the queue, and has not used up that lead since.
    is_ahead: bool,
    drift: f64,
}

impl Servo {
    /// A servo that keeps from one to three times `cushion` seconds in the queue.
    pub(super) fn new(cushion: f64) -> Self {
        Self {
            cushion,
            target: None,
            previous: f64::NEG_INFINITY,
            is_ahead: false,
            drift: 0.0,
        }
    }

    /// Takes a second's lowest level in seconds, and whether the writer had to wait for room.
    /// Returns how much more output to make of the same input.
    pub(super) fn update(&mut self, level: f64, has_waited: bool) -> f64 {
        let target = *self
            .target
            .get_or_insert(level.clamp(self.cushion, 3.0 * self.cushion));
        let rise = level - std::mem::replace(&mut self.previous, level);
        // A writer that runs ahead, as from a file, has no clock to follow.
        self.is_ahead = has_waited || (self.is_ahead && level > target);
        let wanted = match self.is_ahead || rise > FASTEST_RISE {
            true => 0.0,
            false => ((target - level) / TIME_CONSTANT).clamp(-MOST_DRIFT, MOST_DRIFT),
        };
        self.drift += (wanted - self.drift) / SMOOTHING;
        self.drift
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_writer_that_is_ahead_is_not_trimmed_when_it_stumbles() {
        let mut servo = Servo::new(0.05);
        let seconds = [(0.5, false), (1.9, true), (0.8, false), (0.8, false)];
        assert_eq!(
            seconds.map(|(level, waited)| servo.update(level, waited)),
            [0.0; 4]
        );
        assert!(servo.update(0.01, false) > 0.0);
    }
}
