//! The textbook iteration, a step at a time.

use core::iter::FusedIterator;

use fixed::FixedI32;
use fixed::types::I3F61;
use fixed::types::extra::LeEqU32;

use super::kernels::constants::{LN_2, ONE, rounded};
use super::kernels::{Schedule, circular, hyperbolic};

/// Beyond this a shift leaves nothing of a 32-bit word.
const LAST_SHIFT: u32 = 31;

/// The curve along which the iteration moves a vector.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum System {
    /// A circle, by angles of atan 2⁻ⁱ for i = 0, 1, 2 … It reaches ±1.743.
    Circular,
    /// A hyperbola, by atanh 2⁻ⁱ for i = 1, 2, 3 …, with 4 and 13 taken twice. It reaches ±1.118.
    Hyperbolic,
    /// A vertical line, by 2⁻ⁱ for i = 0, 1, 2 … It reaches ±2.
    Linear,
}

impl System {
    /// The angles of the first `N` steps, rounded to nearest and saturated: the iteration's table.
    ///
    /// # Examples
    ///
    /// ```
    /// use volder_dsp::math::{System, fixed::types::I16F16};
    ///
    /// const TABLE: [I16F16; 16] = System::Circular.angles();
    /// assert_eq!(TABLE[0], I16F16::lit("0.785398"));
    /// ```
    pub const fn angles<Frac: LeEqU32, const N: usize>(self) -> [FixedI32<Frac>; N] {
        let mut angles = [FixedI32::ZERO; N];
        let (mut schedule, mut i) = (self.schedule(), 0);
        while i < N && schedule.shift <= Frac::U32 + 1 {
            angles[i] = saturate(self.angle(schedule.shift, Frac::U32));
            schedule.advance();
            i += 1;
        }
        angles
    }

    /// The textbook's m: the iteration keeps x² + m·y², but for its gain.
    const fn curvature(self) -> i64 {
        match self {
            Self::Circular => 1,
            Self::Hyperbolic => -1,
            Self::Linear => 0,
        }
    }

    const fn schedule(self) -> Schedule {
        match self {
            Self::Hyperbolic => Schedule::HYPERBOLIC,
            Self::Circular | Self::Linear => Schedule::PLAIN,
        }
    }

    const fn angle(self, shift: u32, fraction_bits: u32) -> i64 {
        let q61 = match self {
            Self::Circular => circular::angle(shift),
            Self::Hyperbolic => {
                ((hyperbolic::angle(shift) as i128 * rounded(LN_2, 61)) >> 61) as i64
            }
            Self::Linear => ONE >> shift,
        };
        crate::cordic::precise::round_shift(q61, 61 - fraction_bits)
    }
}

const fn saturate<Frac>(bits: i64) -> FixedI32<Frac> {
    FixedI32::from_bits(match bits {
        ..-0x8000_0000 => i32::MIN,
        0x8000_0000.. => i32::MAX,
        _ => bits as i32,
    })
}

/// The CORDIC iteration as a textbook gives it, to be watched: an iterator over its steps.
///
/// With d = ±1 and m = 1 (circular), −1 (hyperbolic) or 0 (linear), step i makes
///
/// ```text
/// x ← x − m·d·(y >> i)     y ← y + d·(x >> i)     z ← z − d·angle(i)
/// ```
///
/// There are no guard bits and no range reduction, and the gain is left in. Values saturate. The
/// last step has i = 31. For an answer within 1 ulp, call the functions of this module instead.
///
/// # Examples
///
/// ```
/// use volder_dsp::math::{Iteration, System, fixed::types::I16F16};
///
/// let [x, y, z] = ["0.60725", "0", "0.5236"].map(I16F16::lit); // 30°
/// let last = Iteration::rotating(System::Circular, x, y, z).take(16).last().unwrap();
/// assert_eq!(format!("{:.3} {:.3}", last.x, last.y), "0.866 0.500");
/// ```
#[derive(Clone, Debug)]
pub struct Iteration<Frac: LeEqU32> {
    /// The values so far.
    state: Step<Frac>,
    schedule: Schedule,
    vectoring: bool,
}

