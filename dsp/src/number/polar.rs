//! A vector as magnitude and phase.

use super::{Phase, Sample};

/// A vector as magnitude and phase.
///
/// The magnitude is unsigned and on the scale of `S`, so the corner (−1, −1) reads √2.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
// The SIMD kernels store this as two 32-bit words.
#[repr(C)]
pub struct Polar<S: Sample> {
    /// The length, where 2¹⁵ (Q15) or 2³¹ (Q31) is 1.
    pub magnitude: S::Magnitude,
    /// The angle from the positive real axis. That of the zero vector is 0.
    pub phase: Phase,
}

impl<S: Sample> Polar<S> {
    /// The vector of this length and angle.
    pub const fn new(magnitude: S::Magnitude, phase: Phase) -> Self {
        Self { magnitude, phase }
    }

    /// The magnitude as a sample, which saturates at 1.
    #[inline]
    pub fn envelope(self) -> S {
        let magnitude: u32 = self.magnitude.into();
        S::saturate(magnitude.min(i32::MAX as u32) as i32)
    }
}

#[cfg(feature = "defmt")]
impl<S: Sample> defmt::Format for Polar<S> {
    fn format(&self, f: defmt::Formatter<'_>) {
        let magnitude: u32 = self.magnitude.into();
        defmt::write!(
            f,
            "Polar {{ magnitude: {}, phase: {} }}",
            magnitude,
            self.phase
        );
    }
}
