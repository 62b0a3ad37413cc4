//! What a synth asks of a voice, and the ready ones.

mod fm;
mod sine;
mod subtractive;

use core::time::Duration;

pub use fm::FmVoice;
pub use sine::SineVoice;
pub use subtractive::SubtractiveVoice;

use super::Adsr;
use super::arithmetic::ONE;
use crate::{Frequency, Gain, ParameterError, Sample, SampleRate, Source};

/// A source that plays one note at a time, for a [`Synth`](super::Synth).
///
/// The synth resets a voice before each new note, and applies velocity, volume and pan to its
/// output. The note lasts for as long as its envelope is active.
///
/// # Examples
///
/// ```
/// use volder_blocks::prelude::*;
/// use volder_blocks::synth::{Adsr, Oscillator, Synth, Voice, Waveform};
///
/// #[derive(Clone)]
/// struct Flute(Oscillator<i16>, Adsr<i16>);
///
/// impl Source for Flute {
///     type Out = i16;
///     fn next_sample(&mut self) -> i16 {
///         self.1.apply(self.0.next_sample())
///     }
///     fn reset(&mut self) {
///         self.0.reset();
///         self.1.reset();
///     }
/// }
///
/// impl Voice for Flute {
///     fn tune(&mut self, pitch: Frequency) -> Result<(), ParameterError> {
///         self.0.set_frequency(pitch)
///     }
///     fn envelope(&mut self) -> &mut Adsr<i16> {
///         &mut self.1
///     }
/// }
///
/// let (ms, rate) = (Duration::from_millis, SampleRate::khz(48));
/// let wave = Oscillator::new(Waveform::Triangle, Frequency::ZERO, rate)?;
/// let envelope = Adsr::new(ms(40), ms(200), Gain::db(-3), ms(150), rate)?;
/// let mut synth: Synth<_, 4> = Synth::new(Flute(wave, envelope), rate)?;
/// synth.note_on(69, 127);
/// assert!(synth.samples().take(4800).any(|sample| sample > 2500));
/// # Ok::<(), ParameterError>(())
/// ```
pub trait Voice: Source<Out: Sample> {
    /// Sets the pitch: before a note, and while it is bent.
    ///
    /// # Errors
    ///
    /// The voice cannot play that pitch. The synth then skips the note, or bends it no further.
    fn tune(&mut self, pitch: Frequency) -> Result<(), ParameterError>;

    /// The envelope of the voice's loudness.
    fn envelope(&mut self) -> &mut Adsr<Self::Out>;

    /// Starts the note, or starts it again while it sounds. Override it to start other envelopes,
    /// or to let `velocity`, from 1 to 127, change the tone.
    fn press(&mut self, velocity: u8) {
        let _ = velocity;
        self.envelope().press();
    }

    /// Lets the note go.
    fn release(&mut self) {
        self.envelope().release();
    }
}

/// A pointer to a voice is a voice, so that one synth can hold several kinds.
macro_rules! voice_behind {
    ($pointer:ty) => {
        impl<V: Voice + ?Sized> Voice for $pointer {
            fn tune(&mut self, pitch: Frequency) -> Result<(), ParameterError> {
                V::tune(self, pitch)
            }

            fn envelope(&mut self) -> &mut Adsr<V::Out> {
                V::envelope(self)
            }

            fn press(&mut self, velocity: u8) {
                V::press(self, velocity);
            }

            fn release(&mut self) {
                V::release(self);
            }
        }
    };
}
voice_behind!(&mut V);
#[cfg(feature = "std")]
voice_behind!(std::boxed::Box<V>);

/// An envelope from attack, decay and release in milliseconds, and sustain in percent.
const fn envelope<S: Sample>(
    [attack, decay, sustain, release]: [u32; 4],
    rate: SampleRate,
) -> Result<Adsr<S>, ParameterError> {
    Adsr::new(
        Duration::from_millis(attack as u64),
        Duration::from_millis(decay as u64),
        Gain::ratio(sustain, 100),
        Duration::from_millis(release as u64),
        rate,
    )
}

/// How bright a note is, as a level: from a quarter for the softest to 1 for the hardest.
const fn brightness(velocity: u8) -> i32 {
    ONE - 127_u8.saturating_sub(velocity) as i32 * (ONE / 4 * 3 / 127)
}
