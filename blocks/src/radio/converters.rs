//! Digital down- and up-converters that plan their own stages.

use core::fmt;

use super::tuner::{Direction, HEADROOM, MAKE_UP, Scratch, Tuner, amplify, tuner_methods};
use crate::filters::{Band, Converter, PLANNED_CAPACITY, Rate, check_rates, half_width, take};
use crate::flow::BATCH;
use crate::{
    Block, Complex, Delay, Engine, Fraction, Frequency, Gain, Hybrid, ParameterError, Phase,
    Progress, Sample, SampleRate,
};

/// Moves one channel of an IQ signal to DC, filters it, and changes the rate.
///
/// Short filters halve the rate first, so the sharp one runs at the lowest. Any two rates will do.
/// The delay is a whole number of output samples. `N` is the [capacity](crate::filters#capacity).
///
/// # Scaling
///
/// Unity gain across the bandwidth. From one and a half times that width on, or from where
/// something would alias into it, signals are 70 dB down in Q15 and 125 dB in Q31. There is
/// headroom inside for clipped input, which costs Q15 about 1 bit of noise.
///
/// # Examples
///
/// ```
/// use volder_blocks::oscillators::IqNco;
/// use volder_blocks::prelude::*;
/// use volder_blocks::radio::DownConverter;
///
/// let (station, rate) = (Frequency::khz(300), SampleRate::khz(2048));
/// let carrier = IqNco::<i16>::new(station, rate)?.with_amplitude(Gain::ratio(3000, 32768));
/// let converter = DownConverter::new(station, Frequency::khz(10), rate, SampleRate::hz(44_100))?;
/// assert_eq!(carrier.then(converter).samples().nth(500), Some(Complex::new(3000, 0)));
/// # Ok::<(), ParameterError>(())
/// ```
#[derive(Clone)]
pub struct DownConverter<S: Sample, E = Hybrid, const N: usize = PLANNED_CAPACITY> {
    tuner: Tuner,
    engine: E,
    scratch: Scratch<S>,
    filters: Converter<Complex<S>, N>,
}

/// Filters a baseband signal, changes its rate, and moves it from DC: the mirror of [`DownConverter`].
///
/// # Scaling
///
/// The response is that of [`DownConverter`]. An input whose magnitude exceeds 1 can saturate.
///
/// # Examples
///
/// ```
/// use volder_blocks::prelude::*;
/// use volder_blocks::radio::UpConverter;
///
/// let mut converter = UpConverter::new(Frequency::khz(12), None, SampleRate::khz(8), SampleRate::khz(48))?;
/// let delay = (converter.delay().samples() * converter.ratio()).round() as usize;
/// let output = converter.process_to_vec(&[Complex::new(1000_i16, 0); 400]);
/// assert_eq!(output[delay + 1000..][..2], [Complex::new(1000, 0), Complex::new(0, 1000)]);
/// # Ok::<(), ParameterError>(())
/// ```
#[derive(Clone)]
pub struct UpConverter<S: Sample, E = Hybrid, const N: usize = PLANNED_CAPACITY> {
    tuner: Tuner,
    engine: E,
    scratch: Scratch<S>,
    filters: Converter<Complex<S>, N>,
}

/// The band to keep, or `None` if there is nothing to do.
fn band(
    bandwidth: Option<Frequency>,
    input: SampleRate,
    output: SampleRate,
) -> Result<Option<Band>, ParameterError> {
    check_rates(input, output)?;
    let lower = Rate::new(input.min(output)).nanohertz();
    let widest = Band::widest(lower);
    let pass = bandwidth
        .map(|width| half_width(width, input.min(output)))
        .transpose()?;
    Ok(match pass {
        Some(pass) if pass <= widest.pass => Some(
            Band {
                pass,
                stop: pass + pass / 2,
            }
            .within(lower),
        ),
        _ => (input != output).then_some(widest),
    })
}

