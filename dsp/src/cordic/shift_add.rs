//! The textbook engine.

use core::ops::{Add, BitXor, Neg, Shl, Shr, Sub};

use super::precise::{ANGLES, inverse_gain, round_shift};
use crate::simd::keep_branch;
use crate::{Complex, Engine, Phase, Polar, Sample};

/// The textbook CORDIC: micro-rotations by atan 2⁻ⁱ, with shifts and adds only. It is the engine
/// for cores without a multiplier.
///
/// [`ShiftAdd::new`] takes as many stages as the width needs: 18 for Q15 and 32 for Q31.
/// `ShiftAdd::<N>` takes `N`, from 2 to 20 in Q15 and to 36 in Q31; beyond those it takes the limit.
///
/// # Scaling
///
/// The gain is removed. By default the errors are within those of [`Hybrid`](crate::Hybrid).
/// `N` stages leave up to 2¹⁻ᴺ rad of the angle unturned, so each one is worth a bit.
///
/// # Examples
///
/// ```
/// use volder_dsp::{Complex, Engine, Phase, ShiftAdd};
///
/// assert_eq!(ShiftAdd::new().phasor(Phase::degrees(60)), Complex::new(16384_i16, 28378));
/// let rough: Complex<i16> = ShiftAdd::<8>.phasor(Phase::degrees(60));
/// assert!((rough.re - 16384).abs() < 256);
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct ShiftAdd<const N: usize = 0>;

impl ShiftAdd {
    /// The engine with as many stages as the sample width needs.
    pub const fn new() -> Self {
        Self
    }
}

impl<S: Sample, const N: usize> Engine<S> for ShiftAdd<N> {
    #[inline]
    fn rotate(&mut self, vector: Complex<S>, phase: Phase) -> Complex<S> {
        if S::BITS == 16 {
            Stages::<i32, N>::rotate(vector, phase)
        } else {
            Stages::<i64, N>::rotate(vector, phase)
        }
    }

    #[inline]
    fn vector(&mut self, vector: Complex<S>) -> Polar<S> {
        if S::BITS == 16 {
            Stages::<i32, N>::vector(vector)
        } else {
            Stages::<i64, N>::vector(vector)
        }
    }

    #[inline]
    fn phasor(&mut self, phase: Phase) -> Complex<S> {
        if S::BITS == 16 {
            Stages::<i32, N>::phasor(phase)
        } else {
            Stages::<i64, N>::phasor(phase)
        }
    }
}

/// The state's integer, twice as wide as a sample.
trait Word:
    'static
    + Copy
    + Ord
    + From<i32>
    + Into<i64>
    + Add<Output = Self>
    + Sub<Output = Self>
    + Neg<Output = Self>
    + BitXor<Output = Self>
    + Shl<u32, Output = Self>
    + Shr<u32, Output = Self>
{
    const BITS: u32;
    const DEFAULT_STAGES: usize;
    /// atan 2⁻ⁱ for each stage, in units of 2⁻ᴮ⁻² turn for a word of B bits, so that the word spans
    /// ±45°. Stage 0 is the choice of quadrant and needs no entry.
    const ANGLES: &[Self];

    fn truncate(value: i64) -> Self;
}

macro_rules! word {
    ($word:ty, default $default:literal, most $most:literal, angles to $angle_bits:literal) => {
        impl Word for $word {
            const BITS: u32 = <$word>::BITS;
            const DEFAULT_STAGES: usize = $default;
            const ANGLES: &[Self] = &{
                let mut angles = [0; $most];
                let mut i = 1;
                while i < $most {
                    angles[i] = (round_shift(ANGLES[i], 64 - $angle_bits)
                        << (<$word>::BITS + 2 - $angle_bits)) as $word;
                    i += 1;
                }
                angles
            };

            #[inline(always)]
            fn truncate(value: i64) -> Self {
                value as Self
            }
        }
    };
}

