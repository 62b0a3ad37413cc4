//! Faders, pan and the sum of many signals.

use core::marker::PhantomData;

use super::arithmetic::{ONE, level, narrow, product, scale_to_q30, sine};
use super::ramp::Knob;
use crate::{
    Block, Gain, OneToOne, ParameterError, Phase, Progress, Sample, SampleRate, Signal, const_try,
};

/// A place between left and right. The power is constant, so the centre is −3 dB on each side.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Pan {
    /// From 0 on the left to a quarter turn on the right.
    angle: u32,
}

impl Pan {
    /// Only the left channel.
    pub const LEFT: Self = Self::percent(-100);
    /// Both channels alike.
    pub const CENTRE: Self = Self::percent(0);
    /// Only the right channel.
    pub const RIGHT: Self = Self::percent(100);

    /// From −100 on the left to 100 on the right, saturated.
    pub const fn percent(percent: i8) -> Self {
        Self::between(percent as i32 + 100, 200)
    }

    /// `steps` of `span` from the left, saturated.
    pub(super) const fn between(steps: i32, span: i32) -> Self {
        let angle = match steps {
            ..=0 => 0,
            _ if steps >= span => ONE,
            _ => ((steps << 22) / span) << 8,
        };
        Self {
            angle: angle as u32,
        }
    }

    /// `level` as it reaches the left and the right.
    pub(super) const fn split(self, level: i32) -> [i32; 2] {
        [
            product(level, Self::share(ONE as u32 - self.angle)),
            product(level, Self::share(self.angle)),
        ]
    }

    const fn share(angle: u32) -> i32 {
        if angle == ONE as u32 {
            ONE
        } else {
            sine(Phase::from_bits(angle))
        }
    }
}

/// The ramped levels with which one signal reaches each channel of a [`Bus`].
#[derive(Clone, Copy, Debug)]
pub(super) struct Fader([Knob; 2]);

impl Fader {
    pub(super) const fn at([left, right]: [i32; 2]) -> Self {
        Self([Knob::at(left), Knob::at(right)])
    }

    pub(super) const fn turn(&mut self, [left, right]: [i32; 2], travel: i32) {
        self.0[0].turn(left, travel);
        self.0[1].turn(right, travel);
    }

    pub(super) const fn settle(&mut self) {
        self.0[0].settle();
        self.0[1].settle();
    }

    /// Whether nothing reaches the channels of `T`.
    pub(super) fn is_closed<T: Signal>(&self) -> bool {
        self.0[..T::CHANNELS].iter().all(|knob| knob.value() == 0)
    }
}

/// One instant of the sum of up to `N` signals, with the headroom to hold it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Bus<T, const N: usize>([i32; 2], PhantomData<T>);

impl<T: Signal, const N: usize> Bus<T, N> {
    pub(super) const SILENT: Self = Self([0; 2], PhantomData);

    const HEADROOM: u32 = {
        assert!(N >= 1 && N <= 256, "a mix has from 1 to 256 inputs");
        N.next_power_of_two().ilog2()
    };

    #[inline(always)]
    pub(super) fn add(&mut self, sample: T::Sample, fader: &mut Fader) {
        for channel in 0..T::CHANNELS {
            let level = fader.0[channel].advance();
            self.0[channel] += scale_to_q30::<T::Sample>(sample.to_i32(), level) >> Self::HEADROOM;
        }
    }

    #[inline]
    pub(super) fn output(self) -> T {
        T::ZERO.map_channels(|channel, _| narrow(self.0[channel], 30 - Self::HEADROOM))
    }
}

/// Mixes `N` signals to stereo, each with its own gain and pan.
///
/// # Scaling
///
/// The sum has headroom, so only the result saturates. It is kept to 30 − log₂ `N` fraction
/// bits. In Q15 a gain has 15 fraction bits.
///
/// # Examples
///
/// ```
/// use volder_blocks::prelude::*;
/// use volder_blocks::synth::{Pan, StereoMix};
///
/// let inputs = [(Gain::UNITY, Pan::LEFT), (Gain::ratio(1, 2), Pan::CENTRE)];
/// let mut mix = StereoMix::new(inputs, SampleRate::khz(48))?;
/// assert_eq!(mix.process_sample([1000_i16, 2000]), [1707, 707]);
/// # Ok::<(), ParameterError>(())
/// ```
#[derive(Clone, Debug)]
pub struct StereoMix<S, const N: usize> {
    faders: [Fader; N],
    travel: i32,
    sample: PhantomData<S>,
}

impl<S: Sample, const N: usize> StereoMix<S, N> {
    /// A mix with the gain and pan of each input.
    ///
    /// # Errors
    ///
    /// The rate is out of range, or a gain is above 1.
    pub const fn new(inputs: [(Gain, Pan); N], rate: SampleRate) -> Result<Self, ParameterError> {
        const_try!(rate.check());
        let mut faders = [Fader::at([0; 2]); N];
        let mut input = 0;
        while input < N {
            let (gain, pan) = inputs[input];
            faders[input] = Fader::at(pan.split(const_try!(level(gain, "gain"))));
            input += 1;
        }
        Ok(Self {
            faders,
            travel: Knob::travel(rate),
            sample: PhantomData,
        })
    }

    /// Ramps `input`, counted from 0, to a new gain and pan.
    ///
    /// # Errors
    ///
    /// There is no such input, or the gain is above 1.
    pub const fn set_input(
        &mut self,
        input: usize,
        gain: Gain,
        pan: Pan,
    ) -> Result<(), ParameterError> {
        if input >= N {
            return Err(ParameterError::new(
                "input",
                "must be less than the number of inputs",
            ));
        }
        self.faders[input].turn(pan.split(const_try!(level(gain, "gain"))), self.travel);
        Ok(())
    }
}

impl<S: Sample, const N: usize> Block for StereoMix<S, N>
where
    [S; N]: Default,
{
    type In = [S; N];
    type Out = [S; 2];

    fn process(&mut self, input: &[[S; N]], output: &mut [[S; 2]]) -> Progress {
        Progress::map(input, output, |samples| {
            let mut bus = Bus::<[S; 2], N>::SILENT;
            for (sample, fader) in samples.into_iter().zip(&mut self.faders) {
                bus.add(sample, fader);
            }
            bus.output()
        })
    }

    fn reset(&mut self) {
        self.faders.iter_mut().for_each(Fader::settle);
    }
}

impl<S: Sample, const N: usize> OneToOne for StereoMix<S, N> where [S; N]: Default {}
