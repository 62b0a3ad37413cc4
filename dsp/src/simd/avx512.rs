//! AVX-512: 16 lanes.

use core::arch::x86_64::*;

use super::{Anchor, CircleRom, InstructionSet, Lanes, Vector, operations};

/// Proof that the processor has AVX-512 F, BW, CD, DQ, VL, VBMI, VBMI2 and VNNI.
#[derive(Clone, Copy)]
pub(crate) struct Avx512(());

impl Avx512 {
    #[inline]
    pub(crate) fn if_active() -> Option<Self> {
        (InstructionSet::active() == InstructionSet::Avx512).then_some(Self(()))
    }

    /// Runs `kernel` in a function that is compiled for the instruction set.
    #[inline]
    pub(crate) fn enter<R>(self, kernel: impl FnOnce(Self) -> R) -> R {
        #[target_feature(
            enable = "avx512f,avx512bw,avx512cd,avx512dq,avx512vl,avx512vbmi,avx512vbmi2,avx512vnni"
        )]
        fn enabled<R>(isa: Avx512, kernel: impl FnOnce(Avx512) -> R) -> R {
            kernel(isa)
        }
        // SAFETY: only an available set can be active.
        unsafe { enabled(self, kernel) }
    }
}

/// Lane indices for a permute: `start`, `start + step` …, each followed by itself plus `partner`.
const fn pairs<const N: usize>(start: i32, step: i32, partner: i32) -> [i32; N] {
    let mut indices = [0; N];
    let mut i = 0;
    while i < N {
        indices[i] = start + step * (i / 2) as i32 + partner * (i % 2) as i32;
        i += 1;
    }
    indices
}

macro_rules! register {
    ($array:expr) => {
        _mm512_loadu_si512($array.as_ptr().cast())
    };
}

macro_rules! count {
    ($count:expr) => {
        _mm_cvtsi32_si128($count as i32)
    };
}

/// Copies the odd 32-bit lanes over the even ones, and the other way round.
const ODD_DOWN: i32 = 0b11_11_01_01;
const EVEN_UP: i32 = 0b10_10_00_00;

/// A byte shuffle that stays one instruction. Tuning for old processors, the compiler would make
/// two or three of it, if it could see the pattern.
#[inline]
#[target_feature(enable = "avx512bw")]
fn shuffle_bytes(a: __m512i, mut pattern: __m512i) -> __m512i {
    // SAFETY: the template is only a comment.
    unsafe {
        core::arch::asm!("/* {} */", inout(zmm_reg) pattern, options(pure, nomem, nostack, preserves_flags))
    };
    _mm512_shuffle_epi8(a, pattern)
}

/// `vpdpwssd`, which the compiler would split in two to shorten a chain that is not what limits us.
#[inline]
#[target_feature(enable = "avx512vnni")]
fn add_dot(mut sum: __m512i, a: __m512i, b: __m512i) -> __m512i {
    // SAFETY: the instruction is switched on, and touches only these registers.
    unsafe {
        core::arch::asm!("vpdpwssd {}, {}, {}", inout(zmm_reg) sum, in(zmm_reg) a, in(zmm_reg) b, options(pure, nomem, nostack, preserves_flags))
    };
    sum
}

impl Lanes for Avx512 {
    type Reg = __m512i;
    /// The even lanes and the odd lanes.
    type Wide = [__m512i; 2];
    type Mask = __mmask16;

