//! Band-limited saw, pulse and triangle.

use core::marker::PhantomData;

use super::arithmetic::narrow;
use super::ramp::Knob;
use super::residuals::{self, BITS, REACH_BITS};
use crate::oscillators::{Tuning, tuning_methods};
use crate::{Frequency, Gain, ParameterError, Phase, Sample, SampleRate, Source, const_try};

/// The shape of an [`Oscillator`]. At phase 0 each rises through its middle, as a sine does.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Waveform {
    /// Rises steadily, and drops at half a turn.
    Saw,
    /// High from phase 0 for its width, then low. It is a square until the width is changed.
    Pulse,
    /// Rises and falls steadily.
    Triangle,
}

/// Finds the edges of a wave that lie within the filter's reach of a sample.
#[derive(Clone, Copy, Debug)]
struct Reach {
    /// The size of the phase step in 2⁻³² turn, which is also the reach in 2⁻²⁹ turn.
    step: u32,
    /// Brings the step's leading bit to the top.
    shift: u32,
    /// 2⁴⁷ over the shifted step, rounded down: 16 bits.
    reciprocal: u32,
}

impl Reach {
    const TURN: u32 = 1 << (32 - REACH_BITS);

    const fn new(step: u32) -> Self {
        let shift = (step | 1).leading_zeros();
        Self {
            step,
            shift,
            reciprocal: (1 << 31) / ((step << shift >> 16) + 1),
        }
    }

    /// The sums of `residual` over the edges behind and ahead, the last of which was `since` ago.
    #[inline]
    fn around(&self, since: u32, residual: impl Fn(u32) -> i32) -> (i32, i32) {
        let sum_from = |mut distance: u32| {
            let mut sum = 0;
            while distance < self.step {
                // Two short products, because Cortex-M0 has no long one.
                let shifted = distance << self.shift;
                let (high, low) = (shifted >> 16, shifted & 0xffff);
                sum += residual(high * self.reciprocal + ((low * self.reciprocal) >> 16));
                distance += Self::TURN;
            }
            sum
        };
        let behind = since >> REACH_BITS;
        (sum_from(behind), sum_from(Self::TURN - behind))
    }

    /// A saw between ±1 that dropped `since` ago, in Q24.
    #[inline]
    fn saw(&self, since: u32) -> i32 {
        let (behind, ahead) = self.around(since, residuals::step);
        (since >> (31 - BITS)) as i32 - (1 << BITS) + 2 * (behind - ahead)
    }

    /// A triangle between ±1 that peaked `since` ago, in Q24.
    #[inline]
    fn triangle(&self, since: u32) -> i32 {
        let rounding = |since| {
            let (behind, ahead) = self.around(since, residuals::corner);
            behind + ahead
        };
        let corners = rounding(since ^ 1 << 31) - rounding(since);
        // The slope changes by 8 × step at a corner. Q15 × Q17 × 8 is Q29.
        let correction = ((corners >> 9) * (self.step >> 15) as i32) >> (29 - BITS);
        (1 << BITS) - ((since as i32).unsigned_abs() >> (30 - BITS)) as i32 + correction
    }
}

/// A band-limited saw, pulse or triangle.
///
/// Each sample is the ideal wave plus a tabulated correction for every edge within 8 samples.
/// That depends on phase and frequency alone, so there is no delay, and a low note costs little.
///
/// # Scaling
///
/// By default the ideal wave spans ±⅜, so that no pitch or width clips: band-limiting overshoots,
/// and a pulse is offset to have no DC. For notes up to 5 kHz at 48 kHz, every alias below 18 kHz
/// is at least 70 dB under the fundamental, though a pulse narrower than 2% needs Q31 for that.
/// Harmonics are within 0.1 dB up to 16 kHz.
///
/// # Examples
///
/// ```
/// use volder_blocks::prelude::*;
/// use volder_blocks::synth::{Oscillator, Waveform};
///
/// let mut saw = Oscillator::new(Waveform::Saw, Frequency::hz(375), SampleRate::khz(48))?;
/// let start: Vec<i16> = saw.samples().take(4).collect();
/// assert_eq!(start, [0, 192, 384, 576]);
/// # Ok::<(), ParameterError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Oscillator<S> {
    tuning: Tuning,
    waveform: Waveform,
    reach: Reach,
    /// In 2⁻³⁰ turn.
    width: Knob,
    travel: i32,
    /// On top of the default amplitude.
    gain: Option<Gain>,
    sample: PhantomData<S>,
}

impl<S: Sample> Oscillator<S> {
    /// An oscillator that starts at phase 0.
    ///
    /// # Errors
    ///
    /// The rate is out of range, or the frequency is beyond half of it.
    pub const fn new(
        waveform: Waveform,
        frequency: Frequency,
        rate: SampleRate,
    ) -> Result<Self, ParameterError> {
        Ok(Self {
            tuning: const_try!(Tuning::new(frequency, rate)),
            waveform,
            reach: Reach::new(0),
            width: Knob::at(Self::in_knob_units(Phase::HALF)),
            travel: Knob::travel(rate),
            gain: None,
            sample: PhantomData,
        })
    }

    tuning_methods!(tuning);

    /// Sets the peak of the ideal wave. Above ¾ a square can clip, and a narrow pulse above ⅖.
    #[must_use]
    pub const fn with_amplitude(mut self, amplitude: Gain) -> Self {
        self.gain = Some(Gain::from_q32(amplitude.to_q32() * 8 / 3));
        self
    }

    /// Sets the part of each turn for which a pulse is high: 90° is a duty cycle of 25%.
    #[must_use]
    pub const fn with_width(mut self, width: Phase) -> Self {
        self.width = Knob::at(Self::in_knob_units(width));
        self
    }

    /// Ramps to a new pulse width.
    pub const fn set_width(&mut self, width: Phase) {
        self.width.turn(Self::in_knob_units(width), self.travel);
    }

    /// The size of the phase step, in 2⁻³² turn.
    #[inline]
    pub(super) const fn step(&self) -> u32 {
        (self.tuning.accumulator.step().to_bits().unsigned_abs() >> 32) as u32
    }

    pub(super) const fn set_waveform(&mut self, waveform: Waveform) {
        self.waveform = waveform;
    }

    const fn in_knob_units(width: Phase) -> i32 {
        (width.to_bits() >> 2) as i32
    }
}

impl<S: Sample> Source for Oscillator<S> {
    type Out = S;

    #[inline]
    fn next_sample(&mut self) -> S {
        let step = self.step();
        if step != self.reach.step {
            self.reach = Reach::new(step);
        }
        let phase = self.tuning.accumulator.next_phase();
        let since = |edge: Phase| (phase - edge).to_bits();
        let wave = match self.waveform {
            Waveform::Saw => self.reach.saw(since(Phase::HALF)),
            Waveform::Pulse => {
                let width = Phase::from_bits((self.width.advance() as u32) << 2);
                self.reach.saw(since(width)) - self.reach.saw(since(Phase::ZERO))
            }
            Waveform::Triangle => self.reach.triangle(since(Phase::QUARTER)),
        };
        let three_eighths = 3 * wave; // Q27
        match self.gain {
            None => narrow(three_eighths, BITS + 3),
            Some(gain) => S::from_q31(gain.apply(narrow(three_eighths, BITS + 3))),
        }
    }

    fn reset(&mut self) {
        self.tuning.reset();
        self.width.settle();
    }
}
