//! The 64-bit phase accumulator of every oscillator, and its step.

use super::{Frequency, Phase, SampleRate};
use crate::ParameterError;

/// A frequency as the phase it gains in one sample, in units of 2⁻⁶⁴ turn.
///
/// Blocks work this out from a [`Frequency`]. It is for those who write an oscillator or a loop.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct PhaseStep(i64);

impl PhaseStep {
    /// The nearest step to `frequency` at `rate`. Opposite frequencies give opposite steps.
    ///
    /// # Errors
    ///
    /// The rate is out of range, or the frequency is beyond half of it.
    pub const fn new(frequency: Frequency, rate: SampleRate) -> Result<Self, ParameterError> {
        if let Err(error) = rate.check() {
            return Err(error);
        }
        let nyquist = rate.nyquist().to_nanohertz() as u64;
        let mut remainder = frequency.to_nanohertz().unsigned_abs();
        if remainder > nyquist {
            return Err(ParameterError::new(
                "frequency",
                "must be within half the sample rate",
            ));
        }
        // Long division by hand: a 128-bit divide would link a kilobyte of library code into firmware.
        let mut quotient = 0_u64;
        let mut bit = 0;
        while bit < 64 {
            quotient <<= 1;
            if remainder >= nyquist {
                remainder -= nyquist;
                quotient |= 1;
            }
            remainder <<= 1;
            bit += 1;
        }
        let step = (quotient + (remainder >= nyquist) as u64) as i64;
        Ok(Self(if frequency.to_nanohertz() < 0 {
            step.wrapping_neg()
        } else {
            step
        }))
    }

    /// `bits` / 2⁶⁴ of a turn a sample.
    pub const fn from_bits(bits: i64) -> Self {
        Self(bits)
    }

    /// The step in units of 2⁻⁶⁴ turn.
    pub const fn to_bits(self) -> i64 {
        self.0
    }

    /// The nearest frequency at `rate`. Half a turn reads as the negative one.
    pub const fn to_frequency(self, rate: SampleRate) -> Frequency {
        let scaled = self.0 as i128 * rate.nyquist().to_nanohertz() as i128;
        Frequency::nanohertz(((scaled + (1 << 62)) >> 63) as i64)
    }
}

/// A phase that advances by a fixed step, kept to 64 bits so that it never drifts.
///
/// # Examples
///
/// ```
/// use volder_dsp::{Frequency, Phase, PhaseAccumulator, PhaseStep, SampleRate};
///
/// let step = PhaseStep::new(Frequency::khz(12), SampleRate::khz(48))?;
/// let mut accumulator = PhaseAccumulator::new(Phase::ZERO, step);
/// assert_eq!(accumulator.next_phase(), Phase::ZERO);
/// assert_eq!(accumulator.next_phase(), Phase::QUARTER);
/// # Ok::<(), volder_dsp::ParameterError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
// The assembly loops read its fields.
#[repr(C)]
pub struct PhaseAccumulator {
    /// Half a unit of `Phase` ahead, so that taking the top word rounds to nearest.
    pub(crate) position: u64,
    pub(crate) step: u64,
}

impl PhaseAccumulator {
    /// Starts at `phase`.
    pub const fn new(phase: Phase, step: PhaseStep) -> Self {
        Self {
            position: (phase.to_bits() as u64) << 32 | 1 << 31,
            step: step.0 as u64,
        }
    }

    /// The phase of the next sample.
    #[inline]
    pub const fn phase(&self) -> Phase {
        Phase::from_bits((self.position >> 32) as u32)
    }

    /// Jumps to `phase`.
    #[inline]
    pub const fn set_phase(&mut self, phase: Phase) {
        *self = Self::new(phase, self.step());
    }

    /// The step.
    #[inline]
    pub const fn step(&self) -> PhaseStep {
        PhaseStep(self.step as i64)
    }

    /// Changes the step. The phase stays continuous.
    #[inline]
    pub const fn set_step(&mut self, step: PhaseStep) {
        self.step = step.0 as u64;
    }

    /// Returns the phase, then advances by one step.
    #[inline]
    pub const fn next_phase(&mut self) -> Phase {
        let phase = self.phase();
        self.position = self.position.wrapping_add(self.step);
        phase
    }

    /// Advances by `samples` steps.
    #[inline]
    pub const fn skip(&mut self, samples: u64) {
        self.position = self.position.wrapping_add(self.step.wrapping_mul(samples));
    }
}
