//! NEON on aarch64: 4 lanes.

use core::arch::aarch64::*;

use super::{Anchor, CircleRom, InstructionSet, Lanes, Vector, operations};

/// Proof that the processor has NEON.
#[derive(Clone, Copy)]
pub(crate) struct Neon(());

impl Neon {
    #[inline]
    pub(crate) fn if_active() -> Option<Self> {
        (InstructionSet::active() == InstructionSet::Neon).then_some(Self(()))
    }

    /// Runs `kernel`. The whole program is already compiled for NEON.
    #[inline]
    pub(crate) fn enter<R>(self, kernel: impl FnOnce(Self) -> R) -> R {
        kernel(self)
    }
}

/// Applies an intrinsic to registers seen as 16-bit lanes.
macro_rules! halves {
    ($intrinsic:expr, $($register:expr),*) => {
        vreinterpretq_s32_s16($intrinsic($(vreinterpretq_s16_s32($register)),*))
    };
}

/// Applies an intrinsic to registers seen as 64-bit lanes.
macro_rules! doubles {
    ($intrinsic:expr, $($register:expr),*) => {
        vreinterpretq_s32_s64($intrinsic($(vreinterpretq_s64_s32($register)),*))
    };
}

/// The bytes that `$indices` picks from the first 64 of an array. Beyond those it gives zero.
macro_rules! pick {
    ($array:expr, $indices:expr) => {
        vreinterpretq_s32_u8(vqtbl4q_u8(vld1q_u8_x4($array.as_ptr().cast()), $indices))
    };
}

/// The four byte indices of each 32-bit entry.
macro_rules! entry_bytes {
    ($index:expr, $entries:literal) => {
        vreinterpretq_u8_s32(vmlaq_n_s32(
            vdupq_n_s32(0x0302_0100),
            vandq_s32($index, vdupq_n_s32($entries - 1)),
            0x0404_0404,
        ))
    };
}

impl Lanes for Neon {
    type Reg = int32x4_t;
    /// The first two lanes and the last two.
    type Wide = [int64x2_t; 2];
    type Mask = uint32x4_t;

    operations! {
        splat32(value: i32) = vdupq_n_s32(value);
        add32(a, b) = vaddq_s32(a, b);
        sub32(a, b) = vsubq_s32(a, b);
        mul32(a, b) = vmulq_s32(a, b);
        min32(a, b) = vminq_s32(a, b);
        max32(a, b) = vmaxq_s32(a, b);
        abs32(a) = vabsq_s32(a);
        and(a, b) = vandq_s32(a, b);
        or(a, b) = vorrq_s32(a, b);
        xor(a, b) = veorq_s32(a, b);
        shl32(a, count: u32) = vshlq_s32(a, vdupq_n_s32(count as i32));
        shr32(a, count: u32) = vshlq_s32(a, vdupq_n_s32(-(count as i32)));
        shr32_unsigned(a, count: u32) = vreinterpretq_s32_u32(vshlq_u32(vreinterpretq_u32_s32(a), vdupq_n_s32(-(count as i32))));
        shl32_each(a, counts) = vshlq_s32(a, counts);
        shr32_unsigned_each(a, counts) = vreinterpretq_s32_u32(vshlq_u32(vreinterpretq_u32_s32(a), vnegq_s32(counts)));
        leading_zeros32(a) = vclzq_s32(a);
        greater32(a, b) -> uint32x4_t = vcgtq_s32(a, b);
        equal32(a, b) -> uint32x4_t = vceqq_s32(a, b);
        select32(mask: uint32x4_t, yes, no) = vbslq_s32(mask, yes, no);
        lookup16(table: &[i32; 16], index) = pick!(table, entry_bytes!(index, 16));
        lookup32(table: &[i32; 32], index) = {
            let bytes = entry_bytes!(index, 32);
            vorrq_s32(pick!(table, bytes), pick!(table[16..], veorq_u8(bytes, vdupq_n_u8(64))))
        };
        add32_saturating(a, b) = vqaddq_s32(a, b);

        splat64(value: i64) -> Self::Wide = [vdupq_n_s64(value); 2];
        add64(a: Self::Wide, b: Self::Wide) -> Self::Wide = [vaddq_s64(a[0], b[0]), vaddq_s64(a[1], b[1])];
        sub64(a: Self::Wide, b: Self::Wide) -> Self::Wide = [vsubq_s64(a[0], b[0]), vsubq_s64(a[1], b[1])];
        mul64(a, b) -> Self::Wide = [vmull_s32(vget_low_s32(a), vget_low_s32(b)), vmull_high_s32(a, b)];
        low_words(a: Self::Wide) = vuzp1q_s32(vreinterpretq_s32_s64(a[0]), vreinterpretq_s32_s64(a[1]));
        high_words(a: Self::Wide) = vuzp2q_s32(vreinterpretq_s32_s64(a[0]), vreinterpretq_s32_s64(a[1]));

        splat16(value: i16) = vreinterpretq_s32_s16(vdupq_n_s16(value));
        add16(a, b) = halves!(vaddq_s16, a, b);
        sub16(a, b) = halves!(vsubq_s16, a, b);
        mul16_high(a, b) = {
            let [first, last] = products(a, b);
            halves!(vuzp2q_s16, first, last)
        };
        anchors(rom: &CircleRom, phase) -> [Anchor<int32x4_t>; 2] = {
            let ([coarse, fine], arc) = (&rom.parts, vshrq_n_u16::<11>(vreinterpretq_u16_s32(phase)));
            let bytes = vreinterpretq_u8_u16(vmlaq_n_u16(vdupq_n_u16(0x0100), arc, 0x0202));
            [
                Anchor { coarse: pick!(coarse[0], bytes), fine: pick!(fine[0], bytes) },
                Anchor { coarse: pick!(coarse[1], bytes), fine: pick!(fine[1], bytes) },
            ]
        };
        round_anchor(anchor: Anchor<int32x4_t>) = halves!(vqaddq_s16, anchor.coarse, halves!(vrshrq_n_s16::<2>, anchor.fine));
    }
}

