use std::fs;

use volder_host::measure::{self, Mask, TestTones, WaterfallRecorder};
use volder_host::plot::{Plot, PlotError, terminal_spectrum};

use super::response::one_pole;
use super::stations::{RADIO_RATE, band};
use super::*;

/// Saves both formats, checks that the PNG decodes to a picture, and returns the SVG.
fn svg_of(plot: &Plot<'_>) -> String {
    let folder = tempfile::tempdir().unwrap();
    let (png, svg) = (
        folder.path().join("plot.PNG"),
        folder.path().join("plot.svg"),
    );
    plot.save(&png).unwrap();
    plot.save(&svg).unwrap();
    let mut reader = png::Decoder::new(fs::File::open(png).unwrap())
        .read_info()
        .unwrap();
    let mut pixels = vec![0; reader.output_buffer_size()];
    reader.next_frame(&mut pixels).unwrap();
    assert!(pixels.iter().filter(|&&value| value < 128).count() > 10_000);
    fs::read_to_string(svg).unwrap()
}

#[track_caller]
fn assert_shows(svg: &str, texts: &[&str]) {
    for text in texts {
        assert!(svg.contains(text), "the plot lacks {text:?}");
    }
}

#[test]
fn a_purity_plot_marks_the_tone_harmonics_and_spur_and_keeps_its_title_as_text() {
    let signal = tones(&[(997.0, -1.0), (2991.0, -91.0), (15_500.0, -81.0)], 9600);
    let purity = measure::purity(&signal, RATE).unwrap();
    let svg = svg_of(&Plot::purity(&purity).with_title("<b>&\u{1}é.wav"));
    assert_shows(
        &svg,
        &[
            "&lt;b&gt;&amp; é.wav",
            "997 Hz, -1 dBFS",
            "H3",
            "worst spur -80.0 dBc at 15500.0 Hz",
            "Frequency (kHz)",
            "Level (dBFS",
        ],
    );
}

#[test]
fn a_waterfall_has_units_and_is_one_image_in_an_svg() {
    let mut recorder = WaterfallRecorder::new(RADIO_RATE);
    recorder.push(&band(30_000));
    let svg = svg_of(&Plot::waterfall(&recorder.finish().unwrap()));
    assert_shows(
        &svg,
        &["Time (s)", "Frequency (kHz)", "Level (dBFS)", "<image"],
    );
    assert!(svg.len() < 8 << 20);
}

#[test]
fn a_response_plot_has_units_even_for_one_point() {
    for sweep in [
        TestTones::logarithmic(10.0, 24e3, 30),
        TestTones::at([100.0]),
    ] {
        let response = measure::response(&mut one_pole(0.99, 1), &sweep, RATE).unwrap();
        let plot = Plot::response(&response).with_mask(&Mask::new().at_most(1e3.., -20.0));
        let svg = svg_of(&plot.with_marker(100.0, "corner"));
        assert_shows(
            &svg,
            &["Gain (dB)", "Delay (samples)", "Frequency (Hz)", "corner"],
        );
    }
}

#[test]
fn silence_can_be_plotted() {
    let spectrum = measure::spectrum(&[0_i16; 512], SampleRate::hz(1)).unwrap();
    assert_shows(
        &svg_of(&Plot::spectrum(&spectrum).with_marker(f64::NAN, "")),
        &["-300"],
    );
}

#[test]
fn a_plot_that_cannot_be_saved_names_the_file() {
    let spectrum = measure::spectrum(&[0_i16; 512], RATE).unwrap();
    let folder = tempfile::tempdir().unwrap();
    let save = |name: &str| {
        Plot::spectrum(&spectrum)
            .save(folder.path().join(name))
            .unwrap_err()
    };
    assert!(matches!(save("plot.jpg"), PlotError::UnknownFormat { .. }));
    assert!(
        save("missing/plot.svg")
            .to_string()
            .contains("plot.svg: cannot write")
    );
}

#[test]
fn a_terminal_spectrum_fits_its_width_and_shows_the_tone_in_its_place() {
    let spectrum = measure::spectrum(&tones(&[(6100.0, 0.0)], 9600), RATE).unwrap();
    let text = terminal_spectrum(&spectrum, 71);
    assert!(
        text.lines().all(|line| line.chars().count() <= 71),
        "{text}"
    );
    assert_eq!(
        text.lines().next().unwrap(),
        format!("   0 dBFS │{}█", " ".repeat(15))
    );
}
