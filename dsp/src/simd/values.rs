//! Registers with operators, so that a kernel reads as arithmetic.

use core::ops::{Add, BitOr, BitXor, Mul, Neg, Shl, Shr, Sub};

use super::Lanes;

/// Signed 16-bit lanes.
#[derive(Clone, Copy)]
pub(crate) struct I16<L: Lanes>(pub(crate) L, pub(crate) L::Reg);

/// Signed 32-bit lanes, which wrap.
#[derive(Clone, Copy)]
pub(crate) struct I32<L: Lanes>(pub(crate) L, pub(crate) L::Reg);

/// A signed 64-bit value for each 32-bit lane.
#[derive(Clone, Copy)]
pub(crate) struct I64<L: Lanes>(pub(crate) L, pub(crate) L::Wide);

/// Each operator, between two values and between a value and a constant.
macro_rules! operators {
    ($value:ident, $constant:ty, $splat:ident: $($operator:ident $method:ident $operation:ident),*) => {
        impl<L: Lanes> $value<L> {
            #[inline(always)]
            pub(crate) fn splat(lanes: L, value: $constant) -> Self {
                Self(lanes, lanes.$splat(value))
            }
        }
        $(
            impl<L: Lanes> $operator for $value<L> {
                type Output = Self;
                #[inline(always)]
                fn $method(self, other: Self) -> Self {
                    Self(self.0, self.0.$operation(self.1, other.1))
                }
            }

            impl<L: Lanes> $operator<$constant> for $value<L> {
                type Output = Self;
                #[inline(always)]
                fn $method(self, other: $constant) -> Self {
                    self.$method(Self::splat(self.0, other))
                }
            }
        )*
    };
}

operators!(I16, i16, splat16: Add add add16, Sub sub sub16);
operators!(I32, i32, splat32: Add add add32, Sub sub sub32, Mul mul mul32, BitOr bitor or, BitXor bitxor xor);
operators!(I64, i64, splat64: Add add add64, Sub sub sub64);

impl<L: Lanes> I16<L> {
    /// ⌊self · other / 2¹⁶⌋.
    #[inline(always)]
    pub(crate) fn mul_high(self, other: Self) -> Self {
        Self(self.0, self.0.mul16_high(self.1, other.1))
    }

    /// ⌊self · other / 2¹⁶⌋ + `addend`.
    #[inline(always)]
    pub(crate) fn mul_high_add(self, other: Self, addend: Self) -> Self {
        Self(self.0, self.0.mul16_high_add(self.1, other.1, addend.1))
    }
}

impl<L: Lanes> Neg for I32<L> {
    type Output = Self;
    #[inline(always)]
    fn neg(self) -> Self {
        self.constant(0) - self
    }
}

impl<L: Lanes> Shl<u32> for I32<L> {
    type Output = Self;
    #[inline(always)]
    fn shl(self, count: u32) -> Self {
        Self(self.0, self.0.shl32(self.1, count))
    }
}

impl<L: Lanes> Shr<u32> for I32<L> {
    type Output = Self;
    #[inline(always)]
    fn shr(self, count: u32) -> Self {
        Self(self.0, self.0.shr32(self.1, count))
    }
}

/// Methods that only pass their arguments on.
macro_rules! methods {
    ($($method:ident($($argument:ident),*) = $operation:ident;)*) => {$(
        #[inline(always)]
        pub(crate) fn $method(self, $($argument: Self),*) -> Self {
            Self(self.0, self.0.$operation(self.1, $($argument.1),*))
        }
    )*};
}

impl<L: Lanes> I32<L> {
    methods! {
        min(other) = min32;
        max(other) = max32;
        abs() = abs32;
        add_saturating(other) = add32_saturating;
        leading_zeros() = leading_zeros32;
        shl_each(counts) = shl32_each;
        shr_unsigned_each(counts) = shr32_unsigned_each;
    }

    /// `value` in as many lanes as `self` has.
    #[inline(always)]
    pub(crate) fn constant(self, value: i32) -> Self {
        Self::splat(self.0, value)
    }

    #[inline(always)]
    pub(crate) fn shr_unsigned(self, count: u32) -> Self {
        Self(self.0, self.0.shr32_unsigned(self.1, count))
    }

    #[inline(always)]
    pub(crate) fn mul_wide(self, other: Self) -> I64<L> {
        I64(self.0, self.0.mul64(self.1, other.1))
    }

    /// ⌊self · other / 2³²⌋.
    #[inline(always)]
    pub(crate) fn mul_high(self, other: Self) -> Self {
        self.mul_wide(other).high()
    }

    #[inline(always)]
    pub(crate) fn exceeds(self, other: Self) -> L::Mask {
        self.0.greater32(self.1, other.1)
    }

    #[inline(always)]
    pub(crate) fn is_negative(self) -> L::Mask {
        self.constant(0).exceeds(self)
    }

    /// `other` in the lanes of `mask`, and `self` in the rest.
    #[inline(always)]
    pub(crate) fn unless(self, mask: L::Mask, other: Self) -> Self {
        Self(self.0, self.0.select32(mask, other.1, self.1))
    }

    /// `table[self % 16]`.
    #[inline(always)]
    pub(crate) fn index16(self, table: &[i32; 16]) -> Self {
        Self(self.0, self.0.lookup16(table, self.1))
    }

    /// `table[self % 32]`.
    #[inline(always)]
    pub(crate) fn index32(self, table: &[i32; 32]) -> Self {
        Self(self.0, self.0.lookup32(table, self.1))
    }
}

impl<L: Lanes> I64<L> {
    #[inline(always)]
    pub(crate) fn high(self) -> I32<L> {
        I32(self.0, self.0.high_words(self.1))
    }

    /// The low 32 bits of `self >> count`, for a count from 1 to 31.
    #[inline(always)]
    pub(crate) fn shr_wrapping(self, count: u32) -> I32<L> {
        (self.high() << (32 - count)) | I32(self.0, self.0.low_words(self.1)).shr_unsigned(count)
    }

    /// `self >> count`, saturated, for a count from 1 to 63.
    #[inline(always)]
    pub(crate) fn shr_saturating(self, count: u32) -> I32<L> {
        let high = self.high();
        if count >= 32 {
            return high >> (count - 32);
        }
        let wrapped = self.shr_wrapping(count);
        let fits = self.0.equal32((wrapped >> (32 - count)).1, high.1);
        ((high >> 31) ^ i32::MAX).unless(fits, wrapped)
    }
}
