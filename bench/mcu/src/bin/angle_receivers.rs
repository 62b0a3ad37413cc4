//! A receiver for each mode of FM and PM.

#![cfg_attr(target_os = "none", no_std, no_main)]

use volder_blocks::prelude::*;
use volder_blocks::radio::{Fm, Pm, Receiver, StereoFm};
use volder_mcu::block;

const TUNE: Frequency = Frequency::hz(2997);

#[macro_use]
#[path = "../large.rs"]
mod large;

volder_mcu::program!(run);

#[rustfmt::skip]
fn run() {
    let khz = SampleRate::khz;
    large_case!("nbfm_receiver", Receiver::<S, _>::new(Fm::narrow(), TUNE, khz(96), khz(12)));
    block("nbfm_receiver_q15_shift_add", || Ok(Receiver::<i16, _, Hybrid, 640>::sized(Fm::narrow(), TUNE, khz(96), khz(12))?.with_engine(ShiftAdd::new())));
    large_case!("wbfm_receiver", Receiver::<S, _>::new(Fm::broadcast(), TUNE, khz(1024), khz(32)));
    large_case!("stereo_receiver", Receiver::<S, _>::new(StereoFm::new(), TUNE, khz(384), khz(48)));
    large_case!("pm_receiver", Receiver::<S, _>::new(Pm::new(), TUNE, khz(48), khz(12)));
}
