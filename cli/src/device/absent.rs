//! The devices of a build without the feature `sound`: each use says how to get it.

use volder_host::SampleRate;
use volder_host::io::{Hints, Reader};

use super::{Listing, Playback};
use crate::error::{Error, Result};

pub(crate) fn record(name: &str, _wanted: Hints) -> Result<Reader> {
    Err(no_sound(&format!("audio:{name}")))
}

pub(crate) fn play(
    name: &str,
    _rate: SampleRate,
    _channels: usize,
    _live: bool,
) -> Result<Box<dyn Playback>> {
    Err(no_sound(&format!("audio:{name}")))
}

pub(crate) fn list() -> Result<Vec<Listing>> {
    Err(no_sound("devices"))
}

pub(crate) fn outcome() -> Result {
    Ok(())
}

fn no_sound(what: &str) -> Error {
    Error::failed(format_args!(
        "{what}: this build has no sound; get it with `cargo install --path cli --features sound`, \
         which on Linux needs ALSA's headers (libasound2-dev)"
    ))
}