/// The products of the first four 16-bit lanes, and of the last four.
#[inline]
#[target_feature(enable = "neon")]
fn products(a: int32x4_t, b: int32x4_t) -> [int32x4_t; 2] {
    let (a, b) = (vreinterpretq_s16_s32(a), vreinterpretq_s16_s32(b));
    [
        vmull_s16(vget_low_s16(a), vget_low_s16(b)),
        vmull_high_s16(a, b),
    ]
}

impl Vector for Neon {
    const LANES: usize = 4;

    #[inline(always)]
    unsafe fn read(self, source: *const u8) -> int32x4_t {
        // SAFETY: the caller vouches for the memory, and `self` for the instruction.
        unsafe { vreinterpretq_s32_u8(vld1q_u8(source)) }
    }

    #[inline(always)]
    unsafe fn write(self, target: *mut u8, value: int32x4_t) {
        // SAFETY: as for `read`.
        unsafe { vst1q_u8(target, vreinterpretq_u8_s32(value)) }
    }

    operations! {
        shl16(a, count: u32) = vreinterpretq_s32_s16(vshlq_s16(vreinterpretq_s16_s32(a), vdupq_n_s16(count as i16)));
        shr16(a, count: u32) = vreinterpretq_s32_s16(vshlq_s16(vreinterpretq_s16_s32(a), vdupq_n_s16(-(count as i16))));
        mul16_rounded(a, b) = halves!(vqrdmulhq_s16, a, b);
        shr16_unsigned(a, count: u32) = vreinterpretq_s32_u16(vshlq_u16(vreinterpretq_u16_s32(a), vdupq_n_s16(-(count as i16))));
        dot16(a, b) = {
            let [first, last] = products(a, b);
            vpaddq_s32(first, last)
        };
        shl64(a: Self::Wide, count: u32) -> Self::Wide = [vshlq_s64(a[0], vdupq_n_s64(count.into())), vshlq_s64(a[1], vdupq_n_s64(count.into()))];

        unzip16(a, b) -> [int32x4_t; 2] = [halves!(vuzp1q_s16, a, b), halves!(vuzp2q_s16, a, b)];
        zip16(low, high) -> [int32x4_t; 2] = [halves!(vzip1q_s16, low, high), halves!(vzip2q_s16, low, high)];
        narrow16(a, b) = vreinterpretq_s32_s16(vqmovn_high_s32(vqmovn_s32(a), b));
        pair_channels16(a) = {
            let bytes = vld1q_u8([0, 1, 4, 5, 2, 3, 6, 7, 8, 9, 12, 13, 10, 11, 14, 15].as_ptr());
            vreinterpretq_s32_u8(vqtbl1q_u8(vreinterpretq_u8_s32(a), bytes))
        };

        splat_pair32(pair: [i32; 2]) = vreinterpretq_s32_s64(vdupq_n_s64(bytemuck::cast(pair)));
        swap_pairs32(a) = vrev64q_s32(a);
        unzip32(a, b) -> [int32x4_t; 2] = [vuzp1q_s32(a, b), vuzp2q_s32(a, b)];
        zip32(even, odd) -> [int32x4_t; 2] = [vzip1q_s32(even, odd), vzip2q_s32(even, odd)];
        unzip64(a, b) -> [int32x4_t; 2] = [doubles!(vuzp1q_s64, a, b), doubles!(vuzp2q_s64, a, b)];

        sum32(a) -> [i32; 2] = {
            let pair = vadd_s32(vget_low_s32(a), vget_high_s32(a));
            [vget_lane_s32::<0>(pair), vget_lane_s32::<1>(pair)]
        };
        sum64(a: Self::Wide) -> [i64; 2] = {
            let pair = vaddq_s64(a[0], a[1]);
            [vgetq_lane_s64::<0>(pair), vgetq_lane_s64::<1>(pair)]
        };
    }

    /// With one 128-bit block, packed order is the order of memory.
    #[inline(always)]
    fn unpack_order(self, a: int32x4_t) -> int32x4_t {
        a
    }
}
