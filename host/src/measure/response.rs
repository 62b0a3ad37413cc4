//! Gain, phase and group delay, measured on a running block.

use core::f64::consts::TAU;

use super::{Complex64, Measurable, MeasureError, decibels, window};
use crate::{Block, ParameterError, SampleRate};

/// The shortest burst, in samples at the input and at the output.
const BURST: [f64; 2] = [4096.0, 512.0];
/// Bursts' worth of silence to wait for a block that has given nothing yet.
const PATIENCE: usize = 8;
/// Bursts' worth of silence after which a block that still rings is cut short.
const LONGEST_TAIL: usize = 1024;

/// The frequencies at which [`response`] measures, and how.
#[derive(Clone, Debug, PartialEq)]
pub struct TestTones {
    frequencies_hz: Vec<f64>,
    is_logarithmic: bool,
    level_dbfs: f64,
    shift_hz: f64,
}

impl TestTones {
    /// Just these frequencies.
    pub fn at(frequencies_hz: impl IntoIterator<Item = f64>) -> Self {
        Self {
            frequencies_hz: frequencies_hz.into_iter().collect(),
            is_logarithmic: false,
            level_dbfs: -6.0,
            shift_hz: 0.0,
        }
    }

    /// `points` frequencies in equal steps, both ends included.
    pub fn linear(from_hz: f64, to_hz: f64, points: usize) -> Self {
        Self::spaced(points, to_hz, |part| from_hz + (to_hz - from_hz) * part)
    }

    /// `points` positive frequencies in equal ratios, both ends included.
    pub fn logarithmic(from_hz: f64, to_hz: f64, points: usize) -> Self {
        Self {
            is_logarithmic: true,
            ..Self::spaced(points, to_hz, |part| from_hz * (to_hz / from_hz).powf(part))
        }
    }

    fn spaced(points: usize, last_hz: f64, frequency: impl Fn(f64) -> f64) -> Self {
        // Rounding must not push the last point past half the sample rate.
        Self::at((1..=points).map(|count| match count == points {
            true => last_hz,
            false => frequency((count - 1) as f64 / (points - 1) as f64),
        }))
    }

    /// Sets the peak level of the stimulus, which is −6 dBFS by default. A block with more gain
    /// than that needs a lower one.
    #[must_use]
    pub fn with_level(mut self, level_dbfs: f64) -> Self {
        self.level_dbfs = level_dbfs;
        self
    }

    /// Looks for the output `shift_hz` above the input, for a chain that holds a mixer.
    #[must_use]
    pub fn with_shift(mut self, shift_hz: f64) -> Self {
        self.shift_hz = shift_hz;
        self
    }

    fn check(&self, rate: SampleRate, is_iq: bool) -> Result<(), ParameterError> {
        rate.check()?;
        let nyquist = rate.nyquist().to_hz_f64();
        let band = if is_iq { -nyquist } else { 0.0 }..=nyquist;
        let all = |holds: &dyn Fn(&f64) -> bool| self.frequencies_hz.iter().all(holds);
        let (parameter, requirement) = if self.frequencies_hz.is_empty() {
            ("test tones", "must hold a frequency")
        } else if self.is_logarithmic && !all(&|&hz| hz > 0.0) {
            ("logarithmic test tones", "must be at positive frequencies")
        } else if !all(&|hz| band.contains(hz)) {
            (
                "test tones",
                "must be within half the sample rate, and from 0 for a real input",
            )
        } else if !(-80.0..=0.0).contains(&self.level_dbfs) {
            ("level", "must be from -80 to 0 dBFS")
        } else if !self.shift_hz.is_finite() {
            ("shift", "must be finite")
        } else {
            return Ok(());
        };
        Err(ParameterError::new(parameter, requirement))
    }
}

/// A block's response at one frequency.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct ResponsePoint {
    /// The frequency at the input.
    pub frequency_hz: f64,
    /// The output's level in dBFS less the input's.
    pub gain_db: f64,
    /// The output's phase less the input's, from −180° to 180°.
    pub phase_degrees: f64,
    /// The group delay in input samples. It is 0 where nothing comes out.
    pub group_delay_samples: f64,
}

/// The result of [`response`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Response {
    /// One for each test tone, in their order.
    pub points: Vec<ResponsePoint>,
    /// The rate of the block's input.
    pub rate: SampleRate,
    /// Whether the tones were spaced logarithmically.
    pub(crate) is_logarithmic: bool,
}

/// Measures a block or chain whose input runs at `rate`, and leaves it reset.
///
/// At each frequency it sends a smooth tone burst, waits until the block has rung out, and divides
/// the Fourier transforms. The block may change the rate: a tone that aliases is read where it lands.
///
/// # Errors
///
/// There are no tones or one is out of band, their level is out of range, or the output is not finite.
///
/// # Examples
///
/// ```
/// use volder_host::measure::{self, TestTones};
/// use volder_host::{flow::from_fn, prelude::*};
///
/// let mut halve = from_fn(|x: i32| x / 2);
/// let response = measure::response(&mut halve, &TestTones::at([1000.0]), SampleRate::khz(48))?;
/// assert_eq!(format!("{:.2} dB", response.points[0].gain_db), "-6.02 dB");
/// # Ok::<(), measure::MeasureError>(())
/// ```
pub fn response<B: Block<In: Measurable, Out: Measurable>>(
    block: &mut B,
    tones: &TestTones,
    rate: SampleRate,
) -> Result<Response, MeasureError> {
    measure(block, tones, rate)
}

