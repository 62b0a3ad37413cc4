//! A tone from a timer interrupt, retuned from the main loop through a queue.

#![no_std]
#![no_main]

use core::cell::RefCell;
use core::sync::atomic::{AtomicI16, AtomicU32, Ordering::Relaxed};

use critical_section::Mutex;
use heapless::Deque;
use volder_blocks::PhaseStep;
use volder_blocks::flow::{Branches, Product, SourceChain};
use volder_blocks::oscillators::Nco;
use volder_blocks::prelude::*;
use volder_firmware::{entry, finish, timer};

const RATE: SampleRate = SampleRate::khz(8);

/// A tone times a slow swell. An impossible frequency here is a compile error.
type Tone = SourceChain<Branches<Nco<i16>, Nco<i16>>, Product<i16>>;
static TONE: Mutex<RefCell<Tone>> = match (
    Nco::new(Frequency::ZERO, RATE),
    Nco::new(Frequency::millihertz(500), RATE),
) {
    (Ok(tone), Ok(swell)) => Mutex::new(RefCell::new(SourceChain::new(
        Branches::new(tone, swell),
        Product::new(),
    ))),
    (Err(error), _) | (_, Err(error)) => error.panic(),
};

/// The main loop does the division of hertz by rate, so that the interrupt stays short.
/// (`heapless::spsc::Queue` needs no lock, but it needs atomics that RV32I lacks.)
static RETUNES: Mutex<RefCell<Deque<PhaseStep, 4>>> = Mutex::new(RefCell::new(Deque::new()));

static SAMPLES: AtomicU32 = AtomicU32::new(0);
static CYCLES: AtomicU32 = AtomicU32::new(0);

/// HARDWARE: write the sample to your DAC or PWM. The emulator has none, so this counts cycles.
fn write_dac(sample: i16) {
    static PREVIOUS: AtomicI16 = AtomicI16::new(0);
    if sample != 0 {
        CYCLES.store(
            CYCLES.load(Relaxed) + u32::from(PREVIOUS.load(Relaxed) < 0 && sample > 0),
            Relaxed,
        );
        PREVIOUS.store(sample, Relaxed);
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
    critical_section::with(|section| {
        let mut tone = TONE.borrow_ref_mut(section);
        if let Some(step) = RETUNES.borrow_ref_mut(section).pop_front() {
            tone.first.first.set_step(step);
        }
        write_dac(tone.next_sample());
    });
    SAMPLES.store(SAMPLES.load(Relaxed) + 1, Relaxed);
}

#[entry]
fn main() -> ! {
    timer::start(RATE.to_hz());
    for hertz in [440, 550, 660, 880] {
        let Ok(step) = PhaseStep::new(Frequency::hz(hertz), RATE) else {
            finish(false)
        };
        while critical_section::with(|section| RETUNES.borrow_ref_mut(section).push_back(step))
            .is_err()
        {}

        let (end, cycles) = (
            SAMPLES.load(Relaxed) + RATE.to_hz() / 5,
            CYCLES.load(Relaxed),
        );
        while SAMPLES.load(Relaxed) < end {
            timer::sleep();
        }
        // A fifth of a second holds a fifth as many cycles as the note has hertz.
        if (CYCLES.load(Relaxed) - cycles).abs_diff(hertz as u32 / 5) > 1 {
            finish(false);
        }
    }
    finish(true)
}
