//! Two registers as one.

use super::{Anchor, CircleRom, Lanes};

/// Does every operation on two registers in turn. A kernel that is one long chain of multiplies
/// leaves the processor waiting; two chains, interleaved, keep it busy.
#[derive(Clone, Copy)]
pub(crate) struct Twice<L>(pub(crate) L);

/// Arguments before the semicolon are pairs, and those after it are shared.
macro_rules! on_both {
    ($($name:ident($($shared:ident: $shared_type:ty)?; $($pair:ident: $pair_type:ident),*; $($count:ident)?) -> $output:ident;)*) => {$(
        #[inline(always)]
        fn $name(self, $($shared: $shared_type,)? $($pair: Self::$pair_type,)* $($count: u32)?) -> Self::$output {
            [self.0.$name($($shared,)? $($pair[0],)* $($count)?), self.0.$name($($shared,)? $($pair[1],)* $($count)?)]
        }
    )*};
}

impl<L: Lanes> Lanes for Twice<L> {
    type Reg = [L::Reg; 2];
    type Wide = [L::Wide; 2];
    type Mask = [L::Mask; 2];

    on_both! {
        splat32(value: i32;;) -> Reg;
        add32(; a: Reg, b: Reg;) -> Reg;
        add32_saturating(; a: Reg, b: Reg;) -> Reg;
        sub32(; a: Reg, b: Reg;) -> Reg;
        mul32(; a: Reg, b: Reg;) -> Reg;
        min32(; a: Reg, b: Reg;) -> Reg;
        max32(; a: Reg, b: Reg;) -> Reg;
        abs32(; a: Reg;) -> Reg;
        and(; a: Reg, b: Reg;) -> Reg;
        or(; a: Reg, b: Reg;) -> Reg;
        xor(; a: Reg, b: Reg;) -> Reg;
        shl32(; a: Reg; count) -> Reg;
        shr32(; a: Reg; count) -> Reg;
        shr32_unsigned(; a: Reg; count) -> Reg;
        shl32_each(; a: Reg, counts: Reg;) -> Reg;
        shr32_unsigned_each(; a: Reg, counts: Reg;) -> Reg;
        leading_zeros32(; a: Reg;) -> Reg;
        greater32(; a: Reg, b: Reg;) -> Mask;
        equal32(; a: Reg, b: Reg;) -> Mask;
        select32(; mask: Mask, yes: Reg, no: Reg;) -> Reg;
        lookup16(table: &[i32; 16]; index: Reg;) -> Reg;
        lookup32(table: &[i32; 32]; index: Reg;) -> Reg;
        splat64(value: i64;;) -> Wide;
        add64(; a: Wide, b: Wide;) -> Wide;
        sub64(; a: Wide, b: Wide;) -> Wide;
        mul64(; a: Reg, b: Reg;) -> Wide;
        low_words(; a: Wide;) -> Reg;
        high_words(; a: Wide;) -> Reg;
        splat16(value: i16;;) -> Reg;
        add16(; a: Reg, b: Reg;) -> Reg;
        sub16(; a: Reg, b: Reg;) -> Reg;
        mul16_high(; a: Reg, b: Reg;) -> Reg;
    }

    #[inline(always)]
    fn anchors(self, rom: &CircleRom, phase: Self::Reg) -> [Anchor<Self::Reg>; 2] {
        let [a, b] = [self.0.anchors(rom, phase[0]), self.0.anchors(rom, phase[1])];
        [
            Anchor {
                coarse: [a[0].coarse, b[0].coarse],
                fine: [a[0].fine, b[0].fine],
            },
            Anchor {
                coarse: [a[1].coarse, b[1].coarse],
                fine: [a[1].fine, b[1].fine],
            },
        ]
    }

    #[inline(always)]
    fn round_anchor(self, Anchor { coarse, fine }: Anchor<Self::Reg>) -> Self::Reg {
        [
            self.0.round_anchor(Anchor {
                coarse: coarse[0],
                fine: fine[0],
            }),
            self.0.round_anchor(Anchor {
                coarse: coarse[1],
                fine: fine[1],
            }),
        ]
    }
}