// 2⁻²² turn is 0.05 LSB, and leaves the low 12 bits clear: RISC-V loads such a constant in one instruction.
word!(i32, default 18, most 20, angles to 22);
// A table of 32-bit angles alone would cost about 15 LSB.
word!(i64, default 32, most 36, angles to 42);

/// A constant as the fewest terms ±2⁻ᵏ, so that multiplying by it takes a shift and an add for each.
struct SignedDigits {
    /// Each k, and whether the term is negative.
    digits: [(u8, bool); 20],
    count: usize,
}

impl SignedDigits {
    /// The non-adjacent form of a Q61 `value`, rounded to `bits` fraction bits.
    const fn of(value: i64, bits: u32) -> Self {
        let mut form = Self {
            digits: [(0, false); 20],
            count: 0,
        };
        let (mut rest, mut place) = (round_shift(value, 61 - bits), bits as i32);
        while rest != 0 {
            if rest % 2 == 1 {
                let negative = rest % 4 == 3;
                form.digits[form.count] = (place as u8, negative);
                form.count += 1;
                rest += negative as i64;
            }
            (rest, place) = (rest / 2, place - 1);
        }
        form
    }
}

/// The iteration, `N` stages deep, on a vector (x, y) and an angle z.
#[derive(Clone, Copy)]
struct Stages<W, const N: usize> {
    x: W,
    y: W,
    z: W,
}

impl<W: Word, const N: usize> Stages<W, N> {
    const COUNT: usize = match N {
        0 => W::DEFAULT_STAGES,
        1 => 2,
        _ if N > W::ANGLES.len() => W::ANGLES.len(),
        _ => N,
    };
    /// A sample sits this far up its word, which leaves room for √2 times the gain of 1.647.
    const GUARD: u32 = W::BITS / 2 - 2;
    /// Q61.
    const INVERSE_GAIN: i64 = inverse_gain(Self::COUNT);
    /// The inverse gain as a sum of signed powers of two, to 0.03 LSB.
    const GAIN_DIGITS: SignedDigits = SignedDigits::of(Self::INVERSE_GAIN, W::BITS / 2 + 4);

    /// Turns by atan 2⁻ⁱ, which is `angle`: clockwise if `sign` is negative. `move_x` is false once x has settled.
    #[inline(always)]
    fn turn(&mut self, i: usize, sign: W, angle: W, move_x: bool) {
        let zero = W::from(0);
        let (dx, dy, dz) = (
            if move_x { self.y >> i as u32 } else { zero },
            self.x >> i as u32,
            angle,
        );
        // Both forms give the same bits. A branch is cheap on a microcontroller, and on a host it
        // is mispredicted every other time.
        if cfg!(target_os = "none") {
            if sign < zero {
                keep_branch();
                *self = Self {
                    x: self.x + dx,
                    y: self.y - dy,
                    z: self.z + dz,
                };
            } else {
                *self = Self {
                    x: self.x - dx,
                    y: self.y + dy,
                    z: self.z - dz,
                };
            }
        } else {
            let mask = sign >> (W::BITS - 1);
            let signed = |value: W| (value ^ mask) - mask;
            *self = Self {
                x: self.x - signed(dx),
                y: self.y + signed(dy),
                z: self.z - signed(dz),
            };
        }
    }

    /// Rotation mode: drives z to zero, from a vector that is already at 45° in the right quadrant.
    #[inline(always)]
    fn from_diagonal(x: W, y: W, phase: Phase) -> Self {
        let from_diagonal = ((phase.to_bits() << 2) ^ (1 << 31)) as i32;
        let mut state = Self {
            x,
            y,
            z: W::from(from_diagonal) << (W::BITS - 32),
        };
        for i in 1..Self::COUNT {
            state.turn(i, state.z, W::ANGLES[i], true);
        }
        state
    }

    #[inline(always)]
    fn remove_gain(value: W) -> W {
        let mut sum = W::from(0);
        for i in 0..Self::GAIN_DIGITS.count {
            let (shift, negative) = Self::GAIN_DIGITS.digits[i];
            sum = if negative {
                sum - (value >> shift.into())
            } else {
                sum + (value >> shift.into())
            };
        }
        sum
    }

