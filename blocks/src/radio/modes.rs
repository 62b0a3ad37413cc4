//! The modes, and what can be set on each.

use core::time::Duration;

use super::scheme::{Scheme, Settings};
use crate::modems::Side;
use crate::{Frequency, Gain, SampleRate};

/// A kind of modulation, with its settings. One value serves a [`Receiver`](super::Receiver) and a
/// [`Transmitter`](super::Transmitter) alike.
///
/// The audio is a sample `S`, or `[S; 2]` for [`StereoFm`]. Generic code names it `M::Audio<S>`.
/// This trait is sealed.
pub trait Mode: Scheme {
    /// The lowest multiple of `audio_rate` that holds a station of this mode at `tune`.
    ///
    /// ```
    /// use volder_blocks::prelude::*;
    /// use volder_blocks::radio::{Fm, Mode};
    ///
    /// assert_eq!(Fm::broadcast().iq_rate(Frequency::ZERO, SampleRate::khz(48)), SampleRate::khz(240));
    /// ```
    fn iq_rate(&self, tune: Frequency, audio_rate: SampleRate) -> SampleRate {
        let half_width = self.settings().occupied(audio_rate);
        let centre = tune + Frequency::nanohertz(self.channel(half_width).centre);
        let reach = centre.abs().max(tune.abs()).to_nanohertz() as u64 + half_width;
        let multiple = reach.div_ceil(audio_rate.nyquist().to_nanohertz().max(1) as u64);
        let hertz = multiple.max(1).saturating_mul(audio_rate.to_hz().into());
        SampleRate::hz(hertz.try_into().unwrap_or(u32::MAX))
    }
}

/// Frequency modulation, in mono. The deviation is half of full scale out of a receiver, and full
/// scale into a transmitter.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Fm {
    pub(super) settings: Settings,
    pub(super) service: Service,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Service {
    Narrow,
    Broadcast,
    Flat,
}

const fn broadcast(kilohertz: i32) -> Settings {
    Settings {
        deviation: Some(Frequency::khz(75)),
        emphasis: Some(Duration::from_micros(50)),
        ..Settings::usually(Frequency::khz(kilohertz))
    }
}

impl Fm {
    /// Two-way radio: a channel of 16 kHz, a deviation of 5 kHz and audio to 3.5 kHz, with no emphasis.
    pub const fn narrow() -> Self {
        Self {
            settings: Settings {
                deviation: Some(Frequency::khz(5)),
                ..Settings::usually(Frequency::khz(16))
            },
            service: Service::Narrow,
        }
    }

    /// Broadcast: a channel of 200 kHz, a deviation of 75 kHz and audio to 15 kHz, with an emphasis of 50 µs.
    pub const fn broadcast() -> Self {
        Self {
            settings: broadcast(200),
            service: Service::Broadcast,
        }
    }

    /// For data: DC is kept, the channel is all that the lower of the two rates holds, and the
    /// deviation is a quarter of that rate. Between equal rates there is no filter.
    pub const fn flat() -> Self {
        Self {
            settings: Settings::FLAT,
            service: Service::Flat,
        }
    }
}

/// Broadcast FM with left and right. Without a pilot a receiver gives mono on both.
///
/// It is [`Fm::broadcast`] in a channel of 240 kHz. A transmitter spends a tenth of the deviation on the pilot.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct StereoFm {
    pub(super) settings: Settings,
}

/// AM audio from the envelope, in a channel of 10 kHz, with AGC. Full scale into a transmitter is
/// 100% modulation of a carrier at half scale.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Am {
    pub(super) settings: Settings,
}

/// [`Am`], received against a carrier that a loop regenerates, which stands up to fading.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SynchronousAm {
    pub(super) settings: Settings,
}

/// Single sideband, with AGC. The audio starts at 300 Hz and is 2.7 kHz wide. The tuning is the
/// dial frequency: that of the missing carrier.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Sideband {
    pub(super) settings: Settings,
    pub(super) side: Side,
}

impl Sideband {
    /// USB.
    pub const fn upper() -> Self {
        Self {
            settings: Settings::levelled(2700),
            side: Side::Upper,
        }
    }

    /// LSB.
    pub const fn lower() -> Self {
        Self {
            side: Side::Lower,
            ..Self::upper()
        }
    }
}

/// A keyed carrier, heard as a tone of 700 Hz, in a channel of 500 Hz, with AGC. A transmitter
/// turns a tone at the pitch back into the carrier.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cw {
    pub(super) settings: Settings,
    pub(super) pitch: Frequency,
}

impl Cw {
    /// Sets the tone that the carrier is heard as.
    #[must_use]
    pub const fn with_pitch(mut self, pitch: Frequency) -> Self {
        self.pitch = pitch;
        self
    }
}

/// The phase, where ±1 is ±π. The channel is that of [`Fm::flat`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Pm {
    pub(super) settings: Settings,
}

/// The magnitude, with DC kept. The channel is that of [`Fm::flat`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Envelope {
    pub(super) settings: Settings,
    pub(super) gain: Gain,
}

impl Envelope {
    /// Scales what a receiver gives. At 1/2, not even the magnitude of clipped input saturates.
    #[must_use]
    pub const fn with_gain(mut self, gain: Gain) -> Self {
        self.gain = gain;
        self
    }
}

macro_rules! defaults {
    ($($mode:ident { $($field:ident: $value:expr),* })*) => {$(
        impl $mode {
            /// The mode, with its usual settings.
            pub const fn new() -> Self {
                Self { $($field: $value),* }
            }
        }

        impl Default for $mode {
            fn default() -> Self {
                Self::new()
            }
        }
    )*};
}

defaults! {
    StereoFm { settings: broadcast(240) }
    Am { settings: Settings::levelled(10_000) }
    SynchronousAm { settings: Settings::levelled(10_000) }
    Cw { settings: Settings::levelled(500), pitch: Frequency::hz(700) }
    Pm { settings: Settings::FLAT }
    Envelope { settings: Settings::FLAT, gain: Gain::UNITY }
}

/// Gives each of the modes a builder that sets one field of its settings.
macro_rules! setting {
    ([$($mode:ident),*] $builder:tt) => {$(setting!(@one $mode $builder);)*};
    (@one $mode:ident { $(#[$doc:meta])* $name:ident($field:ident: $type:ty) = $value:expr }) => {
        impl $mode {
            $(#[$doc])*
            #[must_use]
            pub const fn $name(mut self, $field: $type) -> Self {
                self.settings.$field = $value;
                self
            }
        }
    };
}

setting!([Fm, StereoFm, Am, SynchronousAm, Sideband, Cw, Pm, Envelope] {
    /// Sets the whole width of the channel's flat passband. Unlike the usual width, which shrinks
    /// to fit, one above the IQ rate is refused.
    with_bandwidth(bandwidth: Frequency) = Some(bandwidth)
});
setting!([Fm, StereoFm] {
    /// Sets the deviation.
    with_deviation(deviation: Frequency) = Some(deviation)
});
setting!([Fm, StereoFm] {
    /// Sets the time constant of a transmitter's pre-emphasis and a receiver's de-emphasis, or
    /// turns them off. Broadcasts in the Americas use 75 µs.
    with_emphasis(emphasis: Option<Duration>) = emphasis
});
setting!([Am, SynchronousAm, Sideband, Cw] {
    /// Turns a receiver's AGC on or off. It holds the channel's peaks at half of full scale.
    /// Without it the gain is 1.
    with_agc(agc: bool) = agc
});

impl<M: Scheme> Mode for M {}
