//! Chooses the stages that take a band from one rate to another.
//!
//! Short filters halve or double the rate while the band is a small part of it. The one sharp
//! filter runs at the lowest rate, and so does any fractional step, where the signal is
//! oversampled enough for that to be short too. Frequencies are in nanohertz.

use super::cascade::{Cascade, TOO_LONG};
use super::clock::Clock;
use super::design::{length, normalise};
use super::stage::Stage;
use super::{Halvings, larger, smaller};
use crate::{Delay, Fraction, Frequency, ParameterError, SampleRate, const_try};

const fn positive(octaves: i32) -> u32 {
    if octaves > 0 { octaves as u32 } else { 0 }
}

/// A sample rate times a power of two.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Rate {
    odd: u32,
    exponent: i32,
}

impl Rate {
    /// `rate` must have been checked.
    pub(crate) const fn new(rate: SampleRate) -> Self {
        let exponent = rate.to_hz().trailing_zeros();
        Self {
            odd: rate.to_hz() >> exponent,
            exponent: exponent as i32,
        }
    }

    pub(crate) const fn nanohertz(self) -> u64 {
        let odd = self.odd as u64 * 1_000_000_000;
        odd << positive(self.exponent) >> positive(-self.exponent)
    }

    const fn octaves_up(self, octaves: i32) -> Self {
        Self {
            exponent: self.exponent + octaves,
            ..self
        }
    }

    /// The rate halved as often as leaves it at `floor` or above.
    pub(crate) const fn halved_to(mut self, floor: u64) -> Self {
        while self.nanohertz() / 2 >= larger(floor, 1) {
            self = self.octaves_up(-1);
        }
        self
    }

    /// The rate doubled as often as brings it to `floor`, which is at most 1 GHz.
    pub(crate) const fn doubled_to(mut self, floor: u64) -> Self {
        while self.nanohertz() < floor {
            self = self.octaves_up(1);
        }
        self
    }

    /// A whole rate to stand in for this one, which may not be whole, and the octaves it is above it.
    pub(crate) const fn whole(self) -> (SampleRate, u32) {
        (
            SampleRate::hz(self.odd << positive(self.exponent)),
            positive(-self.exponent),
        )
    }
}

/// What a filter keeps flat, and from where it rejects: each from DC.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Band {
    pub(crate) pass: u64,
    pub(crate) stop: u64,
}

impl Band {
    /// As much as `rate` can hold with nothing aliased.
    pub(crate) const fn widest(rate: u64) -> Self {
        Self {
            pass: rate / 20 * 9,
            stop: rate / 2,
        }
    }

    /// The band, narrowed until at `rate` nothing aliases into its flat part.
    pub(crate) const fn within(self, rate: u64) -> Self {
        let pass = smaller(self.pass, Self::widest(rate).pass);
        Self {
            pass,
            stop: smaller(self.stop, rate - pass),
        }
    }
}

/// Half of `bandwidth`, once it is known to suit `rate`.
pub(crate) const fn half_width(
    bandwidth: Frequency,
    rate: SampleRate,
) -> Result<u64, ParameterError> {
    let (width, rate) = (bandwidth.to_nanohertz(), Rate::new(rate).nanohertz() as i64);
    if width > rate {
        Err(ParameterError::new(
            "bandwidth",
            "must be no more than the IQ rate",
        ))
    } else if width < rate >> 24 {
        Err(ParameterError::new(
            "bandwidth",
            "must be positive, and not a vanishing part of the sample rate",
        ))
    } else {
        Ok(width as u64 / 2)
    }
}

/// Checks both rates, and their ratio.
pub(crate) const fn check_rates(
    input: SampleRate,
    output: SampleRate,
) -> Result<(), ParameterError> {
    if let Err(error) = input.check() {
        return Err(error.renamed("input rate"));
    }
    if let Err(error) = output.check() {
        return Err(error.renamed("output rate"));
    }
    let (input, output) = (input.to_hz(), output.to_hz());
    if input > output.saturating_mul(100_000) || output > input.saturating_mul(100_000) {
        return Err(ParameterError::new(
            "output rate",
            "must be within 100,000 times the input rate, either way",
        ));
    }
    Ok(())
}

