//! How the laws make and read samples of any type.

use core::fmt::Debug;

use crate::mixing::Demodulated;
use crate::{Complex, Phase, Polar, Sample};

/// A sample type that the laws can feed to a block or read from it.
///
/// Implement it for a type of your own to check a block that takes or gives that type.
pub trait Probe: Copy + Debug + Default + PartialEq {
    /// Makes a sample from `level(channel)` for each channel, where ±1 is full scale.
    fn from_levels(level: &mut dyn FnMut(usize) -> f64) -> Self;

    /// Reports each channel that is an amplitude, where ±1 is full scale. Angles are left out,
    /// because they are meant to wrap.
    fn amplitudes(self, report: &mut dyn FnMut(f64));
}

fn full_scale<S: Sample>() -> f64 {
    -f64::from(S::MIN.to_i32())
}

macro_rules! probe_for_samples {
    ($($sample:ty),*) => {$(
        impl Probe for $sample {
            fn from_levels(level: &mut dyn FnMut(usize) -> f64) -> Self {
                (level(0) * full_scale::<Self>()).round() as Self
            }

            fn amplitudes(self, report: &mut dyn FnMut(f64)) {
                report(f64::from(self) / full_scale::<Self>());
            }
        }
    )*};
}

probe_for_samples!(i16, i32);

/// A DAC's code. Its range is the DAC's own, so it reports no amplitude.
impl Probe for u16 {
    fn from_levels(level: &mut dyn FnMut(usize) -> f64) -> Self {
        i16::from_levels(level).cast_unsigned() ^ 0x8000
    }

    fn amplitudes(self, _: &mut dyn FnMut(f64)) {}
}

impl<T: Probe> Probe for [T; 2] {
    fn from_levels(level: &mut dyn FnMut(usize) -> f64) -> Self {
        [0, 1].map(|side| T::from_levels(&mut |channel| level(side + channel)))
    }

    fn amplitudes(self, report: &mut dyn FnMut(f64)) {
        for side in self {
            side.amplitudes(report);
        }
    }
}

impl<S: Sample + Probe> Probe for Complex<S> {
    fn from_levels(level: &mut dyn FnMut(usize) -> f64) -> Self {
        Self::new(S::from_levels(level), S::from_levels(&mut |_| level(1)))
    }

    fn amplitudes(self, report: &mut dyn FnMut(f64)) {
        [self.re, self.im].amplitudes(report);
    }
}

impl Probe for Phase {
    fn from_levels(level: &mut dyn FnMut(usize) -> f64) -> Self {
        Self::degrees_f64(level(0) * 180.0)
    }

    fn amplitudes(self, _: &mut dyn FnMut(f64)) {}
}

impl<S: Sample> Probe for Polar<S> {
    fn from_levels(level: &mut dyn FnMut(usize) -> f64) -> Self {
        let magnitude = (level(0).abs() * 2.0 * full_scale::<S>()) as u32;
        Self::new(
            S::saturate_magnitude(magnitude),
            Phase::from_levels(&mut |_| level(1)),
        )
    }

    fn amplitudes(self, report: &mut dyn FnMut(f64)) {
        report(f64::from(self.magnitude.into()) / full_scale::<S>());
    }
}

impl<S: Sample> Probe for Demodulated<S> {
    fn from_levels(level: &mut dyn FnMut(usize) -> f64) -> Self {
        let Polar { magnitude, phase } = Polar::<S>::from_levels(level);
        Self {
            magnitude,
            phase,
            frequency: Phase::from_levels(&mut |_| level(2)),
        }
    }

    fn amplitudes(self, report: &mut dyn FnMut(f64)) {
        Polar::<S>::new(self.magnitude, self.phase).amplitudes(report);
    }
}
