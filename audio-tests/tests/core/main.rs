//! The oscillators, mixers and polar converters, through WAV files and FFTs and beside `f64`.

mod magnitude_and_phase;
mod mixers;
mod oscillators;
mod polar;
mod tuning;
