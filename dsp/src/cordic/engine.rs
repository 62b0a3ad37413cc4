//! What a block asks of an engine.

use crate::{Complex, Phase, PhaseAccumulator, Polar, Sample};

/// Rotates vectors and takes them to polar form, for samples of type `S`.
///
/// Every trigonometric block is generic over its engine. Implement [`rotate`](Self::rotate) and
/// [`vector`](Self::vector) to drive the blocks from a chip's own CORDIC unit. The other methods
/// follow from those two. An override of a slice form must give the bits of its single form.
///
/// A slice form works on as many samples as its shortest slice holds.
///
/// # Examples
///
/// ```
/// use volder_dsp::{Complex, Engine, Hybrid, Phase};
///
/// let turned = Hybrid.rotate(Complex::new(1000_i16, 0), Phase::QUARTER);
/// assert_eq!(turned, Complex::new(0, 1000));
/// assert_eq!(Hybrid.vector(Complex::new(3_i16, 4)).magnitude, 5);
/// ```
pub trait Engine<S: Sample> {
    /// Turns `vector` anticlockwise by `phase`, with unity gain. The result saturates.
    fn rotate(&mut self, vector: Complex<S>, phase: Phase) -> Complex<S>;

    /// The magnitude and phase of `vector`, with unity gain.
    fn vector(&mut self, vector: Complex<S>) -> Polar<S>;

    /// The unit vector at `phase`: its cosine and sine, with +1 saturated.
    #[inline]
    fn phasor(&mut self, phase: Phase) -> Complex<S> {
        // −1 is a sample and +1 is not.
        self.rotate(Complex::new(S::MIN, S::ZERO), phase + Phase::HALF)
    }

    /// [`vector`](Self::vector) for each input.
    #[inline]
    fn vector_slice(&mut self, input: &[Complex<S>], output: &mut [Polar<S>]) {
        for (&vector, polar) in input.iter().zip(output) {
            *polar = self.vector(vector);
        }
    }

    /// The phase alone of [`vector`](Self::vector), for each input.
    #[inline]
    fn phase_slice(&mut self, input: &[Complex<S>], output: &mut [Phase]) {
        for (&vector, phase) in input.iter().zip(output) {
            *phase = self.vector(vector).phase;
        }
    }

    /// [`phasor`](Self::phasor) for each phase.
    #[inline]
    fn phasor_slice(&mut self, phases: &[Phase], output: &mut [Complex<S>]) {
        for (&phase, phasor) in phases.iter().zip(output) {
            *phasor = self.phasor(phase);
        }
    }

    /// [`phasor`](Self::phasor) for each next phase of `accumulator`: an oscillator.
    #[inline]
    fn oscillate(&mut self, accumulator: &mut PhaseAccumulator, output: &mut [Complex<S>]) {
        for phasor in output {
            *phasor = self.phasor(accumulator.next_phase());
        }
    }

    /// [`rotate`](Self::rotate) each input by the next phase of `accumulator`: a mixer.
    #[inline]
    fn mix(
        &mut self,
        accumulator: &mut PhaseAccumulator,
        input: &[Complex<S>],
        output: &mut [Complex<S>],
    ) {
        for (&vector, turned) in input.iter().zip(output) {
            *turned = self.rotate(vector, accumulator.next_phase());
        }
    }
}

/// Lends an engine, such as a peripheral, to a block.
impl<S: Sample, E: Engine<S> + ?Sized> Engine<S> for &mut E {
    #[inline]
    fn rotate(&mut self, vector: Complex<S>, phase: Phase) -> Complex<S> {
        E::rotate(self, vector, phase)
    }

    #[inline]
    fn vector(&mut self, vector: Complex<S>) -> Polar<S> {
        E::vector(self, vector)
    }

    #[inline]
    fn phasor(&mut self, phase: Phase) -> Complex<S> {
        E::phasor(self, phase)
    }

    #[inline]
    fn vector_slice(&mut self, input: &[Complex<S>], output: &mut [Polar<S>]) {
        E::vector_slice(self, input, output);
    }

    #[inline]
    fn phase_slice(&mut self, input: &[Complex<S>], output: &mut [Phase]) {
        E::phase_slice(self, input, output);
    }

    #[inline]
    fn phasor_slice(&mut self, phases: &[Phase], output: &mut [Complex<S>]) {
        E::phasor_slice(self, phases, output);
    }

    #[inline]
    fn oscillate(&mut self, accumulator: &mut PhaseAccumulator, output: &mut [Complex<S>]) {
        E::oscillate(self, accumulator, output);
    }

    #[inline]
    fn mix(
        &mut self,
        accumulator: &mut PhaseAccumulator,
        input: &[Complex<S>],
        output: &mut [Complex<S>],
    ) {
        E::mix(self, accumulator, input, output);
    }
}