/// Where an [`Iteration`] stands after one of its steps.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Step<Frac: LeEqU32> {
    /// The step's i.
    pub shift: u32,
    /// Whether d was +1.
    pub anticlockwise: bool,
    /// The first coordinate, with the gain in it.
    pub x: FixedI32<Frac>,
    /// The second coordinate, with the gain in it.
    pub y: FixedI32<Frac>,
    /// The starting z, less the angle turned so far.
    pub z: FixedI32<Frac>,
    system: System,
    first: Schedule,
    taken: u32,
}

impl<Frac: LeEqU32> Step<Frac> {
    /// The factor that takes the gain of the steps so far out of x and y.
    ///
    /// From the usual start it tends to 0.60725… (circular) or 1.20750… (hyperbolic).
    pub const fn inverse_gain(&self) -> I3F61 {
        let m = self.system.curvature() as i128;
        I3F61::from_bits(self.first.inverse_gain(m, self.taken))
    }

    /// x and y with the gain taken out.
    pub fn without_gain(&self) -> (FixedI32<Frac>, FixedI32<Frac>) {
        let factor = i128::from(self.inverse_gain().to_bits());
        let scale = |value: FixedI32<Frac>| {
            saturate(((i128::from(value.to_bits()) * factor + (1 << 60)) >> 61) as i64)
        };
        (scale(self.x), scale(self.y))
    }
}

impl<Frac: LeEqU32> Iteration<Frac> {
    /// Turns (`x`, `y`) by the angle `z`: each step drives z towards 0.
    pub const fn rotating(
        system: System,
        x: FixedI32<Frac>,
        y: FixedI32<Frac>,
        z: FixedI32<Frac>,
    ) -> Self {
        Self {
            state: Step {
                shift: 0,
                anticlockwise: true,
                x,
                y,
                z,
                system,
                first: system.schedule(),
                taken: 0,
            },
            schedule: system.schedule(),
            vectoring: false,
        }
    }

    /// Turns (`x`, `y`) onto the x axis and adds its angle to `z`: each step drives y towards 0.
    pub const fn vectoring(
        system: System,
        x: FixedI32<Frac>,
        y: FixedI32<Frac>,
        z: FixedI32<Frac>,
    ) -> Self {
        let mut iteration = Self::rotating(system, x, y, z);
        iteration.vectoring = true;
        iteration
    }

    /// Leaves out the steps whose i is below `shift`. The gain is counted from there.
    #[must_use]
    pub const fn starting_at(mut self, shift: u32) -> Self {
        while self.schedule.shift < shift && self.schedule.shift <= LAST_SHIFT {
            self.schedule.advance();
        }
        (self.state.first, self.state.taken) = (self.schedule, 0);
        self
    }
}

impl<Frac: LeEqU32> Iterator for Iteration<Frac> {
    type Item = Step<Frac>;

    fn next(&mut self) -> Option<Step<Frac>> {
        let shift = self.schedule.shift;
        if shift > LAST_SHIFT {
            return None;
        }
        self.schedule.advance();
        let Step { system, taken, .. } = self.state;
        let [x, y, z] = [self.state.x, self.state.y, self.state.z].map(|v| i64::from(v.to_bits()));
        // Only a circle leads from the left half-plane to the positive x axis.
        let mirrored = x < 0 && system != System::Circular;
        let anticlockwise = if self.vectoring {
            (y < 0) != mirrored
        } else {
            z >= 0
        };
        let d = if anticlockwise { 1 } else { -1 };
        self.state = Step {
            shift,
            anticlockwise,
            x: saturate(x - system.curvature() * d * (y >> shift)),
            y: saturate(y + d * (x >> shift)),
            z: saturate(z - d * system.angle(shift, Frac::U32)),
            taken: taken + 1,
            ..self.state
        };
        Some(self.state)
    }
}

impl<Frac: LeEqU32> FusedIterator for Iteration<Frac> {}