    #[inline(always)]
    fn to_sample<S: Sample>(value: W) -> S {
        let rounded = ((value >> (Self::GUARD - 1)) + W::from(1)) >> 1;
        if W::BITS == 32 {
            S::saturate(rounded.into() as i32)
        } else {
            S::saturate_i64(rounded.into())
        }
    }

    #[inline(always)]
    fn phasor<S: Sample>(phase: Phase) -> Complex<S> {
        // Starting short by the gain saves removing it.
        let size = W::truncate(const { Self::INVERSE_GAIN >> (64 - W::BITS) });
        let bits = phase.to_bits() as i32;
        let x = if bits ^ (bits << 1) < 0 { -size } else { size };
        let state = Self::from_diagonal(x, if bits < 0 { -size } else { size }, phase);
        Complex::new(Self::to_sample(state.x), Self::to_sample(state.y))
    }

    #[inline(always)]
    fn rotate<S: Sample>(vector: Complex<S>, phase: Phase) -> Complex<S> {
        let (re, im) = (
            W::from(vector.re.to_i32()) << Self::GUARD,
            W::from(vector.im.to_i32()) << Self::GUARD,
        );
        let bits = phase.to_bits() as i32;
        let (x, y) = if bits << 1 < 0 {
            (-re - im, re - im)
        } else {
            (re - im, re + im)
        };
        let (x, y) = if bits < 0 { (-x, -y) } else { (x, y) };
        let state = Self::from_diagonal(x, y, phase);
        Complex::new(
            Self::to_sample(Self::remove_gain(state.x)),
            Self::to_sample(Self::remove_gain(state.y)),
        )
    }

    /// Vectoring mode: drives y to zero.
    #[inline(always)]
    fn vector<S: Sample>(vector: Complex<S>) -> Polar<S> {
        let (re, im) = (vector.re.to_i32(), vector.im.to_i32());
        let (mut x, mut y) = (re.unsigned_abs(), im.unsigned_abs());
        let (magnitude, angle) = if y == 0 {
            (x, 0)
        } else if x == 0 {
            (y, Phase::QUARTER.to_bits())
        } else {
            // Without this a weak vector would lose its phase.
            let mut shift = Self::GUARD - 1;
            let mut step = S::BITS / 2;
            while step > 0 {
                if (x | y) >> (S::BITS - 1 - step) == 0 {
                    keep_branch();
                    (x, y, shift) = (x << step, y << step, shift + step);
                }
                step /= 2;
            }
            let (x, y) = (
                W::truncate(x.into()) << Self::GUARD,
                W::truncate(y.into()) << Self::GUARD,
            );
            // z may pass 45° here, so it counts without the angles' clear low bits.
            let mut state = Self {
                x: x + y,
                y: y - x,
                z: W::from(0),
            };
            let settled = Self::COUNT.min(S::BITS as usize / 2 + 2);
            for i in 1..settled {
                state.turn(i, -W::from(1) ^ state.y, W::ANGLES[i] >> 12, true);
            }
            for i in settled..Self::COUNT {
                state.turn(i, -W::from(1) ^ state.y, W::ANGLES[i] >> 12, false);
            }
            let length = ((Self::remove_gain(state.x) >> shift) + W::from(1)) >> 1;
            let from_diagonal = if W::BITS == 32 {
                state.z << 10
            } else {
                ((state.z >> 21) + W::from(1)) >> 1
            };
            (
                length.into() as u32,
                (from_diagonal.into() as u32).wrapping_add(1 << 29),
            )
        };
        let phase = Phase::from_bits(angle);
        let phase = if re < 0 { Phase::HALF - phase } else { phase };
        Polar::new(
            S::saturate_magnitude(magnitude),
            if im < 0 { -phase } else { phase },
        )
    }
}
