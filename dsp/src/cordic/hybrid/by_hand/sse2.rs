//! One Q15 phasor on x86-64, with cosine and sine side by side in a register.

use core::arch::x86_64::*;

use crate::cordic::hybrid::rom::arcs;
use crate::cordic::hybrid::rotation::{CUBIC, HALF_ANGLE, RADIANS};
use crate::{Complex, Phase};

/// For each arc: the anchor (C, S), its tangent (−S, C), and its guard bits with the rounding.
static ROM: [[[i16; 2]; 4]; 32] = {
    let (values, mut rom) = (arcs(17), [[[0; 2]; 4]; 32]);
    let mut arc = 0;
    while arc < 32 {
        let (cos, sin) = (values[arc][0] + 2, values[arc][1] + 2);
        let (c, s) = ((cos >> 2) as i16, (sin >> 2) as i16);
        rom[arc] = [[c, s], [-s, c], [cos as i16 & 3, sin as i16 & 3], [0; 2]];
        arc += 1;
    }
    rom
};

#[inline(always)]
pub(in crate::cordic::hybrid) fn phasor(phase: Phase) -> Complex<i16> {
    let row: [i32; 4] = bytemuck::cast(ROM[(phase.to_bits() >> 27) as usize]);
    let residual = (phase.to_bits() << 5) ^ (1 << 31);
    // SAFETY: `simd` is set on x86-64 only where SSE2 is on.
    bytemuck::cast(unsafe {
        let residual = _mm_shufflelo_epi16::<0b01_01_01_01>(_mm_cvtsi32_si128(residual as i32));
        let half = _mm_mulhi_epi16(residual, _mm_set1_epi16(HALF_ANGLE));
        let cubic = _mm_mulhi_epi16(_mm_mulhi_epi16(residual, half), _mm_set1_epi16(CUBIC));
        let slope = _mm_add_epi16(cubic, _mm_set1_epi16(RADIANS));
        let sine = _mm_add_epi16(_mm_mulhi_epi16(residual, slope), residual);
        let anchor = _mm_cvtsi32_si128(row[0]);
        let bracket = _mm_add_epi16(_mm_mulhi_epi16(half, anchor), _mm_cvtsi32_si128(row[1]));
        let fine = _mm_add_epi16(_mm_mulhi_epi16(sine, bracket), _mm_cvtsi32_si128(row[2]));
        _mm_cvtsi128_si32(_mm_adds_epi16(anchor, _mm_srai_epi16::<2>(fine)))
    })
}
