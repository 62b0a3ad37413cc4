//! What the examples need from their board. On real hardware, your HAL takes its place.

#![no_std]

#[cfg(target_arch = "arm")]
pub use cortex_m_rt::entry;
#[cfg(target_arch = "riscv32")]
pub use riscv_rt::entry;

/// Ends the emulator, with success if the example saw what it should.
pub fn finish(success: bool) -> ! {
    #[cfg(target_arch = "arm")]
    report_stack();
    semihosting::process::exit((!success).into())
}

/// Prints how much of the stack's paint is gone, in hexadecimal, which needs no division.
#[cfg(target_arch = "arm")]
fn report_stack() {
    use semihosting::io::Write;

    unsafe extern "C" {
        static _stack_start: u32;
    }
    let mut word = cortex_m_rt::heap_start();
    // SAFETY: the words from the end of the statics are painted RAM, up to this function's own frame.
    while unsafe { word.read_volatile() } == cortex_m_rt::STACK_PAINT_VALUE {
        word = word.wrapping_add(1);
    }
    let used = (&raw const _stack_start).addr() - word.addr();
    let mut line = *b"stack 0x0000\n";
    for (digit, shift) in line[8..].iter_mut().zip([12, 8, 4, 0]) {
        *digit = b"0123456789abcdef"[(used >> shift) % 16];
    }
    _ = semihosting::io::stdout().and_then(|mut out| out.write(&line));
}

/// It prints nothing, which keeps the formatting code out of flash.
#[panic_handler]
fn panic(_: &core::panic::PanicInfo) -> ! {
    finish(false)
}

/// A periodic interrupt, on SysTick.
#[cfg(target_arch = "arm")]
pub mod timer {
    use cortex_m::peripheral::syst::SystClkSource;

    const CORE_CLOCK_HZ: u32 = 16_000_000;

    /// Interrupts `rate_hz` times a second from now on.
    pub fn start(rate_hz: u32) {
        if let Some(cortex_m::Peripherals {
            SYST: mut timer, ..
        }) = cortex_m::Peripherals::take()
        {
            timer.set_clock_source(SystClkSource::Core);
            timer.set_reload(CORE_CLOCK_HZ / rate_hz - 1);
            timer.clear_current();
            timer.enable_interrupt();
            timer.enable_counter();
        }
    }

    /// SysTick reloads by itself.
    pub fn acknowledge(_rate_hz: u32) {}

    pub use cortex_m::asm::wfi as sleep;
}

/// A periodic interrupt, on the machine timer.
#[cfg(target_arch = "riscv32")]
pub mod timer {
    const TIMER_CLOCK_HZ: u32 = 10_000_000;
    const TIME: *const u64 = 0x0200_BFF8 as _;
    const DEADLINE: *mut u64 = 0x0200_4000 as _;

    /// Interrupts `rate_hz` times a second from now on.
    pub fn start(rate_hz: u32) {
        // SAFETY: these are the timer's registers on this board, and no critical section is open.
        unsafe {
            DEADLINE.write_volatile(TIME.read_volatile());
            acknowledge(rate_hz);
            riscv::register::mie::set_mtimer();
            riscv::interrupt::enable();
        }
    }

    /// Sets the time of the next interrupt.
    pub fn acknowledge(rate_hz: u32) {
        // SAFETY: as in `start`.
        unsafe {
            DEADLINE.write_volatile(DEADLINE.read_volatile() + u64::from(TIMER_CLOCK_HZ / rate_hz))
        }
    }

    pub use riscv::asm::wfi as sleep;
}