fn measure<I: Measurable, O: Measurable>(
    mut block: &mut dyn Block<In = I, Out = O>,
    tones: &TestTones,
    rate: SampleRate,
) -> Result<Response, MeasureError> {
    tones.check(rate, I::IS_IQ)?;
    let ratio = block.ratio().to_f64();
    if ratio < 1e-5 {
        return Err(ParameterError::new("block", "must not decimate by more than 100,000").into());
    }
    // A longer burst would cost too much, and this one still spans 20 outputs.
    let mut envelope = window::weights(BURST[0].max(BURST[1] / ratio).min(2e6) as usize);
    let scale = 10_f64.powf(tones.level_dbfs / 20.0) / envelope[envelope.len() / 2];
    envelope.iter_mut().for_each(|weight| *weight *= scale);
    let silence = vec![I::default(); envelope.len()];
    let delayed_runs = (2.0 * block.delay().samples().to_f64() / silence.len() as f64) as usize;

    block.reset();
    let mut points = Vec::new();
    for &frequency_hz in &tones.frequencies_hz {
        let step = |hz: f64| TAU * hz / f64::from(rate.to_hz());
        let burst: Vec<I> = (envelope.iter().enumerate())
            .map(|(n, &weight)| I::from_complex(phasor(step(frequency_hz) * n as f64) * weight))
            .collect();
        let mut input = Correlator::new(step(frequency_hz), 1.0);
        input.push(&burst);
        let mut output = Correlator::new(step(frequency_hz + tones.shift_hz), 1.0 / ratio);
        let mut run = |samples: &[I]| {
            let mut energy = 0.0;
            Block::process_each(&mut block, samples, |run| energy += output.push(run));
            energy
        };
        ring_out(run(&burst), delayed_runs, || run(&silence));
        block.reset();
        points.push(output.over(&input, frequency_hz)?);
    }
    Ok(Response {
        points,
        rate,
        is_logarithmic: tones.is_logarithmic,
    })
}

/// Feeds runs of silence, each of which returns its energy, until the output has died away or
/// has settled on a floor of noise.
fn ring_out(burst_energy: f64, delayed_runs: usize, mut feed: impl FnMut() -> f64) {
    let (mut largest, mut previous) = (burst_energy, burst_energy);
    for count in 0..delayed_runs.saturating_add(LONGEST_TAIL) {
        let energy = feed();
        largest = largest.max(energy);
        let is_over = match largest > 0.0 {
            true => energy <= 1e-20 * largest,
            false => count >= PATIENCE,
        };
        let is_noise = energy >= previous && (energy < 1e-4 * largest || count >= PATIENCE);
        if count >= delayed_runs && (is_over || is_noise) {
            return;
        }
        previous = energy;
    }
}

fn phasor(radians: f64) -> Complex64 {
    let (sin, cos) = radians.sin_cos();
    Complex64::new(cos, sin)
}

/// A signal's Fourier transform at one frequency, and that of the signal times time.
struct Correlator {
    /// Radians in one input sample.
    step: f64,
    /// Input samples in one sample of this signal.
    period: f64,
    count: u64,
    sum: Complex64,
    moment: Complex64,
}

impl Correlator {
    fn new(step: f64, period: f64) -> Self {
        Self {
            step,
            period,
            count: 0,
            sum: Complex64::default(),
            moment: Complex64::default(),
        }
    }

    /// Takes the next samples, and returns their energy.
    fn push<T: Measurable>(&mut self, samples: &[T]) -> f64 {
        let scale = self.period * if T::IS_IQ { 1.0 } else { 2.0 };
        let mut energy = 0.0;
        for sample in samples.iter().map(|sample| sample.to_complex()) {
            if sample != Complex64::default() {
                let time = self.count as f64 * self.period;
                let term = sample * phasor(-self.step * time) * scale;
                self.sum += term;
                self.moment += term * time;
                energy += sample.norm_sqr();
            }
            self.count += 1;
        }
        energy
    }

    /// Minus the slope of the transform's phase: the time of the burst.
    fn centre(&self) -> f64 {
        (self.moment / self.sum).re
    }

    fn over(&self, input: &Self, frequency_hz: f64) -> Result<ResponsePoint, MeasureError> {
        let gain = self.sum / input.sum;
        if !gain.norm_sqr().is_finite() {
            return Err(MeasureError::NotFinite);
        }
        Ok(ResponsePoint {
            frequency_hz,
            gain_db: decibels(gain.norm_sqr()),
            phase_degrees: gain.im.atan2(gain.re).to_degrees(),
            group_delay_samples: match gain.norm_sqr() > 0.0 {
                true => self.centre() - input.centre(),
                false => 0.0,
            },
        })
    }
}
