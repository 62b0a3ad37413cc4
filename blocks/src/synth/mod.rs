//! Synthesiser parts, voices and a polyphonic synth.
