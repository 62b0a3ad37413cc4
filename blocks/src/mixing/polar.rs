//! The polar converter, both ways.

use core::marker::PhantomData;

use crate::flow::SCRATCH;
use crate::{Block, Complex, Engine, Hybrid, OneToOne, Phase, Polar, Progress, Sample, Signal};

/// Takes IQ samples to magnitude and phase.
///
/// # Scaling
///
/// The magnitude is unsigned and cannot overflow. It is within 1 LSB in Q15 and 4 LSB in Q31. The
/// phase is within 2⁻¹⁶ turn in Q15 and 2⁻³⁰ turn in Q31, however small the vector.
///
/// # Examples
///
/// ```
/// use volder_blocks::mixing::ToPolar;
/// use volder_blocks::prelude::*;
///
/// let corner = ToPolar::new().process_sample(Complex::new(i16::MIN, i16::MIN));
/// assert_eq!(corner.magnitude, 46341); // √2
/// assert_eq!(corner.phase.to_degrees_f64().round(), -135.0);
/// ```
#[derive(Clone, Debug, Default)]
pub struct ToPolar<S, E = Hybrid> {
    engine: E,
    sample: PhantomData<S>,
}

/// Takes magnitude and phase to IQ samples.
///
/// # Scaling
///
/// Within 2 LSB in Q15 and 8 LSB in Q31 for a magnitude up to √2. I and Q saturate.
///
/// # Examples
///
/// ```
/// use volder_blocks::mixing::FromPolar;
/// use volder_blocks::prelude::*;
///
/// let iq: Complex<i16> = FromPolar::new().process_sample(Polar::new(1000, Phase::degrees(60)));
/// assert_eq!(iq, Complex::new(500, 866));
/// ```
#[derive(Clone, Debug, Default)]
pub struct FromPolar<S, E = Hybrid> {
    engine: E,
    sample: PhantomData<S>,
}

macro_rules! holds_only_an_engine {
    ($block:ident) => {
        impl<S: Sample> $block<S> {
            /// The converter.
            pub const fn new() -> Self {
                Self {
                    engine: Hybrid,
                    sample: PhantomData,
                }
            }

            /// Runs on another engine.
            pub const fn with_engine<E: Engine<S>>(self, engine: E) -> $block<S, E> {
                $block {
                    engine,
                    sample: PhantomData,
                }
            }
        }
    };
}

holds_only_an_engine!(ToPolar);
holds_only_an_engine!(FromPolar);

impl<S: Sample, E: Engine<S>> ToPolar<S, E> {
    /// The phases alone, which is less work.
    pub(crate) fn phases(&mut self, input: &[Complex<S>], output: &mut [crate::Phase]) {
        self.engine.phase_slice(input, output);
    }
}

impl<S: Sample, E: Engine<S>> Block for ToPolar<S, E> {
    type In = Complex<S>;
    type Out = Polar<S>;

    #[inline]
    fn process(&mut self, input: &[Complex<S>], output: &mut [Polar<S>]) -> Progress {
        self.engine.vector_slice(input, output);
        Progress::shorter_of(input, output)
    }

    fn reset(&mut self) {}
}

impl<S: Sample, E: Engine<S>> OneToOne for ToPolar<S, E> {
    #[inline]
    fn process_sample(&mut self, input: Complex<S>) -> Polar<S> {
        self.engine.vector(input)
    }
}

/// Scales a phasor by a magnitude, which may exceed 1 and so cannot be rotated as a sample.
#[inline]
fn stretch<S: Sample>(phasor: Complex<S>, magnitude: S::Magnitude) -> Complex<S> {
    let magnitude: u32 = magnitude.into();
    phasor.map_channels(|_, part| {
        let halves = (i64::from(part.to_i32()) * i64::from(magnitude)) >> (S::BITS - 2);
        S::saturate_i64((halves + 1) >> 1)
    })
}

impl<S: Sample, E: Engine<S>> Block for FromPolar<S, E> {
    type In = Polar<S>;
    type Out = Complex<S>;

    fn process(&mut self, input: &[Polar<S>], output: &mut [Complex<S>]) -> Progress {
        let progress = Progress::shorter_of(input, output);
        let mut phases = [Phase::ZERO; SCRATCH];
        for (input, output) in input.chunks(SCRATCH).zip(output.chunks_mut(SCRATCH)) {
            Progress::map(input, &mut phases, |polar| polar.phase);
            self.engine.phasor_slice(&phases[..input.len()], output);
            for (polar, iq) in input.iter().zip(output) {
                *iq = stretch(*iq, polar.magnitude);
            }
        }
        progress
    }

    fn reset(&mut self) {}
}

impl<S: Sample, E: Engine<S>> OneToOne for FromPolar<S, E> {
    #[inline]
    fn process_sample(&mut self, input: Polar<S>) -> Complex<S> {
        stretch(self.engine.phasor(input.phase), input.magnitude)
    }
}
