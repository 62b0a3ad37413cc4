//! What a kernel needs beyond arithmetic to run on many lanes: memory and shuffles.

use core::any::TypeId;

use super::Lanes;
use crate::{Complex, Phase, Polar, Sample};

/// A type that is valid whatever its bytes hold, so a register may be stored over it.
///
/// # Safety
///
/// Every bit pattern must be a value, and the size must be 2, 4 or 8.
pub(crate) unsafe trait Plain: Copy {}

// SAFETY: integers, and `repr(C)` or transparent structs of them.
unsafe impl Plain for i16 {}
// SAFETY: as above.
unsafe impl Plain for i32 {}
// SAFETY: as above.
unsafe impl<S: Sample> Plain for Complex<S> {}
// SAFETY: as above.
unsafe impl Plain for Phase {}
// SAFETY: as above. In Q15 the top half of the magnitude's word is padding, which may be written.
unsafe impl<S: Sample> Plain for Polar<S> {}

/// Phases as the words that hold them.
#[inline(always)]
pub(crate) fn phase_words(phases: &[Phase]) -> &[i32] {
    // SAFETY: `Phase` is a transparent `u32`.
    unsafe { core::slice::from_raw_parts(phases.as_ptr().cast(), phases.len()) }
}

/// The slice under its other name, if `A` and `B` are one type. It takes generic code to the
/// kernel of its width.
#[inline(always)]
pub(crate) fn same_type_mut<A: 'static, B: 'static>(slice: &mut [A]) -> Option<&mut [B]> {
    // SAFETY: the types are the same.
    (TypeId::of::<A>() == TypeId::of::<B>())
        .then(|| unsafe { &mut *(core::ptr::from_mut(slice) as *mut [B]) })
}

/// Runs `$body` on whole batches, whose length the compiler then knows, and once more on the rest.
macro_rules! in_batches {
    ($size:expr, |$output:ident $(, $input:ident)?| $body:block) => {{
        $(
            let count = $input.len().min($output.len());
            let ($input, $output) = (&$input[..count], &mut $output[..count]);
            let mut $input = $input.chunks_exact($size);
        )?
        let mut batches = $output.chunks_exact_mut($size);
        for $output in &mut batches {
            $(let Some($input) = $input.next() else { break };)?
            $body
        }
        let $output = batches.into_remainder();
        if !$output.is_empty() {
            $(let $input = $input.remainder();)?
            $body
        }
    }};
}
pub(crate) use in_batches;

/// An instruction set with several lanes.
///
/// x86 shuffles are cheapest within 128-bit blocks, so a register of 16-bit lanes that stands for
/// two registers of 32-bit lanes is in *packed order*. Only the operations that say so depend on it.
pub(crate) trait Vector: Lanes {
    /// The number of 32-bit lanes, at most 16.
    const LANES: usize;

    /// # Safety
    ///
    /// `source` must be valid for reading a whole register.
    unsafe fn read(self, source: *const u8) -> Self::Reg;

    /// # Safety
    ///
    /// `target` must be valid for writing a whole register.
    unsafe fn write(self, target: *mut u8, value: Self::Reg);

    /// Reads fewer bytes than a register holds, and zeroes the rest.
    ///
    /// # Safety
    ///
    /// `source` must be valid for reading `bytes`, which is even.
    #[inline(always)]
    unsafe fn read_part(self, source: *const u8, bytes: usize) -> Self::Reg {
        let mut staged = [0_u8; 64];
        // SAFETY: the caller vouches for `source`, and `staged` holds any register.
        unsafe {
            source.copy_to_nonoverlapping(staged.as_mut_ptr(), bytes);
            self.read(staged.as_ptr())
        }
    }

    /// Writes fewer bytes than a register holds.
    ///
    /// # Safety
    ///
    /// `target` must be valid for writing `bytes`, which is even.
    #[inline(always)]
    unsafe fn write_part(self, target: *mut u8, bytes: usize, value: Self::Reg) {
        let mut staged = [0_u8; 64];
        // SAFETY: the caller vouches for `target`, and `staged` holds any register.
        unsafe {
            self.write(staged.as_mut_ptr(), value);
            target.copy_from_nonoverlapping(staged.as_ptr(), bytes);
        }
    }

