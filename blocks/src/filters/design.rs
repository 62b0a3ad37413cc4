//! Kaiser-windowed sinc filters, designed in integer arithmetic, at run time or at compile time.
//!
//! Frequencies are in cycles per input sample, Q32. Attenuations are whole decibels.

use core::f64::consts::{FRAC_PI_2, TAU};

use super::constant::{larger, sample, smaller};
use crate::{Phase, Sample};

/// Kaiser's formulas miss by up to this many decibels where the filter is short or the stopband
/// lies near half the rate, so the window is made for that much more.
const MARGIN: u32 = 7;
/// Terms of the series for I₀: enough at 140 dB.
const TERMS: usize = 32;
/// 2³² / 2π.
const TURNS_PER_RADIAN: u64 = ((1_u64 << 32) as f64 / TAU + 0.5) as u64;

/// The sizes of the terms of sin(πu/2), Q31.
const SINE_SERIES: [u32; 8] = {
    let (mut series, mut term, mut k) = ([0; 8], FRAC_PI_2, 0);
    while k < series.len() {
        series[k] = (term * (1_u64 << 31) as f64 + 0.5) as u32;
        k += 1;
        term *= FRAC_PI_2 * FRAC_PI_2 / (2 * k * (2 * k + 1)) as f64;
    }
    series
};

/// The sine in Q31, within a few LSB. An engine cannot be called in a `const fn`.
pub(super) const fn sine(turns: u32) -> i64 {
    let within_half = (turns << 1) as u64;
    let u = smaller(within_half, (1 << 32) - within_half); // Q31
    let square = (u * u) >> 31;
    let (mut sum, mut k) = (0, SINE_SERIES.len());
    while k > 0 {
        k -= 1;
        sum = SINE_SERIES[k] as u64 - ((sum * square) >> 31);
    }
    let size = ((sum * u + (1 << 30)) >> 31) as i64;
    if turns >> 31 == 0 { size } else { -size }
}

/// sin θ / θ in Q31, for θ in turns, Q32.
pub(crate) const fn sinc(turns: u64) -> i64 {
    let sine = sine(turns as u32);
    match (sine.unsigned_abs() * TURNS_PER_RADIAN).checked_div(turns) {
        Some(size) => size as i64 * sine.signum(),
        None => 1 << 31,
    }
}

/// `frequency` / `rate` in Q32, saturated.
pub(crate) const fn normalise(frequency: u64, rate: u64) -> u32 {
    let excess = 32_u32.saturating_sub(rate.leading_zeros());
    let (frequency, rate) = (frequency >> excess, rate >> excess);
    if frequency >= rate {
        u32::MAX
    } else {
        ((frequency << 32) / rate) as u32
    }
}

/// The span, in input samples, that gives `attenuation` across `transition`.
pub(super) const fn length(transition: u32, attenuation: u32) -> u64 {
    // Kaiser's (A − 7.95) / (14.36 Δf) + 1, with A made 5% larger: the slope is shallower than that.
    let hundredths = ((attenuation + MARGIN) * 105 - 795) as u64;
    (hundredths << 32) / (1436 * larger(transition as u64, 1)) + 2
}

/// The stopband depth in decibels that rounding `length` taps to `fraction_bits` leaves.
pub(super) const fn rounding_floor(length: usize, fraction_bits: u32) -> u32 {
    // The error's response has a deviation of √(length / 12) LSB, and peaks near √length LSB.
    // Each factor of two in its cube is one decibel.
    (6 * fraction_bits).saturating_sub(64 - (length as u64).pow(3).leading_zeros())
}

/// The most fraction bits that keep `value` (Q31) safely under 2^`limit`.
const fn bits_below(value: u64, limit: u32) -> u64 {
    (limit + (value + (value >> 10)).leading_zeros()).saturating_sub(33) as u64
}

pub(super) const fn round(value: i64, shift: u32) -> i64 {
    (value + (1 << (shift - 1))) >> shift
}

/// A sinc under a Kaiser window, cut into the branches of a polyphase filter.
pub(super) struct Prototype {
    /// The window as a polynomial in 1 − (t / half-width)², Q31, lowest power first.
    window: [u32; TERMS],
    terms: usize,
    cutoff: u32,
    /// The depth that rounding must leave before the taps are scaled beyond the fastest format.
    floor: u32,
    branches: usize,
    length: usize,
    /// Where branch 0 is centred, from its oldest tap, in ticks. A sample is 2 · `branches` ticks.
    centre: i32,
}

impl Prototype {
    /// `branches` of `length` taps. A `late` one is centred half a branch step further back.
    pub(super) const fn new(
        cutoff: u32,
        attenuation: u32,
        branches: u16,
        length: u16,
        late: bool,
    ) -> Self {
        // β = 0.1102 (A − 8.7), and term k of I₀(β) is (β² / 4)ᵏ / k!².
        let beta = ((10 * (attenuation + MARGIN) - 87) * 722) as u64; // Q16
        let quarter_square = (beta * beta) >> 18; // Q16
        let (mut series, mut terms, mut term, mut total) = ([0; TERMS], 0, 1_u64 << 20, 0); // Q20
        while term != 0 && terms < TERMS {
            series[terms] = term;
            (total, terms) = (total + term, terms + 1);
            term = ((term * quarter_square) >> 16) / (terms * terms) as u64;
        }
        let (mut window, mut k) = ([0; TERMS], 0);
        while k < terms {
            window[k] = normalise(series[k], total) >> 1;
            k += 1;
        }
        Self {
            window,
            terms,
            cutoff,
            floor: attenuation + 6,
            branches: branches as usize,
            length: length as usize,
            centre: branches as i32 * (length as i32 - 2) + 1 - late as i32,
        }
    }

