//! A phase that counts its turns.

use core::ops::Sub;

use crate::{Block, OneToOne, Phase, Progress};

/// An angle of any number of turns, in units of 2⁻³² turn.
///
/// It wraps only after 2³¹ turns either way, and a difference is right even across that.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct UnwrappedPhase(i64);

impl UnwrappedPhase {
    /// The angle in units of 2⁻³² turn.
    pub const fn to_bits(self) -> i64 {
        self.0
    }

    /// The whole turns, rounded down.
    pub const fn turns(self) -> i32 {
        (self.0 >> 32) as i32
    }

    /// What is left beyond the whole turns.
    pub const fn phase(self) -> Phase {
        Phase::from_bits(self.0 as u32)
    }

    /// The angle in degrees.
    pub const fn to_degrees_f64(self) -> f64 {
        self.0 as f64 * (360.0 / (1_u64 << 32) as f64)
    }

    /// The angle in radians.
    pub const fn to_radians_f64(self) -> f64 {
        self.to_degrees_f64().to_radians()
    }
}

impl Sub for UnwrappedPhase {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        Self(self.0.wrapping_sub(other.0))
    }
}

#[cfg(feature = "std")]
impl crate::laws::Probe for UnwrappedPhase {
    fn from_levels(level: &mut dyn FnMut(usize) -> f64) -> Self {
        Self((level(0) * i64::MAX as f64) as i64)
    }

    fn amplitudes(self, _: &mut dyn FnMut(f64)) {}
}

/// Follows a phase through whole turns, taking the shorter way from each sample to the next.
///
/// It starts from 0. A step of exactly half a turn counts as clockwise.
///
/// # Scaling
///
/// Exact.
///
/// # Examples
///
/// ```
/// use volder_blocks::loops::PhaseUnwrapper;
/// use volder_blocks::prelude::*;
///
/// let mut unwrapper = PhaseUnwrapper::new();
/// let angles = [90, 180, -90, 0, 90].map(|degrees| unwrapper.process_sample(Phase::degrees(degrees)));
/// assert_eq!(angles[4].to_degrees_f64(), 450.0);
/// ```
#[derive(Clone, Debug, Default)]
pub struct PhaseUnwrapper {
    total: UnwrappedPhase,
}

impl PhaseUnwrapper {
    /// The unwrapper.
    pub const fn new() -> Self {
        Self {
            total: UnwrappedPhase(0),
        }
    }
}

impl Block for PhaseUnwrapper {
    type In = Phase;
    type Out = UnwrappedPhase;

    fn process(&mut self, input: &[Phase], output: &mut [UnwrappedPhase]) -> Progress {
        Progress::map(input, output, |phase| self.process_sample(phase))
    }

    fn reset(&mut self) {
        *self = Self::new();
    }
}

impl OneToOne for PhaseUnwrapper {
    #[inline]
    fn process_sample(&mut self, input: Phase) -> UnwrappedPhase {
        let step = (input - self.total.phase()).to_bits() as i32;
        self.total.0 = self.total.0.wrapping_add(step.into());
        self.total
    }
}
