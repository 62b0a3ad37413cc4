//! AVX2: 8 lanes.

use core::arch::x86_64::*;

use super::{Anchor, CircleRom, InstructionSet, Lanes, Vector, operations};

/// Proof that the processor has AVX2.
#[derive(Clone, Copy)]
pub(crate) struct Avx2(());

impl Avx2 {
    #[inline]
    pub(crate) fn if_active() -> Option<Self> {
        (InstructionSet::active() == InstructionSet::Avx2).then_some(Self(()))
    }

    /// Runs `kernel` in a function that is compiled for the instruction set.
    #[inline]
    pub(crate) fn enter<R>(self, kernel: impl FnOnce(Self) -> R) -> R {
        #[target_feature(enable = "avx2")]
        fn enabled<R>(isa: Avx2, kernel: impl FnOnce(Avx2) -> R) -> R {
            kernel(isa)
        }
        // SAFETY: only an available set can be active.
        unsafe { enabled(self, kernel) }
    }
}

/// The first 16 bytes of an array, in both halves of a register.
macro_rules! both_halves {
    ($array:expr) => {
        _mm256_broadcastsi128_si256(_mm_loadu_si128($array.as_ptr().cast()))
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
const ODD_OF_BOTH: i32 = 0b11_01_11_01;
const ODD_LANES: i32 = 0b1010_1010;
/// Swaps the middle two of four.
const SWAP_MIDDLE: i32 = 0b11_01_10_00;

/// `high` where the top bit of `choice` is set, else `low`.
#[inline]
#[target_feature(enable = "avx2")]
fn blend_by_sign(low: __m256i, high: __m256i, choice: __m256i) -> __m256i {
    let [low, high, choice] = [
        _mm256_castsi256_ps(low),
        _mm256_castsi256_ps(high),
        _mm256_castsi256_ps(choice),
    ];
    _mm256_castps_si256(_mm256_blendv_ps(low, high, choice))
}

#[inline]
#[target_feature(enable = "avx2")]
fn lookup(table: &[i32], index: __m256i) -> __m256i {
    let [low, high] = [&table[..8], &table[8..16]];
    // SAFETY: each slice fills a register.
    let [low, high] = unsafe {
        [
            _mm256_loadu_si256(low.as_ptr().cast()),
            _mm256_loadu_si256(high.as_ptr().cast()),
        ]
    };
    blend_by_sign(
        _mm256_permutevar8x32_epi32(low, index),
        _mm256_permutevar8x32_epi32(high, index),
        _mm256_slli_epi32::<28>(index),
    )
}

#[inline]
#[target_feature(enable = "avx2")]
pub(super) fn sum_even_and_odd(a: __m256i) -> [i32; 2] {
    let half = _mm_add_epi32(_mm256_castsi256_si128(a), _mm256_extracti128_si256::<1>(a));
    let pair = _mm_cvtsi128_si64(_mm_add_epi32(half, _mm_unpackhi_epi64(half, half)));
    [pair as i32, (pair >> 32) as i32]
}

/// Selects the whole 32-bit lanes within `bytes`.
#[inline]
#[target_feature(enable = "avx2")]
fn words_within(bytes: usize) -> __m256i {
    _mm256_cmpgt_epi32(
        _mm256_set1_epi32(bytes as i32 / 4),
        _mm256_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7),
    )
}

/// A byte shuffle that stays one instruction. Tuning for old processors, the compiler would make
/// two or three of it, if it could see the pattern.
#[inline]
#[target_feature(enable = "avx2")]
fn shuffle_bytes(a: __m256i, mut pattern: __m256i) -> __m256i {
    // SAFETY: the template is only a comment.
    unsafe {
        core::arch::asm!("/* {} */", inout(ymm_reg) pattern, options(pure, nomem, nostack, preserves_flags))
    };
    _mm256_shuffle_epi8(a, pattern)
}

impl Lanes for Avx2 {
    type Reg = __m256i;
    /// The even lanes and the odd lanes.
    type Wide = [__m256i; 2];
    type Mask = __m256i;

    operations! {
        splat32(value: i32) = _mm256_set1_epi32(value);
        add32(a, b) = _mm256_add_epi32(a, b);
        sub32(a, b) = _mm256_sub_epi32(a, b);
        mul32(a, b) = _mm256_mullo_epi32(a, b);
        min32(a, b) = _mm256_min_epi32(a, b);
        max32(a, b) = _mm256_max_epi32(a, b);
        abs32(a) = _mm256_abs_epi32(a);
        and(a, b) = _mm256_and_si256(a, b);
        or(a, b) = _mm256_or_si256(a, b);
        xor(a, b) = _mm256_xor_si256(a, b);
        shl32(a, count: u32) = _mm256_sll_epi32(a, count!(count));
        shr32(a, count: u32) = _mm256_sra_epi32(a, count!(count));
        shr32_unsigned(a, count: u32) = _mm256_srl_epi32(a, count!(count));
        shl32_each(a, counts) = _mm256_sllv_epi32(a, counts);
        shr32_unsigned_each(a, counts) = _mm256_srlv_epi32(a, counts);
        leading_zeros32(a) = {
            // Each nibble's zeros, or 32 for an empty one, plus the bits above it; the least wins.
            let zeros = both_halves!([32_u8, 3, 2, 2, 1, 1, 1, 1, 0, 0, 0, 0, 0, 0, 0, 0]);
            let nibble = _mm256_set1_epi8(15);
            let upper = _mm256_shuffle_epi8(zeros, _mm256_and_si256(_mm256_srli_epi32::<4>(a), nibble));
            let lower = _mm256_add_epi8(_mm256_shuffle_epi8(zeros, _mm256_and_si256(a, nibble)), _mm256_set1_epi8(4));
            let bytes = _mm256_add_epi8(_mm256_min_epu8(upper, lower), _mm256_set1_epi32(0x0008_1018));
            let halves = _mm256_min_epu8(bytes, _mm256_srli_epi16::<8>(bytes));
            _mm256_min_epu8(halves, _mm256_srli_epi32::<16>(halves))
        };
        greater32(a, b) = _mm256_cmpgt_epi32(a, b);
        equal32(a, b) = _mm256_cmpeq_epi32(a, b);
        select32(mask, yes, no) = blend_by_sign(no, yes, mask);
        lookup16(table: &[i32; 16], index) = lookup(table, index);
        lookup32(table: &[i32; 32], index) = blend_by_sign(lookup(table, index), lookup(&table[16..], index), _mm256_slli_epi32::<27>(index));

        splat64(value: i64) -> Self::Wide = [_mm256_set1_epi64x(value); 2];
        add64(a: Self::Wide, b: Self::Wide) -> Self::Wide = [_mm256_add_epi64(a[0], b[0]), _mm256_add_epi64(a[1], b[1])];
        sub64(a: Self::Wide, b: Self::Wide) -> Self::Wide = [_mm256_sub_epi64(a[0], b[0]), _mm256_sub_epi64(a[1], b[1])];
        mul64(a, b) -> Self::Wide = [
            _mm256_mul_epi32(a, b),
            _mm256_mul_epi32(_mm256_shuffle_epi32::<ODD_DOWN>(a), _mm256_shuffle_epi32::<ODD_DOWN>(b)),
        ];
        low_words(a: Self::Wide) = _mm256_blend_epi32::<ODD_LANES>(a[0], _mm256_shuffle_epi32::<EVEN_UP>(a[1]));
        high_words(a: Self::Wide) = _mm256_blend_epi32::<ODD_LANES>(_mm256_shuffle_epi32::<ODD_DOWN>(a[0]), a[1]);

        splat16(value: i16) = _mm256_set1_epi16(value);
        add16(a, b) = _mm256_add_epi16(a, b);
        sub16(a, b) = _mm256_sub_epi16(a, b);
        mul16_high(a, b) = _mm256_mulhi_epi16(a, b);
        anchors(rom: &CircleRom, phase) -> [Anchor<__m256i>; 2] = {
            // A byte shuffle reaches eight entries: the first quadrant. The others mirror it.
            // The low bit stays set, because a sign of zero would clear the lane.
            let phase = _mm256_or_si256(phase, _mm256_set1_epi16(1));
            let odd_quadrant = _mm256_cmpgt_epi8(_mm256_set1_epi16(0x0080), _mm256_add_epi16(phase, phase)); // 0xFF00
            let mirrored = _mm256_xor_si256(phase, odd_quadrant);
            let arc = _mm256_and_si256(mirrored, _mm256_set1_epi16(7 << 11));
            let bytes = _mm256_add_epi16(_mm256_mulhi_epu16(arc, _mm256_set1_epi16(0x0202 << 5)), _mm256_set1_epi16(0x0100));
            let [coarse, fine] = &rom.parts;
            macro_rules! anchor {
                ($which:literal, $sign:ident) => {
                    Anchor {
                        coarse: _mm256_sign_epi16(_mm256_shuffle_epi8(both_halves!(coarse[$which]), bytes), $sign),
                        fine: _mm256_sign_epi16(_mm256_shuffle_epi8(both_halves!(fine[$which]), bytes), $sign),
                    }
                };
            }
            [anchor!(0, mirrored), anchor!(1, phase)]
        };
        round_anchor(anchor: Anchor<__m256i>) = _mm256_adds_epi16(anchor.coarse, _mm256_mulhrs_epi16(anchor.fine, _mm256_set1_epi16(1 << 13)));
    }
}

impl Vector for Avx2 {
    const LANES: usize = 8;

    #[inline(always)]
    unsafe fn read(self, source: *const u8) -> __m256i {
        // SAFETY: the caller vouches for the memory, and `self` for the instruction.
        unsafe { _mm256_loadu_si256(source.cast()) }
    }

    #[inline(always)]
    unsafe fn write(self, target: *mut u8, value: __m256i) {
        // SAFETY: as for `read`.
        unsafe { _mm256_storeu_si256(target.cast(), value) }
    }

    #[inline(always)]
    unsafe fn read_part(self, source: *const u8, bytes: usize) -> __m256i {
        // SAFETY: as for `read`. Masked lanes are not touched, and the last half word is within `bytes`.
        unsafe {
            if bytes == 0 {
                return _mm256_setzero_si256();
            }
            let words = _mm256_maskload_epi32(source.cast(), words_within(bytes));
            let last = _mm256_set1_epi16(source.add(bytes - 2).cast::<i16>().read_unaligned());
            let places =
                _mm256_setr_epi16(2, 4, 6, 8, 10, 12, 14, 16, 18, 20, 22, 24, 26, 28, 30, 32);
            _mm256_blendv_epi8(
                words,
                last,
                _mm256_cmpeq_epi16(places, _mm256_set1_epi16(bytes as i16)),
            )
        }
    }

    operations! {
        shl16(a, count: u32) = _mm256_sll_epi16(a, count!(count));
        shr16(a, count: u32) = _mm256_sra_epi16(a, count!(count));
        mul16_rounded(a, b) = _mm256_mulhrs_epi16(a, b);
        shr16_unsigned(a, count: u32) = _mm256_srl_epi16(a, count!(count));
        dot16(a, b) = _mm256_madd_epi16(a, b);
        shl64(a: Self::Wide, count: u32) -> Self::Wide = [_mm256_sll_epi64(a[0], count!(count)), _mm256_sll_epi64(a[1], count!(count))];

        unzip16(a, b) -> [__m256i; 2] = {
            let halves = both_halves!([0_u8, 1, 4, 5, 8, 9, 12, 13, 2, 3, 6, 7, 10, 11, 14, 15]);
            let (a, b) = (shuffle_bytes(a, halves), shuffle_bytes(b, halves));
            [_mm256_unpacklo_epi64(a, b), _mm256_unpackhi_epi64(a, b)]
        };
        unzip_high_words(wide: [Self::Wide; 2]) -> [__m256i; 2] = {
            // One shuffle gathers lanes 0, 2, 1 and 3, and the next can sort them as it splits them.
            let halves = both_halves!([0_u8, 1, 8, 9, 4, 5, 12, 13, 2, 3, 10, 11, 6, 7, 14, 15]);
            let a = _mm256_shuffle_ps::<ODD_OF_BOTH>(_mm256_castsi256_ps(wide[0][0]), _mm256_castsi256_ps(wide[0][1]));
            let b = _mm256_shuffle_ps::<ODD_OF_BOTH>(_mm256_castsi256_ps(wide[1][0]), _mm256_castsi256_ps(wide[1][1]));
            let (a, b) = (shuffle_bytes(_mm256_castps_si256(a), halves), shuffle_bytes(_mm256_castps_si256(b), halves));
            [_mm256_unpacklo_epi64(a, b), _mm256_unpackhi_epi64(a, b)]
        };
        zip16(low, high) -> [__m256i; 2] = [_mm256_unpacklo_epi16(low, high), _mm256_unpackhi_epi16(low, high)];
        narrow16(a, b) = _mm256_packs_epi32(a, b);
        unpack_order(a) = _mm256_permute4x64_epi64::<SWAP_MIDDLE>(a);
        pair_channels16(a) = shuffle_bytes(a, both_halves!([0_u8, 1, 4, 5, 2, 3, 6, 7, 8, 9, 12, 13, 10, 11, 14, 15]));

        splat_pair32(pair: [i32; 2]) = _mm256_set1_epi64x(bytemuck::cast(pair));
        swap_pairs32(a) = _mm256_shuffle_epi32::<0b10_11_00_01>(a);
        unzip32(a, b) -> [__m256i; 2] = {
            let (a, b) = (_mm256_castsi256_ps(a), _mm256_castsi256_ps(b));
            let (even, odd) = (_mm256_shuffle_ps::<0b10_00_10_00>(a, b), _mm256_shuffle_ps::<ODD_OF_BOTH>(a, b));
            [_mm256_permute4x64_epi64::<SWAP_MIDDLE>(_mm256_castps_si256(even)), _mm256_permute4x64_epi64::<SWAP_MIDDLE>(_mm256_castps_si256(odd))]
        };
        zip32(even, odd) -> [__m256i; 2] = {
            let (low, high) = (_mm256_unpacklo_epi32(even, odd), _mm256_unpackhi_epi32(even, odd));
            [_mm256_permute2x128_si256::<0x20>(low, high), _mm256_permute2x128_si256::<0x31>(low, high)]
        };
        unzip64(a, b) -> [__m256i; 2] = [
            _mm256_permute4x64_epi64::<SWAP_MIDDLE>(_mm256_unpacklo_epi64(a, b)),
            _mm256_permute4x64_epi64::<SWAP_MIDDLE>(_mm256_unpackhi_epi64(a, b)),
        ];

        sum32(a) -> [i32; 2] = sum_even_and_odd(a);
        sum64(a: Self::Wide) -> [i64; 2] = {
            let pairs = _mm256_add_epi64(_mm256_unpacklo_epi64(a[0], a[1]), _mm256_unpackhi_epi64(a[0], a[1]));
            let pair = _mm_add_epi64(_mm256_castsi256_si128(pairs), _mm256_extracti128_si256::<1>(pairs));
            [_mm_cvtsi128_si64(pair), _mm_extract_epi64::<1>(pair)]
        };
    }
}