    operations! {
        splat32(value: i32) = _mm512_set1_epi32(value);
        add32(a, b) = _mm512_add_epi32(a, b);
        sub32(a, b) = _mm512_sub_epi32(a, b);
        mul32(a, b) = _mm512_mullo_epi32(a, b);
        min32(a, b) = _mm512_min_epi32(a, b);
        max32(a, b) = _mm512_max_epi32(a, b);
        abs32(a) = _mm512_abs_epi32(a);
        and(a, b) = _mm512_and_si512(a, b);
        or(a, b) = _mm512_or_si512(a, b);
        xor(a, b) = _mm512_xor_si512(a, b);
        shl32(a, count: u32) = _mm512_sll_epi32(a, count!(count));
        shr32(a, count: u32) = _mm512_sra_epi32(a, count!(count));
        shr32_unsigned(a, count: u32) = _mm512_srl_epi32(a, count!(count));
        shl32_each(a, counts) = _mm512_sllv_epi32(a, counts);
        shr32_unsigned_each(a, counts) = _mm512_srlv_epi32(a, counts);
        leading_zeros32(a) = _mm512_lzcnt_epi32(a);
        greater32(a, b) -> __mmask16 = _mm512_cmpgt_epi32_mask(a, b);
        equal32(a, b) -> __mmask16 = _mm512_cmpeq_epi32_mask(a, b);
        select32(mask: __mmask16, yes, no) = _mm512_mask_blend_epi32(mask, no, yes);
        lookup16(table: &[i32; 16], index) = _mm512_permutexvar_epi32(index, register!(table));
        lookup32(table: &[i32; 32], index) = _mm512_permutex2var_epi32(register!(table), index, register!(table[16..]));

        splat64(value: i64) -> Self::Wide = [_mm512_set1_epi64(value); 2];
        add64(a: Self::Wide, b: Self::Wide) -> Self::Wide = [_mm512_add_epi64(a[0], b[0]), _mm512_add_epi64(a[1], b[1])];
        sub64(a: Self::Wide, b: Self::Wide) -> Self::Wide = [_mm512_sub_epi64(a[0], b[0]), _mm512_sub_epi64(a[1], b[1])];
        mul64(a, b) -> Self::Wide = [
            _mm512_mul_epi32(a, b),
            _mm512_mul_epi32(_mm512_shuffle_epi32::<ODD_DOWN>(a), _mm512_shuffle_epi32::<ODD_DOWN>(b)),
        ];
        low_words(a: Self::Wide) = _mm512_mask_shuffle_epi32::<EVEN_UP>(a[0], 0xAAAA, a[1]);
        high_words(a: Self::Wide) = _mm512_mask_shuffle_epi32::<ODD_DOWN>(a[1], 0x5555, a[0]);

        splat16(value: i16) = _mm512_set1_epi16(value);
        add16(a, b) = _mm512_add_epi16(a, b);
        sub16(a, b) = _mm512_sub_epi16(a, b);
        mul16_high(a, b) = _mm512_mulhi_epi16(a, b);
        anchors(rom: &CircleRom, phase) -> [Anchor<__m512i>; 2] = {
            let ([coarse, fine], arc) = (&rom.parts, _mm512_srli_epi16::<11>(phase));
            macro_rules! anchor {
                ($which:literal) => {
                    Anchor {
                        coarse: _mm512_permutexvar_epi16(arc, register!(coarse[$which])),
                        fine: _mm512_permutexvar_epi16(arc, _mm512_add_epi16(register!(fine[$which]), _mm512_set1_epi16(2))),
                    }
                };
            }
            [anchor!(0), anchor!(1)]
        };
        round_anchor(anchor: Anchor<__m512i>) = _mm512_adds_epi16(anchor.coarse, _mm512_srai_epi16::<2>(anchor.fine));
    }
}

impl Vector for Avx512 {
    const LANES: usize = 16;

    #[inline(always)]
    unsafe fn read(self, source: *const u8) -> __m512i {
        // SAFETY: the caller vouches for the memory, and `self` for the instruction.
        unsafe { _mm512_loadu_si512(source.cast()) }
    }

    #[inline(always)]
    unsafe fn write(self, target: *mut u8, value: __m512i) {
        // SAFETY: as for `read`.
        unsafe { _mm512_storeu_si512(target.cast(), value) }
    }