/// The ratio and delay of a block that was planned.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Timing {
    pub(crate) ratio: Fraction,
    /// In halves of an output sample.
    pub(crate) lag: u64,
}

impl Timing {
    pub(crate) fn delay(self) -> Delay {
        Delay::exact(Fraction::new(self.lag, 2) * self.ratio.recip())
    }
}

/// Adds stages to cascades, and follows the rate and the delay through them.
pub(crate) struct Planner {
    pub(crate) rate: Rate,
    /// The delay so far, in halves of a sample at `rate`. Each stage starts at the place between
    /// its outputs that makes this a whole number of samples.
    pub(crate) lag: u64,
    attenuation: u32,
    /// The stages ahead of the mixer.
    pub(crate) halvings: Halvings,
    /// Whether the next stage could still be one of them.
    pub(crate) before_mixer: bool,
}

impl Planner {
    pub(crate) const fn new(rate: SampleRate, attenuation: u32) -> Self {
        Self {
            rate: Rate::new(rate),
            lag: 0,
            attenuation,
            halvings: Halvings::EMPTY,
            before_mixer: false,
        }
    }

    /// For a signal that is still to be mixed down, which the first halvings can come before.
    pub(crate) const fn before_mixer(rate: SampleRate, attenuation: u32) -> Self {
        Self {
            before_mixer: true,
            ..Self::new(rate, attenuation)
        }
    }

    pub(crate) const fn timing(&self, input: SampleRate, output: SampleRate) -> Timing {
        Timing {
            ratio: Fraction::new(output.to_hz() as u64, input.to_hz() as u64),
            lag: self.lag,
        }
    }

    /// Keeps `band` and halves the rate as far as `floor`, which is at least its two edges' sum.
    const fn narrow<const K: usize>(
        &mut self,
        cascade: &mut Cascade<K>,
        band: Band,
        floor: u64,
    ) -> Result<(), ParameterError> {
        let Band { pass, stop } = band;
        loop {
            let half = self.rate.nanohertz() / 2;
            if half < floor {
                return self.exact(cascade, 1, 1, pass, smaller(stop, half));
            }
            // The last halving is the sharp filter, unless a short one first would save taps.
            let sharp = half / 2 < floor && half < pass + stop + 3 * (stop - pass);
            let first_rejected = if sharp { stop } else { half - stop };
            // In the last quarter of the transition, the sharp filter adds more than a half-band loses.
            let flat = if sharp {
                half - stop
            } else {
                stop - (stop - pass) / 4
            };
            let edge = normalise(flat, self.rate.nanohertz());
            if self.before_mixer && self.halvings.push(edge, self.attenuation) {
                self.lag = self.halvings.lag as u64;
            } else {
                const_try!(self.exact(cascade, 1, 2, pass, first_rejected));
            }
            self.rate = self.rate.octaves_up(-1);
            if sharp {
                return Ok(());
            }
        }
    }

    /// Keeps `band`, which both rates hold, and ends at the rate `to`. With `clocked`, one stage
    /// is driven by a clock that can be trimmed, even if the ratio does not call for it.
    pub(crate) const fn convert<const K: usize>(
        &mut self,
        cascade: &mut Cascade<K>,
        band: Band,
        to: Rate,
        clocked: bool,
    ) -> Result<(), ParameterError> {
        let Band { pass, stop } = band;
        let roomy = (pass + stop) / 4 * 7;
        let octaves_only = self.rate.odd == to.odd && !clocked;
        let floor = if octaves_only {
            smaller(roomy, to.nanohertz())
        } else {
            roomy
        };
        if self.rate.nanohertz() >= floor {
            const_try!(self.narrow(cascade, band, floor));
        } else {
            const_try!(self.exact(cascade, 2, 1, pass, stop));
            self.rate = self.rate.octaves_up(1);
        }
        if !octaves_only {
            const_try!(self.fraction(cascade, band, to.halved_to(roomy), clocked));
        }
        self.double(cascade, band, to)
    }

