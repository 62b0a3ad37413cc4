//! Chains, branches and closures, and that the laws catch what they claim to.

use volder_blocks::flow::{Product, Sum, from_fn};
use volder_blocks::oscillators::Nco;
use volder_blocks::prelude::*;
use volder_blocks::{Block, Delay, Fraction, Progress, laws};

/// Keeps one sample in `keep` and repeats it `repeat` times, after one sample's delay.
struct Restep {
    keep: u64,
    repeat: u64,
    claimed: (Fraction, Delay),
    state: RestepState,
}

#[derive(Default)]
struct RestepState {
    seen: u64,
    owed: u64,
    held: i16,
    previous: i16,
}

fn restep(keep: u64, repeat: u64) -> Restep {
    let delay = Fraction::ONE + Fraction::new(keep * (repeat - 1), 2 * repeat);
    Restep {
        keep,
        repeat,
        claimed: (Fraction::new(repeat, keep), Delay::exact(delay)),
        state: RestepState::default(),
    }
}

impl Block for Restep {
    type In = i16;
    type Out = i16;

    fn process(&mut self, input: &[i16], output: &mut [i16]) -> Progress {
        let (mut progress, state) = (Progress::default(), &mut self.state);
        while progress.produced < output.len() {
            if state.owed > 0 {
                output[progress.produced] = state.held;
                progress.produced += 1;
                state.owed -= 1;
            } else if let Some(&sample) = input.get(progress.consumed) {
                if state.seen % self.keep == 0 {
                    (state.held, state.owed) = (state.previous, self.repeat);
                }
                state.previous = sample;
                state.seen += 1;
                progress.consumed += 1;
            } else {
                break;
            }
        }
        progress
    }

    fn reset(&mut self) {
        self.state = RestepState::default();
    }

    fn ratio(&self) -> Fraction {
        self.claimed.0
    }

    fn delay(&self) -> Delay {
        self.claimed.1
    }
}

fn double() -> impl OneToOne<In = i16, Out = i16> {
    from_fn(|x: i16| x.saturating_mul(2))
}

fn tone(hertz: i32) -> Nco<i16> {
    Nco::new(Frequency::hz(hertz), SampleRate::khz(48)).unwrap()
}

#[test]
fn chains_of_any_ratio_keep_the_laws() {
    laws::check(|| restep(5, 1).then(double()));
    laws::check(|| double().then(restep(1, 3)));
    laws::check(|| restep(1, 3).then(restep(1, 2)).then(double()));
    laws::check(|| {
        restep(2, 1)
            .boxed()
            .then(restep(1, 1).then(restep(1, 1)).boxed())
    });
    laws::check_one_to_one(|| double().then(double()).then(double()));
}

#[test]
fn a_chain_multiplies_ratios_and_adds_delays_in_input_samples() {
    let chain = restep(4, 1).then(restep(1, 3));
    assert_eq!(chain.ratio(), Fraction::new(3, 4));
    assert_eq!(chain.delay(), Delay::exact(Fraction::new(3 + 4 * 4, 3)));
}

#[test]
fn branches_keep_the_laws() {
    laws::check_one_to_one(|| double().beside(from_fn(|x: i16| x / 3)).then(Sum::new()));
    laws::check_one_to_one(Product::<i32>::new);
    laws::check_one_to_one(Sum::<Complex<i32>>::new);
    laws::check_source(|| tone(997).beside(tone(50)).then(Product::new()));
}

#[test]
fn a_source_feeds_a_block_of_any_ratio() {
    laws::check_source(|| tone(997).then(restep(7, 1)));
    laws::check_source(|| tone(997).boxed().then(restep(1, 7)));
}

#[test]
fn a_retune_inside_a_chain_acts_on_the_next_sample() {
    let (mut chain, mut alone) = (tone(997).then(from_fn(|x: i16| x)), tone(997));
    for hertz in [100, 5000, 12_345] {
        assert!(chain.samples().take(5).eq(alone.samples().take(5)));
        chain.first.set_frequency(Frequency::hz(hertz)).unwrap();
        alone.set_frequency(Frequency::hz(hertz)).unwrap();
    }
}

