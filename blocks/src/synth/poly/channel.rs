//! The controllers of a MIDI channel.

use crate::synth::Pan;
use crate::synth::arithmetic::product;

/// The registered parameters that are understood, and the one that selects nothing.
const BEND_RANGE: [u8; 2] = [0, 0];
const NO_PARAMETER: [u8; 2] = [127, 127];

/// The level of a velocity or a volume: the square law of General MIDI, 40 log₁₀(value / 127) dB.
pub(super) const fn loudness(value: u8) -> i32 {
    const STEP_Q44: i64 = (1 << 44) / (127 * 127) + 1;
    ((value as i64 * value as i64 * STEP_Q44) >> 14) as i32
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Channel {
    /// From −8192 to 8191.
    pub(super) wheel: i16,
    pub(super) pedal: bool,
    /// Semitones and cents.
    bend_range: [u8; 2],
    parameter: [u8; 2],
    volume: u8,
    expression: u8,
    pan: u8,
}

impl Channel {
    pub(super) const DEFAULT: Self = Self {
        wheel: 0,
        pedal: false,
        bend_range: [2, 0],
        parameter: NO_PARAMETER,
        volume: 127,
        expression: 127,
        pan: 64,
    };

    /// Takes a control change, and returns whether it is one that this synth follows.
    pub(super) fn control(&mut self, controller: u8, value: u8) -> bool {
        match controller {
            6 if self.parameter == BEND_RANGE => self.bend_range = [value, 0],
            7 => self.volume = value,
            10 => self.pan = value,
            11 => self.expression = value,
            38 if self.parameter == BEND_RANGE => self.bend_range[1] = value,
            64 => self.pedal = value >= 64,
            // Data entry now goes to an unregistered parameter.
            98 | 99 => self.parameter = NO_PARAMETER,
            100 => self.parameter[1] = value,
            101 => self.parameter[0] = value,
            // Reset All Controllers leaves the mix and the bend range as they are.
            121 => {
                *self = Self {
                    bend_range: self.bend_range,
                    volume: self.volume,
                    pan: self.pan,
                    ..Self::DEFAULT
                };
            }
            _ => return false,
        }
        true
    }

    /// The bend in cents, Q16.
    pub(super) fn bend(&self) -> i32 {
        let [semitones, cents] = self.bend_range.map(i32::from);
        (100 * semitones + cents) * i32::from(self.wheel) * ((1 << 16) / 8192)
    }

    pub(super) fn level(&self) -> i32 {
        product(loudness(self.volume), loudness(self.expression))
    }

    /// Both 0 and 1 are hard left, which puts 64 in the centre.
    pub(super) fn pan(&self) -> Pan {
        Pan::between(i32::from(self.pan) - 1, 126)
    }
}
