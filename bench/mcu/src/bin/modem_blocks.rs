//! The modulators and demodulators.

#![cfg_attr(target_os = "none", no_std, no_main)]

use volder_blocks::modems::{
    AmMod, EnvelopeDemod, FmDemod, PmDemod, Side, SidebandDemod, SidebandMod, StereoDecoder,
    StereoEncoder, SynchronousAmDemod,
};
use volder_blocks::prelude::*;
use volder_mcu::case;

volder_mcu::program!(run);

#[rustfmt::skip]
fn run() {
    let (hz, khz) = (Frequency::hz, SampleRate::khz);
    case!(block "fm_demod" on both engines, FmDemod::<S>::new(hz(5000), khz(48))?.with_engine(ENGINE));
    case!(block "pm_demod" on both engines, PmDemod::<S>::new().with_engine(ENGINE));
    case!(block "envelope_demod" on both engines, EnvelopeDemod::<S>::new().with_engine(ENGINE));
    case!(block "synchronous_am_demod" on both engines, SynchronousAmDemod::<S>::new(hz(100), khz(8))?.with_engine(ENGINE));
    case!(block "sideband_demod", SidebandDemod::<S>::new(Side::Upper, hz(300), hz(3000), khz(8))?);
    case!(block "stereo_decoder" on both engines, StereoDecoder::<S>::new(khz(128))?.with_engine(ENGINE));
    case!(block "am_mod", AmMod::<S>::new());
    case!(block "sideband_mod", SidebandMod::<S>::new(Side::Lower, hz(300), hz(3000), khz(8))?);
    case!(block "stereo_encoder" on both engines, StereoEncoder::<S>::new(khz(128))?.with_engine(ENGINE));
}
