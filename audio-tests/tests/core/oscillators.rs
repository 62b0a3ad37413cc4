use volder_audio_tests::*;
use volder_host::measure::Purity;
use volder_host::oscillators::{FrequencyDrivenNco, IqNco, Nco, PhaseDrivenNco};
use volder_host::prelude::*;

on_every_width_and_engine!(
    a_real_nco_is_pure_and_accurate,
    an_iq_nco_is_pure_and_accurate,
    an_amplitude_sets_the_level,
    a_frequency_driven_nco_is_pure_at_its_deviation,
    a_frequency_driven_nco_makes_bessel_sidebands,
    a_phase_driven_nco_is_pure_and_follows_any_phase,
);

fn one_second<A: Source>(mut source: A) -> Vec<A::Out> {
    let mut signal = vec![A::Out::default(); SECOND];
    source.fill(&mut signal);
    signal
}

#[track_caller]
fn assert_pure_at<S: Sample>(purity: &Purity, hertz: f64) {
    purity
        .assert_frequency(hertz, 1e-4)
        .assert_level(0.0, 0.001)
        .assert_sfdr(by_width::<S>(115.0, 185.0))
        .assert_sinad(by_width::<S>(97.0, 180.0));
}

fn a_real_nco_is_pure_and_accurate<S: Sample, E: Engine<S> + Default>() {
    for hertz in [997, 10_007, 19_997] {
        let nco = Nco::<S>::new(Frequency::hz(hertz), RATE).unwrap();
        let tone = one_second(nco.with_engine(E::default()));
        assert_pure_at::<S>(&purity_through_wav(&tone), hertz.into());
        let sine = ideal_tone(hertz.into()).map(|z| z.im.into());
        assert_within_lsb(&tone, sine, by_width::<S>(1.0, 4.0));
    }
}

fn an_iq_nco_is_pure_and_accurate<S: Sample, E: Engine<S> + Default>() {
    for hertz in [997, -10_007] {
        let nco = IqNco::<S>::new(Frequency::hz(hertz), RATE).unwrap();
        let tone = one_second(nco.with_engine(E::default()));
        assert_pure_at::<S>(&purity_through_wav(&tone), hertz.into());
        assert_within_lsb(&tone, ideal_tone(hertz.into()), by_width::<S>(1.0, 4.0));
    }
}

fn an_amplitude_sets_the_level<S: Sample, E: Engine<S> + Default>() {
    let nco = Nco::<S>::new(Frequency::hz(997), RATE).unwrap();
    let tone = one_second(
        nco.with_engine(E::default())
            .with_amplitude(Gain::ratio(1, 10)),
    );
    // The noise of rounding stays where it was, 20 dB nearer to the tone.
    purity_through_wav(&tone)
        .assert_level(-20.0, 0.001)
        .assert_sinad(by_width::<S>(77.0, 160.0));
}

fn a_frequency_driven_nco_is_pure_at_its_deviation<S: Sample, E: Engine<S> + Default>() {
    let nco = FrequencyDrivenNco::new(Frequency::hz(2997), Frequency::khz(4), RATE).unwrap();
    let tone = nco
        .with_engine(E::default())
        .process_to_vec(&[rounded::<S>(-0.5); SECOND]);
    assert_pure_at::<S>(&purity_through_wav(&tone), 997.0);
}

fn a_frequency_driven_nco_makes_bessel_sidebands<S: Sample, E: Engine<S> + Default>() {
    // An index of 1, and Bessel's J₀ to J₃ there.
    const LINES: [f64; 4] = [0.765_197_7, 0.440_050_6, 0.114_903_5, 0.019_563_4];
    let audio: Vec<S> = ideal_tone(101).map(|z| rounded(z.re / 2.0)).collect();
    let nco = FrequencyDrivenNco::new(Frequency::khz(5), Frequency::hz(202), RATE).unwrap();
    let fm = nco.with_engine(E::default()).process_to_vec(&audio);
    let spectrum = purity_through_wav(&fm).spectrum;
    for order in -3..=3_i32 {
        let found = spectrum.level_dbfs(f64::from(5000 + 101 * order));
        let expected = 20.0 * LINES[order.unsigned_abs() as usize].log10();
        assert!(
            (found - expected).abs() < 0.01,
            "sideband {order} is {found} dBFS"
        );
    }
}

fn a_phase_driven_nco_is_pure_and_follows_any_phase<S: Sample, E: Engine<S> + Default>() {
    let nco = |hertz| {
        PhaseDrivenNco::new(Frequency::hz(hertz), RATE)
            .unwrap()
            .with_engine(E::default())
    };
    let tone = nco(997).process_to_vec(&[rounded::<S>(0.25); SECOND]);
    assert_pure_at::<S>(&purity_through_wav(&tone), 997.0);

    let mut rng = fastrand::Rng::with_seed(2);
    let phases: Vec<S> = (0..SECOND).map(|_| S::from_q31(rng.i32(..))).collect();
    let ideal = phases
        .iter()
        .map(|phase| phasor(f64::from(phase.to_q31()) / 2_f64.powi(32)));
    assert_within_lsb(
        &nco(0).process_to_vec(&phases),
        ideal,
        by_width::<S>(1.0, 4.0),
    );
}
