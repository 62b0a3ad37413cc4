//! A narrow-FM receiver, fed in DMA-sized blocks.

#![no_std]
#![no_main]

use core::cell::RefCell;

use critical_section::Mutex;
use volder_blocks::prelude::*;
use volder_blocks::radio::{Fm, Receiver};
use volder_firmware::{entry, finish};

const IQ_RATE: SampleRate = SampleRate::khz(96);
const AUDIO_RATE: SampleRate = SampleRate::khz(12);
const STATION: Frequency = Frequency::khz(20);
/// One millisecond: half of a circular DMA buffer.
const BLOCK: usize = 96;

/// The compiler designs its filters, so that code is not in flash. 420 samples hold them; with too
/// few, this does not compile.
static RADIO: Mutex<RefCell<Receiver<i16, Fm, Hybrid, 420>>> =
    match Receiver::const_sized(Fm::narrow(), STATION, IQ_RATE, AUDIO_RATE) {
        Ok(receiver) => Mutex::new(RefCell::new(receiver)),
        Err(error) => error.panic(),
    };

/// HARDWARE: wait for the ADC's DMA to fill a block, and start the DAC's on the last audio. The
/// emulator has neither, so this makes a carrier that is 4 kHz high and low in turn.
fn exchange(index: usize, iq: &mut [Complex<i16>; BLOCK], _audio: &[i16]) {
    const AT_24_KHZ: &[[i8; 2]] = &[[100, 0], [0, 100], [-100, 0], [0, -100]];
    const AT_16_KHZ: &[[i8; 2]] = &[
        [100, 0],
        [50, 87],
        [-50, 87],
        [-100, 0],
        [-50, -87],
        [50, -87],
    ];
    let cycle = if index.is_multiple_of(2) {
        AT_24_KHZ
    } else {
        AT_16_KHZ
    };
    for (sample, &[re, im]) in iq.iter_mut().zip(cycle.iter().cycle()) {
        *sample = Complex::new(i16::from(re) << 8, i16::from(im) << 8);
    }
}

#[entry]
fn main() -> ! {
    let (mut iq, mut audio) = ([Complex::default(); BLOCK], [0; BLOCK / 8]);
    let mut heard = 0;
    for index in 0..200 {
        exchange(index, &mut iq, &audio);
        let last = audio[0];
        // The audio is an eighth of the IQ, so it all fits, and all the input is consumed.
        critical_section::with(|section| RADIO.borrow_ref_mut(section).process(&iq, &mut audio));
        // 4 kHz of the 5 kHz deviation is 0.4 of full scale, each way.
        heard += usize::from((22_000..31_000).contains(&audio[0].abs_diff(last)));
    }
    finish(heard > 190)
}