#[test]
#[should_panic(expected = "the ratio is reported as 1/4")]
fn the_laws_catch_a_wrong_ratio() {
    laws::check(|| Restep {
        claimed: (Fraction::new(1, 4), Delay::NONE),
        ..restep(5, 1)
    });
}

#[test]
#[should_panic(expected = "the delay is reported as 0")]
fn the_laws_catch_a_wrong_delay() {
    laws::check(|| Restep {
        claimed: (Fraction::ONE, Delay::NONE),
        ..restep(1, 1)
    });
}

#[test]
#[should_panic(expected = "wraps")]
fn the_laws_catch_a_wrap_at_the_minimum_value_alone() {
    laws::check(|| from_fn(i16::wrapping_neg));
}

/// Adds each sample's place in its slice, or in the stream without ever resetting.
struct Counter {
    per_slice: bool,
    count: i16,
}

impl Block for Counter {
    type In = i16;
    type Out = i16;

    fn process(&mut self, input: &[i16], output: &mut [i16]) -> Progress {
        if self.per_slice {
            self.count = 0;
        }
        Progress::map(input, output, |x| {
            self.count = (self.count + 1) % 1024;
            x.saturating_add(self.count)
        })
    }

    fn reset(&mut self) {}
}

#[test]
#[should_panic(expected = "chunks of up to 1 differ")]
fn the_laws_catch_state_lost_between_slices() {
    laws::check(|| Counter {
        per_slice: true,
        count: 0,
    });
}

#[test]
#[should_panic(expected = "a reset block differs")]
fn the_laws_catch_an_empty_reset() {
    laws::check(|| Counter {
        per_slice: false,
        count: 0,
    });
}

#[test]
fn a_reset_restores_what_a_closure_captured() {
    let mut total = 0;
    let mut sum = from_fn(move |x: i16| {
        total += x;
        total
    });
    assert_eq!(sum.process_to_vec(&[1, 2, 3]), [1, 3, 6]);
    sum.reset();
    assert_eq!(sum.process_sample(5), 5);
}

#[test]
fn a_source_runs_less_than_32_samples_ahead_of_a_change_of_rate() {
    use volder_blocks::filters::Resampler;

    struct Counter(usize);
    impl Source for Counter {
        type Out = i16;
        fn next_sample(&mut self) -> i16 {
            self.0 += 1;
            0
        }
        fn reset(&mut self) {}
    }
    for (from, to) in [
        (48_000, 1000),
        (44_100, 48_000),
        (500, 48_000),
        (96_000, 11_025),
    ] {
        let resampler = Resampler::<i16>::new(SampleRate::hz(from), SampleRate::hz(to)).unwrap();
        let (mut judge, mut chain) = (resampler.clone(), Counter(0).then(resampler));
        let (mut asked, mut needed, mut made) = (0, 0_usize, 0);
        for length in [1, 700, 3, 2500, 64, 129] {
            chain.fill(&mut vec![0; length]);
            asked += length;
            while made < asked {
                (needed, made) = (needed + 1, made + judge.process_to_vec(&[0]).len());
            }
            assert_eq!(chain.first.0, needed.next_multiple_of(32), "{from} to {to}");
        }
    }
}

#[test]
fn engines_can_be_lent_and_boxed_blocks_run_a_sample_at_a_time() {
    use volder_blocks::mixing::Mixer;

    let mixer = Mixer::<i16>::new(Frequency::hz(997), SampleRate::khz(48)).unwrap();
    let (mut engine, input) = (ShiftAdd::new(), [Complex::new(12_345, -321); 50]);
    let expected = mixer.clone().with_engine(engine).process_to_vec(&input);
    let mut boxed = Box::new(mixer.with_engine(&mut engine)).then(from_fn(|iq| iq));
    assert_eq!(input.map(|iq| boxed.process_sample(iq))[..], expected);
}