    /// Loads register number `index` of `source`. Lanes beyond its end are zero.
    #[inline(always)]
    fn load<T: Plain + bytemuck::NoUninit>(self, source: &[T], index: usize) -> Self::Reg {
        let rest = bytemuck::cast_slice::<T, u8>(source)
            .get(index * 4 * Self::LANES..)
            .unwrap_or_default();
        // SAFETY: each read stays within `rest`, whose length is even.
        unsafe {
            if rest.len() >= 4 * Self::LANES {
                self.read(rest.as_ptr())
            } else {
                self.read_part(rest.as_ptr(), rest.len())
            }
        }
    }

    /// Stores register number `index` of `target`, or as much of it as there is.
    #[inline(always)]
    fn store<T: Plain>(self, target: &mut [T], index: usize, value: Self::Reg) {
        let rest = target
            .get_mut(index * 4 * Self::LANES / size_of::<T>()..)
            .unwrap_or_default();
        let (start, bytes) = (rest.as_mut_ptr().cast(), size_of_val(rest));
        // SAFETY: each write stays within `rest`, whose size is even and whose type takes any bits.
        unsafe {
            if bytes >= 4 * Self::LANES {
                self.write(start, value)
            } else {
                self.write_part(start, bytes, value)
            }
        }
    }

    fn shl16(self, a: Self::Reg, count: u32) -> Self::Reg;
    fn shr16(self, a: Self::Reg, count: u32) -> Self::Reg;
    /// a · b / 2¹⁵, rounded to nearest. No lane of `b` is −2¹⁵.
    fn mul16_rounded(self, a: Self::Reg, b: Self::Reg) -> Self::Reg;
    fn shr16_unsigned(self, a: Self::Reg, count: u32) -> Self::Reg;
    /// Multiplies 16-bit lanes and adds the two products in each 32-bit lane.
    fn dot16(self, a: Self::Reg, b: Self::Reg) -> Self::Reg;
    /// `sum` + `dot16(a, b)`.
    #[inline(always)]
    fn add_dot16(self, sum: Self::Reg, a: Self::Reg, b: Self::Reg) -> Self::Reg {
        self.add32(sum, self.dot16(a, b))
    }
    fn shl64(self, a: Self::Wide, count: u32) -> Self::Wide;

    /// The low halves and the high halves of the 32-bit lanes, in packed order.
    fn unzip16(self, a: Self::Reg, b: Self::Reg) -> [Self::Reg; 2];
    /// `unzip16` of the high words.
    #[inline(always)]
    fn unzip_high_words(self, [a, b]: [Self::Wide; 2]) -> [Self::Reg; 2] {
        self.unzip16(self.high_words(a), self.high_words(b))
    }
    /// The inverse of `unzip16`.
    fn zip16(self, low: Self::Reg, high: Self::Reg) -> [Self::Reg; 2];
    /// Saturates 32-bit lanes to 16-bit lanes, in packed order.
    fn narrow16(self, a: Self::Reg, b: Self::Reg) -> Self::Reg;
    /// From packed order to the order of memory.
    fn unpack_order(self, a: Self::Reg) -> Self::Reg;
    /// Swaps the middle two of every four 16-bit lanes: I Q I Q becomes I I Q Q.
    fn pair_channels16(self, a: Self::Reg) -> Self::Reg;

    /// The two values in turn.
    fn splat_pair32(self, pair: [i32; 2]) -> Self::Reg;
    /// Swaps each even 32-bit lane with the odd one after it.
    fn swap_pairs32(self, a: Self::Reg) -> Self::Reg;
    /// The even and the odd 32-bit lanes.
    fn unzip32(self, a: Self::Reg, b: Self::Reg) -> [Self::Reg; 2];
    /// The inverse of `unzip32`.
    fn zip32(self, even: Self::Reg, odd: Self::Reg) -> [Self::Reg; 2];
    /// The even and the odd pairs of 32-bit lanes.
    fn unzip64(self, a: Self::Reg, b: Self::Reg) -> [Self::Reg; 2];

    /// The sum of the even lanes and that of the odd lanes.
    fn sum32(self, a: Self::Reg) -> [i32; 2];
    /// The sum of the even lanes and that of the odd lanes.
    fn sum64(self, a: Self::Wide) -> [i64; 2];
}