    #[inline(always)]
    unsafe fn read_part(self, source: *const u8, bytes: usize) -> __m512i {
        // SAFETY: as for `read`; masked lanes are not touched. An empty slice may point at no
        // page at all, where even a fully masked access is very slow.
        unsafe {
            if bytes == 0 {
                _mm512_setzero_si512()
            } else {
                _mm512_maskz_loadu_epi8((1 << bytes) - 1, source.cast())
            }
        }
    }

    #[inline(always)]
    unsafe fn write_part(self, target: *mut u8, bytes: usize, value: __m512i) {
        if bytes != 0 {
            // SAFETY: as for `read_part`.
            unsafe { _mm512_mask_storeu_epi8(target.cast(), (1 << bytes) - 1, value) }
        }
    }

    operations! {
        shl16(a, count: u32) = _mm512_sll_epi16(a, count!(count));
        shr16(a, count: u32) = _mm512_sra_epi16(a, count!(count));
        mul16_rounded(a, b) = _mm512_mulhrs_epi16(a, b);
        shr16_unsigned(a, count: u32) = _mm512_srl_epi16(a, count!(count));
        dot16(a, b) = _mm512_madd_epi16(a, b);
        add_dot16(sum, a, b) = add_dot(sum, a, b);
        shl64(a: Self::Wide, count: u32) -> Self::Wide = [_mm512_sll_epi64(a[0], count!(count)), _mm512_sll_epi64(a[1], count!(count))];

        unzip16(a, b) -> [__m512i; 2] = {
            let halves = _mm512_broadcast_i32x4(_mm_setr_epi8(0, 1, 4, 5, 8, 9, 12, 13, 2, 3, 6, 7, 10, 11, 14, 15));
            let (a, b) = (shuffle_bytes(a, halves), shuffle_bytes(b, halves));
            [_mm512_unpacklo_epi64(a, b), _mm512_unpackhi_epi64(a, b)]
        };
        zip16(low, high) -> [__m512i; 2] = [_mm512_unpacklo_epi16(low, high), _mm512_unpackhi_epi16(low, high)];
        narrow16(a, b) = _mm512_packs_epi32(a, b);
        unpack_order(a) = _mm512_permutexvar_epi64(_mm512_setr_epi64(0, 2, 4, 6, 1, 3, 5, 7), a);
        pair_channels16(a) = shuffle_bytes(a, _mm512_broadcast_i32x4(_mm_setr_epi8(0, 1, 4, 5, 2, 3, 6, 7, 8, 9, 12, 13, 10, 11, 14, 15)));

        splat_pair32(pair: [i32; 2]) = _mm512_set1_epi64(bytemuck::cast(pair));
        swap_pairs32(a) = _mm512_shuffle_epi32::<0b10_11_00_01>(a);
        unzip32(a, b) -> [__m512i; 2] = [
            _mm512_permutex2var_epi32(a, register!(const { pairs::<16>(0, 4, 2) }), b),
            _mm512_permutex2var_epi32(a, register!(const { pairs::<16>(1, 4, 2) }), b),
        ];
        zip32(even, odd) -> [__m512i; 2] = [
            _mm512_permutex2var_epi32(even, register!(const { pairs::<16>(0, 1, 16) }), odd),
            _mm512_permutex2var_epi32(even, register!(const { pairs::<16>(8, 1, 16) }), odd),
        ];
        unzip64(a, b) -> [__m512i; 2] = [
            _mm512_permutex2var_epi32(a, register!(const { pairs::<16>(0, 4, 1) }), b),
            _mm512_permutex2var_epi32(a, register!(const { pairs::<16>(2, 4, 1) }), b),
        ];

        sum32(a) -> [i32; 2] = {
            let half = _mm256_add_epi32(_mm512_castsi512_si256(a), _mm512_extracti64x4_epi64::<1>(a));
            super::avx2::sum_even_and_odd(half)
        };
        sum64(a: Self::Wide) -> [i64; 2] = [_mm512_reduce_add_epi64(a[0]), _mm512_reduce_add_epi64(a[1])];
    }
}
