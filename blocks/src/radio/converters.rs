//! Digital down- and up-converters that plan their own stages.

use core::fmt;

use super::front_end::{FrontEnd, HEADROOM, MAKE_UP};
use super::tuner::{Direction, Scratch, Tuner, amplify, tuner_methods};
use crate::filters::{
    Band, Cascade, Converter, PLANNED_CAPACITY, Planner, Rate, STAGES, Timing, attenuation,
    check_rates, half_width, take,
};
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
/// Unity gain across the bandwidth. From one and a half times that width on, or from half the
/// lower rate if that is nearer, signals are 70 dB down in Q15 and 125 dB in Q31. There is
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
    engine: E,
    stages: Down<S, N>,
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
    engine: E,
    stages: Up<S, N>,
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
    if bandwidth.is_some_and(|width| width.to_nanohertz() > lower as i64) {
        return Err(ParameterError::new(
            "bandwidth",
            "must be no more than the lower of the input and output rates",
        ));
    }
    let pass = bandwidth
        .map(|width| half_width(width, input.min(output)))
        .transpose()?;
    Ok(match pass {
        Some(pass) if pass <= widest.pass => Some(Band {
            pass,
            stop: widest.stop.min(pass + pass / 2),
        }),
        _ => (input != output).then_some(widest),
    })
}

macro_rules! converter {
    ($block:ident, $stages:ident) => {
        impl<S: Sample> $block<S> {
            /// A converter for the channel at `tune`, from the rate `input` to the rate `output`.
            ///
            /// `bandwidth` is the whole width of the flat passband. `None` keeps all that the lower
            /// rate holds, which is 90% of it; between equal rates it leaves out the filter. So does
            /// any width above that 90%.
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
                Ok(Self {
                    engine: Hybrid,
                    stages: $stages::new(tune, band, input, output)?,
                })
            }

            /// Runs on another engine.
            pub fn with_engine<E: Engine<S>>(self, engine: E) -> $block<S, E, N> {
                $block {
                    engine,
                    stages: self.stages,
                }
            }
        }

        impl<S: Sample, E, const N: usize> $block<S, E, N> {
            tuner_methods!(
                |block, tune| block.stages.tuner(),
                block.stages.set_frequency(tune)
            );

            /// Turns the signal anticlockwise by `phase` at its first sample, now and after each reset.
            #[must_use]
            pub fn with_phase(mut self, phase: Phase) -> Self {
                self.stages.start_at(phase);
                self
            }
        }

        impl<S: Sample, E: Engine<S>, const N: usize> Block for $block<S, E, N> {
            type In = Complex<S>;
            type Out = Complex<S>;

            fn process(&mut self, input: &[Complex<S>], output: &mut [Complex<S>]) -> Progress {
                let mut rest = input;
                let produced = self.stages.run(&mut self.engine, &mut rest, output);
                Progress {
                    consumed: input.len() - rest.len(),
                    produced,
                }
            }

            fn reset(&mut self) {
                self.stages.reset();
            }

            fn ratio(&self) -> Fraction {
                self.stages.timing().ratio
            }

            fn delay(&self) -> Delay {
                self.stages.timing().delay()
            }
        }

        impl<S: Sample, E, const N: usize> fmt::Debug for $block<S, E, N> {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.debug_struct(stringify!($block))
                    .field("tuner", self.stages.tuner())
                    .field("filters", &self.stages.filters)
                    .finish_non_exhaustive()
            }
        }
    };
}

converter!(DownConverter, Down);
converter!(UpConverter, Up);

/// All of a [`DownConverter`] but its engine.
#[derive(Clone)]
struct Down<S, const N: usize> {
    front: FrontEnd,
    filters: Cascade<STAGES>,
    timing: Timing,
    memory: [S; N],
    scratch: Scratch<S>,
}

