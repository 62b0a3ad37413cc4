//! The footprint of a Q15 oscillator on `ShiftAdd`.

#![cfg_attr(target_os = "none", no_std, no_main)]

use core::hint::black_box;

use volder_blocks::oscillators::IqNco;
use volder_blocks::prelude::*;

const NCO: IqNco<i16, ShiftAdd> = match IqNco::new(Frequency::hz(997), SampleRate::khz(48)) {
    Ok(nco) => nco.with_engine(ShiftAdd::new()),
    Err(_) => panic!(),
};

volder_mcu::program!(run);

fn run() {
    let mut nco = NCO;
    black_box(&mut nco).fill(black_box(&mut [Complex::default()]));
}
