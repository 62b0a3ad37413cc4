//! The arithmetic that kernels are written in.

/// Lane-wise integer arithmetic. [`Scalar`](super::Scalar) has one lane, so a kernel written over
/// this trait is its own scalar form, and gives the same bits by construction.
///
/// A value of an implementing type is proof that the processor has the instruction set. Kernels
/// use these operations through [`I16`](super::I16), [`I32`](super::I32) and [`I64`](super::I64).
/// 32- and 64-bit arithmetic wraps. 16-bit arithmetic must not overflow, because the scalar lane
/// keeps it in 32 bits.
pub(crate) trait Lanes: Copy {
    /// A register of 32-bit lanes, or of 16-bit lanes.
    type Reg: Copy;
    /// A 64-bit value for each 32-bit lane.
    type Wide: Copy;
    /// A truth for each 32-bit lane.
    type Mask: Copy;

    fn splat32(self, value: i32) -> Self::Reg;
    fn add32(self, a: Self::Reg, b: Self::Reg) -> Self::Reg;
    fn sub32(self, a: Self::Reg, b: Self::Reg) -> Self::Reg;
    fn mul32(self, a: Self::Reg, b: Self::Reg) -> Self::Reg;
    fn min32(self, a: Self::Reg, b: Self::Reg) -> Self::Reg;
    fn max32(self, a: Self::Reg, b: Self::Reg) -> Self::Reg;
    fn abs32(self, a: Self::Reg) -> Self::Reg;
    fn and(self, a: Self::Reg, b: Self::Reg) -> Self::Reg;
    fn or(self, a: Self::Reg, b: Self::Reg) -> Self::Reg;
    fn xor(self, a: Self::Reg, b: Self::Reg) -> Self::Reg;
    /// Every shift count is below the lane's width.
    fn shl32(self, a: Self::Reg, count: u32) -> Self::Reg;
    fn shr32(self, a: Self::Reg, count: u32) -> Self::Reg;
    fn shr32_unsigned(self, a: Self::Reg, count: u32) -> Self::Reg;
    fn shl32_each(self, a: Self::Reg, counts: Self::Reg) -> Self::Reg;
    fn shr32_unsigned_each(self, a: Self::Reg, counts: Self::Reg) -> Self::Reg;
    /// No lane is zero.
    fn leading_zeros32(self, a: Self::Reg) -> Self::Reg;
    fn greater32(self, a: Self::Reg, b: Self::Reg) -> Self::Mask;
    fn equal32(self, a: Self::Reg, b: Self::Reg) -> Self::Mask;
    fn select32(self, mask: Self::Mask, yes: Self::Reg, no: Self::Reg) -> Self::Reg;
    /// `table[index % 16]`.
    fn lookup16(self, table: &[i32; 16], index: Self::Reg) -> Self::Reg;
    /// `table[index % 32]`.
    fn lookup32(self, table: &[i32; 32], index: Self::Reg) -> Self::Reg;

    #[inline(always)]
    fn add32_saturating(self, a: Self::Reg, b: Self::Reg) -> Self::Reg {
        let sum = self.add32(a, b);
        let overflow = self.and(self.xor(a, sum), self.xor(b, sum));
        let limit = self.xor(self.shr32(a, 31), self.splat32(i32::MAX));
        self.select32(self.greater32(self.splat32(0), overflow), limit, sum)
    }

    fn splat64(self, value: i64) -> Self::Wide;
    fn add64(self, a: Self::Wide, b: Self::Wide) -> Self::Wide;
    fn sub64(self, a: Self::Wide, b: Self::Wide) -> Self::Wide;
    /// The whole signed product.
    fn mul64(self, a: Self::Reg, b: Self::Reg) -> Self::Wide;
    fn low_words(self, a: Self::Wide) -> Self::Reg;
    fn high_words(self, a: Self::Wide) -> Self::Reg;

    fn splat16(self, value: i16) -> Self::Reg;
    fn add16(self, a: Self::Reg, b: Self::Reg) -> Self::Reg;
    fn sub16(self, a: Self::Reg, b: Self::Reg) -> Self::Reg;
    /// ⌊a · b / 2¹⁶⌋.
    fn mul16_high(self, a: Self::Reg, b: Self::Reg) -> Self::Reg;

    /// ⌊a · b / 2¹⁶⌋ + `addend`, which is one instruction on Cortex-M4.
    #[inline(always)]
    fn mul16_high_add(self, a: Self::Reg, b: Self::Reg, addend: Self::Reg) -> Self::Reg {
        self.add16(self.mul16_high(a, b), addend)
    }

    /// The cosine and sine at the ROM index in the top five bits of each 16-bit lane.
    fn anchors(self, rom: &CircleRom, phase: Self::Reg) -> [Anchor<Self::Reg>; 2];
    /// Rounds an anchor, whose `fine` part may have been added to, to a sample. It is not below −1,
    /// and +1 saturates.
    fn round_anchor(self, anchor: Anchor<Self::Reg>) -> Self::Reg;
}

/// A Q15 value with two guard bits, which is more than a 16-bit lane holds.
#[derive(Clone, Copy)]
pub(crate) struct Anchor<R> {
    /// The nearest Q15 value.
    pub(crate) coarse: R,
    /// In quarters of an LSB, from an origin that only the instruction set knows.
    pub(crate) fine: R,
}

/// Cosine and sine at the centres of 32 equal arcs, laid out as each instruction set reads them best.
#[repr(C)]
pub(crate) struct CircleRom {
    /// Q17, plus the half LSB that rounds it.
    pub(super) whole: [[i32; 2]; 32],
    /// The coarse and the fine parts, each for cosine and for sine.
    #[cfg(simd)]
    pub(super) parts: [[[i16; 32]; 2]; 2],
}

impl CircleRom {
    /// From cosine and sine in Q17.
    pub(crate) const fn new(values: [[i32; 2]; 32]) -> Self {
        let mut whole = values;
        let mut parts = [[[0; 32]; 2]; 2];
        let mut i = 0;
        while i < 64 {
            let (arc, which) = (i / 2, i % 2);
            // AVX2 keeps one quadrant and negates it, which a tie would round the other way.
            assert!(values[arc][which] & 3 != 2);
            whole[arc][which] += 2;
            parts[0][which][arc] = (whole[arc][which] >> 2) as i16;
            parts[1][which][arc] = (whole[arc][which] & 3) as i16 - 2;
            i += 1;
        }
        Self {
            whole,
            #[cfg(simd)]
            parts,
        }
    }
}
