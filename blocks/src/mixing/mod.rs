//! Rotations, frequency shifts, and changes between real, IQ and polar form.

mod demodulator;
mod mixer;
mod polar;
mod real;

pub use demodulator::{Demodulated, MagnitudePhaseDemod};
pub use mixer::{Mixer, Rotator};
pub use polar::{FromPolar, ToPolar};
pub use real::{IqToReal, RealPart, RealToIq};