    /// Favours speed, for a planned cascade: it promises no more than 70 dB of Q15 taps, and its
    /// first stages set its whole cost.
    pub(super) const fn hurried(mut self) -> Self {
        self.floor = smaller(self.floor as u64 - 6, 73) as u32;
        self
    }

    /// How far tap `k` of `branch` lies after the centre, in ticks.
    const fn ticks(&self, branch: usize, k: usize) -> i32 {
        2 * ((self.branches * k) as i32 - branch as i32) - self.centre
    }

    /// The unscaled response at tap `k` of `branch`: Q31, and 1 at the centre.
    const fn at(&self, branch: usize, k: usize) -> i64 {
        let distance = self.ticks(branch, k).unsigned_abs() as u64;
        let half_width = (self.branches * self.length) as u64;
        if distance >= half_width {
            return 0;
        }
        let x = normalise(distance, half_width) as u64;
        let complement = (1 << 31) - ((x * x) >> 33); // Q31
        let (mut window, mut term) = (0, self.terms);
        while term > 0 {
            term -= 1;
            window = ((window * complement) >> 31) + self.window[term] as u64;
        }
        let turns = self.cutoff as u64 * distance / (2 * self.branches as u64); // Q32
        // Rounding down would add up over a long filter, to an error at the middle of its passband.
        round(sinc(turns) * window as i64, 31)
    }

    /// The factor (Q31) that makes `branch` sum to 1, and the sum of its sizes (Q31) after that.
    const fn measure(&self, branch: usize) -> (u64, u64) {
        let (mut sum, mut size, mut k) = (0, 0, 0);
        while k < self.length {
            let value = self.at(branch, k);
            (sum, size, k) = (sum + value, size + value.unsigned_abs(), k + 1);
        }
        let scale = (1 << 62) / larger(sum.unsigned_abs(), 1 << 30);
        (scale, ((size >> 16) * scale) >> 15)
    }

    /// The fraction bits for taps that reach `peak` and whose sizes add up to `size`, both Q31.
    ///
    /// Taps that keep every sum within twice the sample's width run fastest, so they are scaled
    /// further only where rounding would otherwise spoil the stopband.
    const fn fraction_bits<S: Sample>(&self, peak: u64, size: u64) -> u32 {
        let most = smaller(bits_below(peak, S::BITS - 1), 31);
        let fast = smaller(bits_below(size, S::BITS), most) as u32;
        if rounding_floor(self.length, fast) >= self.floor {
            fast
        } else {
            most as u32
        }
    }

    /// Writes a low-pass whose every branch passes DC exactly, and returns its fraction bits.
    pub(super) const fn low_pass<S: Sample>(&self, taps: &mut [S]) -> u32 {
        // The sizes are at their extremes in the first branch and the middle one.
        let first = self.measure(0);
        let middle = if self.branches > 1 {
            self.measure(self.branches / 2)
        } else {
            first
        };
        let bits = self.fraction_bits::<S>(larger(first.0, middle.0), larger(first.1, middle.1));
        let mut branch = 0;
        while branch < self.branches {
            let scale = if branch == 0 {
                first.0
            } else {
                self.measure(branch).0
            };
            self.round_to_unit_sum(
                branch,
                scale as i64,
                bits,
                taps.split_at_mut(branch * self.length).1,
            );
            branch += 1;
        }
        bits
    }

    /// Rounds `branch` times `scale` to taps that add up to exactly 1, keeping any symmetry.
    ///
    /// Working inwards, each pair takes up a little of the error so far. That costs the stopband
    /// about 1 dB, where leaving all of it to the centre tap could cost 6.
    const fn round_to_unit_sum<S: Sample>(
        &self,
        branch: usize,
        scale: i64,
        bits: u32,
        taps: &mut [S],
    ) {
        let (shift, length) = (62 - bits, self.length);
        let (mut error, mut missing, mut carry, mut step) = (0, 1_i64 << bits, 0, 0);
        while step < length {
            let k = if step % 2 == 0 {
                carry = error >> 3;
                step / 2
            } else {
                length - 1 - step / 2
            };
            let wanted = self.at(branch, k) * scale; // Q62
            let mut tap = round(wanted + carry, shift);
            if step == length - 1 {
                tap = missing;
            } else if step == length - 2 && length % 2 == 0 {
                let other = round(self.at(branch, k + 1) * scale + carry, shift);
                tap += (missing - tap - other) / 2;
            }
            taps[k] = sample(tap);
            error += wanted - (tap << shift);
            (missing, step) = (missing - tap, step + 1);
        }
    }

    /// The fraction bits for [`modulate`](Self::modulate).
    pub(super) fn modulated_bits<S: Sample>(&self) -> u32 {
        self.fraction_bits::<S>(self.cutoff.into(), self.measure(0).1)
    }

    /// Writes the low-pass times cos(2π · `frequency` · t + `phase`), with the frequency in cycles
    /// per branch step.
    pub(super) fn modulate<S: Sample>(
        &self,
        frequency: i64,
        phase: Phase,
        bits: u32,
        taps: &mut [S],
    ) {
        for (branch, taps) in taps.chunks_exact_mut(self.length).enumerate() {
            for (k, tap) in taps.iter_mut().enumerate() {
                // The taps are stored in reverse, so time runs backwards.
                let turned = frequency * i64::from(self.ticks(branch, k)) / 2;
                let cosine =
                    sine((phase + Phase::QUARTER - Phase::from_bits(turned as u32)).to_bits());
                // Twice the cutoff scales a sinc to unity gain, and in Q31 that is `cutoff` itself.
                let value = round(self.at(branch, k) * i64::from(self.cutoff), 31) * cosine;
                *tap = sample(round(value, 62 - bits));
            }
        }
    }
}