impl<S: Sample, const N: usize> Down<S, N> {
    fn new(
        tune: Frequency,
        band: Option<Band>,
        input: SampleRate,
        output: SampleRate,
    ) -> Result<Self, ParameterError> {
        let tuner = Tuner::new(Direction::ToBaseband, tune, Frequency::ZERO, input)?;
        let (mut planner, mut filters) = (
            Planner::before_mixer(input, attenuation::<S>()),
            Cascade::EMPTY,
        );
        if let Some(band) = band {
            planner.convert(&mut filters, band, Rate::new(output), false)?;
        }
        planner.halvings.fit(filters.needed(2), N)?;
        // With no filter between them, the two gains would only add noise.
        let gain = if band.is_none() {
            Gain::UNITY
        } else {
            HEADROOM
        };
        let mut made = Self {
            front: FrontEnd::new(tuner, planner.halvings, gain),
            filters,
            timing: planner.timing(input, output),
            memory: [S::ZERO; N],
            scratch: [Complex::default(); BATCH],
        };
        let (front, filters) = made.memory.split_at_mut(made.front.size());
        made.front.build(front);
        made.filters
            .build::<Complex<S>>(filters, attenuation::<S>());
        Ok(made)
    }

    fn tuner(&self) -> &Tuner {
        &self.front.tuner
    }

    fn timing(&self) -> Timing {
        self.timing
    }

    fn set_frequency(&mut self, tune: Frequency) -> Result<(), ParameterError> {
        self.front.set_frequency(&mut self.memory, tune)
    }

    fn start_at(&mut self, phase: Phase) {
        self.front.start_at(phase);
    }

    fn reset(&mut self) {
        let (front, filters) = self.memory.split_at_mut(self.front.size());
        self.front.reset(front);
        self.filters.reset::<Complex<S>>(filters);
    }

    fn run(
        &mut self,
        engine: &mut impl Engine<S>,
        input: &mut &[Complex<S>],
        output: &mut [Complex<S>],
    ) -> usize {
        let (front, filters) = self.memory.split_at_mut(self.front.size());
        let produced = self.filters.pull(filters, output, &mut |room| {
            self.front
                .run(engine, front, &mut self.scratch, input, room)
        });
        if self.front.gain == HEADROOM {
            amplify(MAKE_UP, &mut output[..produced]);
        }
        produced
    }
}

/// All of an [`UpConverter`] but its engine.
#[derive(Clone)]
struct Up<S: Sample, const N: usize> {
    tuner: Tuner,
    filters: Converter<Complex<S>, N>,
    scratch: Scratch<S>,
}

impl<S: Sample, const N: usize> Up<S, N> {
    fn new(
        tune: Frequency,
        band: Option<Band>,
        input: SampleRate,
        output: SampleRate,
    ) -> Result<Self, ParameterError> {
        let mut made = Self {
            tuner: Tuner::new(Direction::FromBaseband, tune, Frequency::ZERO, output)?,
            filters: Converter::new(band, input, output, false)?,
            scratch: [Complex::default(); BATCH],
        };
        made.start_at(Phase::ZERO);
        Ok(made)
    }

    fn tuner(&self) -> &Tuner {
        &self.tuner
    }

    fn timing(&self) -> Timing {
        self.filters.timing
    }

    fn set_frequency(&mut self, tune: Frequency) -> Result<(), ParameterError> {
        self.tuner.set_frequency(tune)
    }

    fn start_at(&mut self, phase: Phase) {
        self.tuner.start_at(phase, self.filters.timing.lag);
    }

    fn reset(&mut self) {
        self.tuner.reset();
        self.filters.reset();
    }

    fn run(
        &mut self,
        engine: &mut impl Engine<S>,
        input: &mut &[Complex<S>],
        output: &mut [Complex<S>],
    ) -> usize {
        self.tuner
            .shift(engine, &mut self.scratch, output, &mut |run| {
                self.filters.pull(run, &mut |room| take(input, room))
            })
    }
}
