//! Modulators and demodulators, at baseband.
