//! Kaiser-windowed sinc filters, designed in integer arithmetic.
//!
//! Frequencies are in cycles per input sample, Q32. Attenuations are whole decibels.

use crate::{Engine, Hybrid, Phase, Sample};

/// Kaiser's formulas miss by up to this many decibels where the filter is short or the stopband
/// lies near half the rate, so the window is made for that much more.
const MARGIN: u32 = 7;
/// Terms of the series for I₀: enough at 140 dB.
const TERMS: usize = 32;
/// 2³² / 2π.
const TURNS_PER_RADIAN: u64 = ((1_u64 << 32) as f64 / core::f64::consts::TAU + 0.5) as u64;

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

/// sin θ / θ in Q31, for θ in turns, Q32.
pub(crate) fn sinc(turns: u64) -> i64 {
    let sine: i32 = Hybrid.phasor(Phase::from_bits(turns as u32)).im;
    match (u64::from(sine.unsigned_abs()) * TURNS_PER_RADIAN).checked_div(turns) {
        Some(size) => size as i64 * i64::from(sine.signum()),
        None => 1 << 31,
    }
}

/// The span, in input samples, that gives `attenuation` across `transition`.
pub(super) fn length(transition: u32, attenuation: u32) -> u32 {
    // Kaiser's (A − 7.95) / (14.36 Δf) + 1, with A made 5% larger: the slope is shallower than that.
    let hundredths = u64::from((attenuation + MARGIN) * 105 - 795);
    let span = (hundredths << 32) / (1436 * u64::from(transition.max(1)));
    span.min(1 << 24) as u32 + 2
}

/// The stopband depth in decibels that rounding `length` taps to `fraction_bits` leaves.
pub(super) fn rounding_floor(length: usize, fraction_bits: u32) -> u32 {
    // The error's response has a deviation of √(length / 12) LSB, and peaks near √length LSB.
    // Each factor of two in its cube is one decibel.
    (6 * fraction_bits).saturating_sub(64 - (length as u64).pow(3).leading_zeros())
}

/// A sinc under a Kaiser window, cut into the branches of a polyphase filter.
pub(super) struct Prototype {
    /// The window as a polynomial in 1 − (t / half-width)², Q31, lowest power first.
    window: [u32; TERMS],
    terms: usize,
    cutoff: u32,
    attenuation: u32,
    branches: i32,
    length: i32,
    /// Where branch 0 is centred, from its oldest tap, in ticks. A sample is 2 · `branches` ticks.
    centre: i32,
}

impl Prototype {
    /// `branches` of `length` taps. A `late` one is centred half a branch step further back.
    pub(super) fn new(
        cutoff: u32,
        attenuation: u32,
        branches: u16,
        length: u16,
        late: bool,
    ) -> Self {
        // β = 0.1102 (A − 8.7), and term k of I₀(β) is (β² / 4)ᵏ / k!².
        let beta = (10 * (attenuation + MARGIN) - 87) * 722; // Q16
        let quarter_square = (u64::from(beta) * u64::from(beta)) >> 18; // Q16
        let series = || {
            (1_u64..=TERMS as u64).scan(1_u64 << 20, |next, k| {
                let term = *next; // Q20
                *next = ((term * quarter_square) >> 16) / (k * k);
                (term != 0).then_some(term)
            })
        };
        let total: u64 = series().sum();
        let (mut window, mut terms) = ([0; TERMS], 0);
        for (coefficient, term) in window.iter_mut().zip(series()) {
            *coefficient = normalise(term, total) >> 1;
            terms += 1;
        }
        let (branches, length) = (i32::from(branches), i32::from(length));
        Self {
            window,
            terms,
            cutoff,
            attenuation,
            branches,
            length,
            centre: branches * (length - 2) + 1 - i32::from(late),
        }
    }

    /// How far tap `k` of `branch` lies after the centre, in ticks.
    fn ticks(&self, branch: usize, k: usize) -> i32 {
        2 * (self.branches * k as i32 - branch as i32) - self.centre
    }

    /// The unscaled response at `ticks`: Q31, and 1 at the centre.
    fn at(&self, ticks: i32) -> i64 {
        let distance = u64::from(ticks.unsigned_abs());
        let half_width = (self.branches * self.length) as u64;
        if distance >= half_width {
            return 0;
        }
        let x = u64::from(normalise(distance, half_width));
        let complement = (1 << 31) - ((x * x) >> 33); // Q31
        let window = self.window[..self.terms]
            .iter()
            .rfold(0, |sum, &c| ((sum * complement) >> 31) + u64::from(c))
            as i64;
        let turns = u64::from(self.cutoff) * distance / (2 * self.branches as u64); // Q32
        (sinc(turns) * window) >> 31
    }

