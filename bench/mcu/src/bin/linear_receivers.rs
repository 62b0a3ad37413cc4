//! A receiver for each mode of AM and sideband.

#![cfg_attr(target_os = "none", no_std, no_main)]

use volder_blocks::prelude::*;
use volder_blocks::radio::{Am, Cw, Envelope, Receiver, Sideband, SynchronousAm};
use volder_mcu::block;

const TUNE: Frequency = Frequency::hz(2997);

#[macro_use]
#[path = "../large.rs"]
mod large;

volder_mcu::program!(run);

#[rustfmt::skip]
fn run() {
    let khz = SampleRate::khz;
    large_case!("envelope_receiver", Receiver::<S, _>::new(Envelope::new(), TUNE, khz(48), khz(48)));
    large_case!("am_receiver", Receiver::<S, _>::new(Am::new(), TUNE, khz(64), khz(16)));
    block("am_receiver_squelched_q15", || Ok(Receiver::<i16, _, Hybrid, 640>::sized(Am::new(), TUNE, khz(64), khz(16))?.with_squelch(Decibels::db(-30))));
    large_case!("sam_receiver", Receiver::<S, _>::new(SynchronousAm::new(), TUNE, khz(64), khz(16)));
    large_case!("usb_receiver", Receiver::<S, _>::new(Sideband::upper(), TUNE, khz(32), khz(8)));
    large_case!("cw_receiver", Receiver::<S, _>::new(Cw::new(), TUNE, khz(8), khz(8)));
}
