//! A change of rate by any ratio.

use core::fmt;

use super::{Band, Cascade, Planner, Rate, Timing, check_rates, smaller, spare, take};
use crate::{
    Block, Delay, Fraction, ParameterError, Progress, Sample, SampleRate, Signal, const_try,
};

/// Enough for a ratio of 100,000. A host has room for any narrow band as well.
pub(crate) const STAGES: usize = if cfg!(feature = "std") { 48 } else { 20 };

/// The default capacity of a block that plans its own stages.
pub(crate) const PLANNED_CAPACITY: usize = if cfg!(feature = "std") { 16384 } else { 1024 };

/// The stopbands of a change of rate, in decibels. Q15 taps cannot be rounded to much more.
pub(crate) const fn attenuation<S: Sample>() -> u32 {
    if S::BITS == 16 { 80 } else { 130 }
}

/// Planned filters with the memory that they run in.
#[derive(Clone)]
pub(crate) struct Converter<T: Signal, const N: usize> {
    cascade: Cascade<STAGES>,
    pub(crate) timing: Timing,
    memory: [T::Sample; N],
}

impl<T: Signal, const N: usize> Converter<T, N> {
    /// Keeps `band`, or passes everything unchanged. The rates must have been checked.
    pub(crate) const fn new(
        band: Option<Band>,
        input: SampleRate,
        output: SampleRate,
        clocked: bool,
    ) -> Result<Self, ParameterError> {
        let (mut planner, mut cascade) = (
            Planner::new(input, attenuation::<T::Sample>()),
            Cascade::EMPTY,
        );
        if let Some(band) = band {
            const_try!(planner.convert(&mut cascade, band, Rate::new(output), clocked));
        }
        const_try!(spare(cascade.needed(T::CHANNELS), N));
        // Designing the taps where they will stay spares a small stack a copy of the memory.
        let mut made = Ok(Self {
            cascade,
            timing: planner.timing(input, output),
            memory: [T::Sample::ZERO; N],
        });
        if let Ok(Self {
            cascade, memory, ..
        }) = &mut made
        {
            cascade.build::<T>(memory, attenuation::<T::Sample>());
        }
        made
    }

    pub(crate) fn pull(&mut self, output: &mut [T], supply: super::Supply<'_, T>) -> usize {
        self.cascade.pull(&mut self.memory, output, supply)
    }

    pub(crate) fn reset(&mut self) {
        self.cascade.reset::<T>(&mut self.memory);
    }
}

impl<T: Signal, const N: usize> fmt::Debug for Converter<T, N> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.cascade.fmt(f)
    }
}

/// Changes the sample rate by any ratio up to 100,000, either way.
///
/// The ratio is exact, so the output never drifts against the input. The delay is a whole number
/// of output samples. Between equal rates [`new`](Self::new) gives a plain copy.
///
/// `N` is the [capacity](super#capacity). Without `std` the default holds Q15 mono at any ratio
/// up to 30.
///
/// # Scaling
///
/// Unity gain, within 0.01 dB, up to 45% of the lower rate. From 50% on, aliases and images are
/// 70 dB down in Q15 and 125 dB in Q31. At some ratios Q15 has narrow peaks up to 3 dB higher, just
/// above 50%. A signal that overshoots full scale between its samples saturates.
///
/// # Examples
///
/// ```
/// use volder_blocks::filters::Resampler;
/// use volder_blocks::prelude::*;
///
/// let mut resampler = Resampler::new(SampleRate::hz(44_100), SampleRate::hz(48_000))?;
/// let output = resampler.process_to_vec(&[1000_i16; 44_100]);
/// assert_eq!((output.len(), output[500]), (48_000, 1000));
/// # Ok::<(), ParameterError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Resampler<T: Signal, const N: usize = PLANNED_CAPACITY>(Converter<T, N>);

/// A [`Resampler`] whose ratio can be trimmed while it runs, to join two clocks that drift apart.
///
/// [`Block::ratio`] and [`Block::delay`] report the untrimmed values.
///
/// # Scaling
///
/// As for [`Resampler`]. It filters between equal rates too.
///
/// # Examples
///
/// ```
/// use volder_blocks::filters::DriftResampler;
/// use volder_blocks::prelude::*;
///
/// let mut resampler = DriftResampler::new(SampleRate::khz(48), SampleRate::khz(48))?;
/// resampler.set_drift_ppb(500_000); // the output's clock is 500 ppm fast
/// assert_eq!(resampler.process_to_vec(&[0_i16; 10_000]).len(), 10_005);
/// # Ok::<(), ParameterError>(())
/// ```
#[derive(Clone, Debug)]
pub struct DriftResampler<T: Signal, const N: usize = PLANNED_CAPACITY>(Converter<T, N>);

impl<T: Signal, const N: usize> DriftResampler<T, N> {
    /// Makes `ppb` parts in 10⁹ more output of the same input from now on, without a click. It is
    /// limited to 1% either way.
    pub const fn set_drift_ppb(&mut self, ppb: i32) {
        self.0.cascade.clock.set_trim(ppb);
    }
}

macro_rules! resampler {
    ($block:ident, $clocked:literal) => {
        impl<T: Signal> $block<T> {
            /// A resampler from the rate `input` to the rate `output`.
            ///
            /// # Errors
            ///
            /// A rate is out of range, the ratio is above 100,000, or the capacity is too small.
            pub const fn new(
                input: SampleRate,
                output: SampleRate,
            ) -> Result<Self, ParameterError> {
                Self::sized(input, output)
            }
        }

        impl<T: Signal, const N: usize> $block<T, N> {
            /// [`new`](Self::new), with the capacity that the type names.
            ///
            /// # Errors
            ///
            /// As for `new`.
            pub const fn sized(
                input: SampleRate,
                output: SampleRate,
            ) -> Result<Self, ParameterError> {
                const_try!(check_rates(input, output));
                let (from, to) = (Rate::new(input).nanohertz(), Rate::new(output).nanohertz());
                let band = if $clocked || from != to {
                    Some(Band::widest(smaller(from, to)))
                } else {
                    None
                };
                Ok(Self(const_try!(Converter::new(
                    band, input, output, $clocked
                ))))
            }
        }

        impl<T: Signal, const N: usize> Block for $block<T, N> {
            type In = T;
            type Out = T;

            fn process(&mut self, input: &[T], output: &mut [T]) -> Progress {
                let mut rest = input;
                let produced = self.0.pull(output, &mut |room| take(&mut rest, room));
                Progress {
                    consumed: input.len() - rest.len(),
                    produced,
                }
            }

            fn reset(&mut self) {
                self.0.reset();
            }

            fn ratio(&self) -> Fraction {
                self.0.timing.ratio
            }

            fn delay(&self) -> Delay {
                self.0.timing.delay()
            }
        }
    };
}

resampler!(Resampler, false);
resampler!(DriftResampler, true);