    /// The factor (Q31) that makes `branch` sum to 1, and the sum of its sizes (Q31) after that.
    fn measure(&self, branch: usize) -> (i64, u64) {
        let (mut sum, mut size) = (0, 0);
        for k in 0..self.length as usize {
            let value = self.at(self.ticks(branch, k));
            sum += value;
            size += value.unsigned_abs();
        }
        let scale = (1_u64 << 62) / sum.max(1 << 30) as u64;
        (scale as i64, ((size >> 16) * scale) >> 15)
    }

    /// The fraction bits for taps that reach `peak` and whose sizes add up to `size`, both Q31.
    ///
    /// Taps that keep every sum within twice the sample's width run fastest, so they are scaled
    /// further only where rounding would otherwise spoil the stopband.
    fn fraction_bits<S: Sample>(&self, peak: u64, size: u64) -> u32 {
        let bits_below = |value: u64, limit: u32| {
            (limit + (value + (value >> 10)).leading_zeros()).saturating_sub(33)
        };
        let most = bits_below(peak, S::BITS - 1).min(31);
        let fast = bits_below(size, S::BITS).min(most);
        if rounding_floor(self.length as usize, fast) >= self.attenuation + 6 {
            fast
        } else {
            most
        }
    }

    /// Writes a low-pass whose every branch passes DC exactly, and returns its fraction bits.
    pub(super) fn low_pass<S: Sample>(&self, taps: &mut [S]) -> u32 {
        let (mut peak, mut size) = (0, 0);
        // The sizes are at their extremes in the first branch and the middle one.
        for branch in (0..self.branches as usize).step_by((self.branches as usize / 2).max(1)) {
            let (scale, sum) = self.measure(branch);
            (peak, size) = (peak.max(scale as u64), size.max(sum));
        }
        let bits = self.fraction_bits::<S>(peak, size);
        for (branch, taps) in taps.chunks_exact_mut(self.length as usize).enumerate() {
            let (scale, _) = self.measure(branch);
            round_to_unit_sum(taps, bits, |k| self.at(self.ticks(branch, k)) * scale);
        }
        bits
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
        for (branch, taps) in taps.chunks_exact_mut(self.length as usize).enumerate() {
            for (k, tap) in taps.iter_mut().enumerate() {
                // The taps are stored in reverse, so time runs backwards.
                let ticks = self.ticks(branch, k);
                let angle = phase - Phase::from_bits((frequency * i64::from(ticks) / 2) as u32);
                let cosine: i32 = Hybrid.phasor(angle).re;
                // Twice the cutoff scales a sinc to unity gain, and in Q31 that is `cutoff` itself.
                let value = ((self.at(ticks) * i64::from(self.cutoff)) >> 31) * i64::from(cosine);
                *tap = S::saturate_i64(round(value, 62 - bits));
            }
        }
    }
}

fn round(value: i64, shift: u32) -> i64 {
    (value + (1 << (shift - 1))) >> shift
}

/// Rounds `value(k)` (Q62) to taps that add up to exactly 1, keeping any symmetry.
///
/// Working inwards, each pair takes up a little of the error so far. That costs the stopband about
/// 1 dB, where leaving all of it to the centre tap could cost 6.
fn round_to_unit_sum<S: Sample>(taps: &mut [S], bits: u32, value: impl Fn(usize) -> i64) {
    let (shift, length) = (62 - bits, taps.len());
    let (mut error, mut missing, mut carry) = (0, 1_i64 << bits, 0);
    for step in 0..length {
        let k = if step % 2 == 0 {
            carry = error >> 3;
            step / 2
        } else {
            length - 1 - step / 2
        };
        let wanted = value(k);
        let mut tap = round(wanted + carry, shift);
        if step == length - 1 {
            tap = missing;
        } else if step == length - 2 && length % 2 == 0 {
            let other = round(value(k + 1) + carry, shift);
            tap += (missing - tap - other) / 2;
        }
        taps[k] = S::saturate_i64(tap);
        error += wanted - (tap << shift);
        missing -= tap;
    }
}