    /// Doubles the rate up to `to`, for a signal that lies within `band` already.
    pub(crate) const fn double<const K: usize>(
        &mut self,
        cascade: &mut Cascade<K>,
        band: Band,
        to: Rate,
    ) -> Result<(), ParameterError> {
        while self.rate.exponent < to.exponent {
            const_try!(self.exact(cascade, 2, 1, band.pass, self.rate.nanohertz() - band.stop));
            self.rate = self.rate.octaves_up(1);
        }
        Ok(())
    }

    /// One step of less than two octaves, for a signal that lies within `band` already.
    const fn fraction<const K: usize>(
        &mut self,
        cascade: &mut Cascade<K>,
        band: Band,
        to: Rate,
        clocked: bool,
    ) -> Result<(), ParameterError> {
        let octaves = self.rate.exponent - to.exponent;
        let ratio = Fraction::new(
            (to.odd as u64) << positive(-octaves),
            (self.rate.odd as u64) << positive(octaves),
        );
        let (up, down) = (ratio.numerator(), ratio.denominator());
        let first_image = self.rate.nanohertz() - band.stop;
        // The cubic between branches errs by −100 dB with 12 of them and −135 dB with 32.
        let (exact_up_to, branches) = if self.attenuation > 90 {
            (32, 32)
        } else {
            (16, 12)
        };
        if up <= exact_up_to && !clocked {
            const_try!(self.exact(cascade, up as u16, down as u16, band.pass, first_image));
        } else {
            let mut stage = const_try!(self.stage(branches, 0, band.pass, first_image));
            let lag = (self.lag + stage.length as u64 + 2) * up;
            let (clock, whole) = Clock::new(down, up, lag % (2 * down));
            (stage.late, stage.origin, cascade.clock) = (true, whole * branches, clock);
            self.lag = lag / (2 * down) * 2;
            const_try!(cascade.push(stage));
        }
        self.rate = to;
        Ok(())
    }

    const fn stage(
        &self,
        up: u16,
        down: u16,
        pass: u64,
        stop: u64,
    ) -> Result<Stage, ParameterError> {
        let rate = self.rate.nanohertz();
        let (cutoff, transition) = (
            normalise(pass / 2 + stop / 2, rate),
            normalise(stop - pass, rate),
        );
        designed(up, down, cutoff, transition, self.attenuation)
    }

    const fn exact<const K: usize>(
        &mut self,
        cascade: &mut Cascade<K>,
        up: u16,
        down: u16,
        pass: u64,
        stop: u64,
    ) -> Result<(), ParameterError> {
        let mut stage = const_try!(self.stage(up, down, pass, stop));
        (self.lag, self.before_mixer) = (align(&mut stage, self.lag), false);
        cascade.push(stage)
    }
}

/// A stage long enough for a low-pass of this shape.
pub(super) const fn designed(
    up: u16,
    down: u16,
    cutoff: u32,
    transition: u32,
    attenuation: u32,
) -> Result<Stage, ParameterError> {
    match length(transition, attenuation) {
        length @ ..0x8000 => Ok(Stage::new(up, down, length as u16, cutoff)),
        _ => Err(TOO_LONG),
    }
}

/// Sets `stage` to delay a signal that is `lag` half samples late by a whole number of outputs,
/// and returns that number in halves.
pub(super) const fn align(stage: &mut Stage, lag: u64) -> u64 {
    let (up, down) = (stage.up as u64, stage.down as u64);
    let ticks = up * (lag + stage.length as u64) - 1;
    if ticks % 2 == 1 {
        // A late centre would only give a single branch a zero tap.
        if up == 1 {
            stage.length += 1;
        } else {
            stage.late = true;
        }
    }
    let steps = ticks.div_ceil(2);
    stage.origin = (steps % down) as u16;
    steps / down * 2
}