macro_rules! converter {
    ($block:ident, $direction:expr) => {
        impl<S: Sample> $block<S> {
            /// A converter for the channel at `tune`, from the rate `input` to the rate `output`.
            ///
            /// `bandwidth` is the whole width of the flat passband. `None` keeps all that the lower
            /// rate holds, which is 90% of it; between equal rates it leaves out the filter.
            ///
            /// # Errors
            ///
            /// A rate or their ratio is out of range, the tuning is beyond half the rate that it
            /// applies to, the bandwidth is above the lower rate, or the capacity is too small.
            pub fn new(
                tune: Frequency,
                bandwidth: impl Into<Option<Frequency>>,
                input: SampleRate,
                output: SampleRate,
            ) -> Result<Self, ParameterError> {
                Self::sized(tune, bandwidth, input, output)
            }
        }

        impl<S: Sample, const N: usize> $block<S, Hybrid, N> {
            /// [`new`](Self::new), with the capacity that the type names.
            ///
            /// # Errors
            ///
            /// As for `new`.
            pub fn sized(
                tune: Frequency,
                bandwidth: impl Into<Option<Frequency>>,
                input: SampleRate,
                output: SampleRate,
            ) -> Result<Self, ParameterError> {
                let band = band(bandwidth.into(), input, output)?;
                let rate = if $direction == Direction::ToBaseband {
                    input
                } else {
                    output
                };
                let converter = Self {
                    tuner: Tuner::new($direction, tune, Frequency::ZERO, rate)?,
                    engine: Hybrid,
                    scratch: [Complex::default(); BATCH],
                    filters: Converter::new(band, input, output, false)?,
                };
                Ok(converter.with_phase(Phase::ZERO))
            }

            /// Runs on another engine.
            pub fn with_engine<E: Engine<S>>(self, engine: E) -> $block<S, E, N> {
                $block {
                    tuner: self.tuner,
                    engine,
                    scratch: self.scratch,
                    filters: self.filters,
                }
            }
        }

        impl<S: Sample, E, const N: usize> $block<S, E, N> {
            tuner_methods!(tuner);

            /// Turns the signal anticlockwise by `phase` at its first sample, now and after each reset.
            #[must_use]
            pub fn with_phase(mut self, phase: Phase) -> Self {
                let lag = if $direction == Direction::ToBaseband {
                    0
                } else {
                    self.filters.timing.lag
                };
                self.tuner.start_at(phase, lag);
                self
            }
        }

        impl<S: Sample, E: Engine<S>, const N: usize> Block for $block<S, E, N> {
            type In = Complex<S>;
            type Out = Complex<S>;

            fn process(&mut self, input: &[Complex<S>], output: &mut [Complex<S>]) -> Progress {
                let mut rest = input;
                let produced = self.run(&mut rest, output);
                Progress {
                    consumed: input.len() - rest.len(),
                    produced,
                }
            }

            fn reset(&mut self) {
                self.tuner.reset();
                self.filters.reset();
            }

            fn ratio(&self) -> Fraction {
                self.filters.timing.ratio
            }

            fn delay(&self) -> Delay {
                self.filters.timing.delay()
            }
        }

        impl<S: Sample, E, const N: usize> fmt::Debug for $block<S, E, N> {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.debug_struct(stringify!($block))
                    .field("tuner", &self.tuner)
                    .field("filters", &self.filters)
                    .finish_non_exhaustive()
            }
        }
    };
}

converter!(DownConverter, Direction::ToBaseband);
converter!(UpConverter, Direction::FromBaseband);

impl<S: Sample, E: Engine<S>, const N: usize> DownConverter<S, E, N> {
    fn run(&mut self, input: &mut &[Complex<S>], output: &mut [Complex<S>]) -> usize {
        // With no filter between them, the two gains would only add noise.
        let [before, after] = if self.filters.timing.lag == 0 {
            [Gain::UNITY; 2]
        } else {
            [HEADROOM, MAKE_UP]
        };
        let produced = self.filters.pull(output, &mut |room| {
            self.tuner
                .shift_slice(&mut self.engine, before, &mut self.scratch, room, input)
        });
        amplify(after, &mut output[..produced]);
        produced
    }
}

impl<S: Sample, E: Engine<S>, const N: usize> UpConverter<S, E, N> {
    fn run(&mut self, input: &mut &[Complex<S>], output: &mut [Complex<S>]) -> usize {
        self.tuner.shift(
            &mut self.engine,
            Gain::UNITY,
            &mut self.scratch,
            output,
            &mut |run| self.filters.pull(run, &mut |room| take(input, room)),
        )
    }
}
