//! An eight-voice FM piano: MIDI bytes in, and 12-bit DAC codes out from a timer interrupt.

#![no_std]
#![no_main]

use core::cell::RefCell;
use core::sync::atomic::{AtomicBool, AtomicU16, Ordering::Relaxed};

use critical_section::Mutex;
use heapless::Deque;
use volder_blocks::prelude::*;
use volder_blocks::synth::{Dac, FmVoice, NoiseShaping, Synth};
use volder_firmware::{entry, finish, timer};

/// What the emulated 16 MHz core keeps up with. Raise it with your clock.
const RATE: SampleRate = SampleRate::khz(8);
const BLOCK: usize = 32;

/// An impossible setting here is a compile error.
const PARTS: (FmVoice<i16>, Dac<i16>) = match (FmVoice::electric_piano(RATE), Dac::new(12)) {
    // Shaping pays only where half the rate is beyond hearing.
    (Ok(piano), Ok(dac)) => (piano, dac.with_shaping(NoiseShaping::Flat)),
    (Err(error), _) | (_, Err(error)) => error.panic(),
};

/// The main loop makes the sound, so that the interrupt stays short.
static CODES: Mutex<RefCell<Deque<u16, { 2 * BLOCK }>>> = Mutex::new(RefCell::new(Deque::new()));

static HIGHEST_CODE: AtomicU16 = AtomicU16::new(0);
static RAN_DRY: AtomicBool = AtomicBool::new(false);

/// HARDWARE: write the code to your DAC or PWM. The emulator has none, so this keeps the peak.
fn write_dac(code: u16) {
    HIGHEST_CODE.store(HIGHEST_CODE.load(Relaxed).max(code), Relaxed);
}

/// HARDWARE: return what your UART has received at 31,250 Bd. This plays a chord on the pedal.
fn read_midi(block: u32) -> &'static [u8] {
    match block {
        0 => &[0xb0, 64, 127, 0x90, 36, 80, 48, 80],
        10 => &[55, 70, 60, 70, 64, 70],
        20 => &[67, 70, 71, 70, 74, 90],
        60 => &[0xb0, 123, 0],
        100 => &[64, 0],
        _ => &[],
    }
}

#[cfg_attr(target_arch = "arm", cortex_m_rt::exception)]
#[cfg_attr(
    target_arch = "riscv32",
    riscv_rt::core_interrupt(riscv::interrupt::Interrupt::MachineTimer),
    expect(non_snake_case)
)]
fn SysTick() {
    timer::acknowledge(RATE.to_hz());
    match critical_section::with(|section| CODES.borrow_ref_mut(section).pop_front()) {
        Some(code) => write_dac(code),
        None => RAN_DRY.store(true, Relaxed),
    }
}

#[entry]
fn main() -> ! {
    let mut dac = PARTS.1;
    let mut synth: Synth<_, 8> = Synth::from_voices([const { PARTS.0 }; 8], RATE);
    let mut most_voices = 0;
    for block in 0..160 {
        synth.midi(read_midi(block));
        most_voices = most_voices.max(synth.active_voices());

        let mut samples = [0; BLOCK];
        synth.fill(&mut samples);
        for code in samples.map(|sample| dac.process_sample(sample)) {
            while critical_section::with(|section| CODES.borrow_ref_mut(section).push_back(code))
                .is_err()
            {
                timer::sleep();
            }
        }
        if block == 1 {
            // The queue is full.
            timer::start(RATE.to_hz());
        }
    }
    let loud_and_clean = (2500..4095).contains(&HIGHEST_CODE.load(Relaxed));
    let all_played = most_voices == 8 && synth.active_voices() == 0;
    finish(loud_and_clean && all_played && !RAN_DRY.load(Relaxed))
}
