//! Mixers with a real signal on one side.

use core::marker::PhantomData;

use super::Mixer;
use crate::flow::in_two_passes;
use crate::oscillators::tuning_methods;
use crate::{
    Block, Complex, Engine, Frequency, Hybrid, OneToOne, ParameterError, Progress, Sample,
    SampleRate, const_try,
};

/// Shifts a real signal in frequency, which makes it complex: the front of a receiver on one ADC.
///
/// Both the positive and the negative frequencies move, so a low-pass filter usually follows.
///
/// # Scaling
///
/// A real tone of amplitude A becomes two complex tones of A/2. Errors are those of [`Mixer`].
///
/// # Examples
///
/// ```
/// use volder_blocks::mixing::RealToIq;
/// use volder_blocks::prelude::*;
///
/// let mut mixer = RealToIq::new(Frequency::khz(-12), SampleRate::khz(48))?;
/// assert_eq!(mixer.process_sample(1000_i16), Complex::new(1000, 0));
/// assert_eq!(mixer.process_sample(1000), Complex::new(0, -1000));
/// # Ok::<(), ParameterError>(())
/// ```
#[derive(Clone, Debug)]
pub struct RealToIq<S, E = Hybrid> {
    mixer: Mixer<S, E>,
}

/// Shifts a complex signal in frequency and keeps the real part: the end of a transmitter on one DAC.
///
/// # Scaling
///
/// A complex tone of amplitude A becomes a real tone of A. Errors are those of [`Mixer`].
///
/// # Examples
///
/// ```
/// use volder_blocks::mixing::IqToReal;
/// use volder_blocks::prelude::*;
///
/// let mut carrier = [0; 4];
/// IqToReal::new(Frequency::khz(12), SampleRate::khz(48))?.process(&[Complex::new(1000_i16, 0); 4], &mut carrier);
/// assert_eq!(carrier, [1000, 0, -1000, 0]);
/// # Ok::<(), ParameterError>(())
/// ```
#[derive(Clone, Debug)]
pub struct IqToReal<S, E = Hybrid> {
    mixer: Mixer<S, E>,
}

macro_rules! wraps_a_mixer {
    ($block:ident) => {
        impl<S: Sample> $block<S> {
            /// A mixer that shifts by `frequency`, from phase 0.
            ///
            /// # Errors
            ///
            /// The rate is out of range, or the frequency is beyond half of it.
            pub const fn new(
                frequency: Frequency,
                rate: SampleRate,
            ) -> Result<Self, ParameterError> {
                Ok(Self {
                    mixer: const_try!(Mixer::new(frequency, rate)),
                })
            }

            /// Runs on another engine.
            pub const fn with_engine<E: Engine<S>>(self, engine: E) -> $block<S, E> {
                $block {
                    mixer: self.mixer.with_engine(engine),
                }
            }
        }

        impl<S, E> $block<S, E> {
            tuning_methods!(mixer.tuning);
        }
    };
}

wraps_a_mixer!(RealToIq);
wraps_a_mixer!(IqToReal);

impl<S: Sample, E: Engine<S>> Block for RealToIq<S, E> {
    type In = S;
    type Out = Complex<S>;

    fn process(&mut self, input: &[S], output: &mut [Complex<S>]) -> Progress {
        in_two_passes(
            input,
            output,
            |real, iq| _ = Progress::map(real, iq, |re| Complex::new(re, S::ZERO)),
            |iq, output| _ = self.mixer.process(iq, output),
        )
    }

    fn reset(&mut self) {
        self.mixer.reset();
    }
}

impl<S: Sample, E: Engine<S>> OneToOne for RealToIq<S, E> {
    #[inline]
    fn process_sample(&mut self, input: S) -> Complex<S> {
        self.mixer.process_sample(Complex::new(input, S::ZERO))
    }
}

impl<S: Sample, E: Engine<S>> Block for IqToReal<S, E> {
    type In = Complex<S>;
    type Out = S;

    fn process(&mut self, input: &[Complex<S>], output: &mut [S]) -> Progress {
        in_two_passes(
            input,
            output,
            |input, iq| _ = self.mixer.process(input, iq),
            |iq, real| _ = RealPart::new().process(iq, real),
        )
    }

    fn reset(&mut self) {
        self.mixer.reset();
    }
}

impl<S: Sample, E: Engine<S>> OneToOne for IqToReal<S, E> {
    #[inline]
    fn process_sample(&mut self, input: Complex<S>) -> S {
        self.mixer.process_sample(input).re
    }
}

/// Keeps the real part of a complex signal.
///
/// # Scaling
///
/// Exact.
///
/// # Examples
///
/// ```
/// use volder_blocks::mixing::RealPart;
/// use volder_blocks::prelude::*;
///
/// assert_eq!(RealPart::new().process_sample(Complex::new(3_i16, 4)), 3);
/// ```
#[derive(Clone, Debug, Default)]
pub struct RealPart<S>(PhantomData<S>);

impl<S: Sample> RealPart<S> {
    /// The block.
    pub const fn new() -> Self {
        Self(PhantomData)
    }
}

impl<S: Sample> Block for RealPart<S> {
    type In = Complex<S>;
    type Out = S;

    #[inline]
    fn process(&mut self, input: &[Complex<S>], output: &mut [S]) -> Progress {
        Progress::map(input, output, |iq| iq.re)
    }

    fn reset(&mut self) {}
}

impl<S: Sample> OneToOne for RealPart<S> {}
