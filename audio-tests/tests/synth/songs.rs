use std::path::Path;

use volder_audio_tests::{RATE, SECOND};
use volder_host::midi::{Player, Song};
use volder_host::prelude::*;
use volder_host::synth::*;

use crate::spectrum;

/// Two octaves of C major.
const SCALE: [u8; 12] = [60, 62, 64, 65, 67, 69, 71, 72, 74, 76, 77, 79];

fn render<V: Voice<Out = i16> + Clone>(song: &Song, voice: V) -> Vec<i16> {
    let mut player = Player::new(song.clone(), voice, RATE).unwrap();
    let mut audio = vec![0; player.frames() as usize];
    player.fill(&mut audio);
    audio
}

/// Checks that each half second holds a chord of `notes` thirds, on the next step of the scale.
fn assert_climbs_the_scale(song: &Song, notes: usize) {
    assert_eq!(song.duration(), Duration::from_secs(4));
    let sine = render(song, SineVoice::new(RATE).unwrap());
    let others = [
        render(song, SubtractiveVoice::new(RATE).unwrap()),
        render(song, FmVoice::electric_piano(RATE).unwrap()),
        render(song, FmVoice::bell(RATE).unwrap()),
    ];
    let hertz = |key: u8| 440.0 * ((f64::from(key) - 69.0) / 12.0).exp2();
    for step in 0..8 {
        let chord: Vec<_> = SCALE[step..].iter().step_by(2).take(notes).collect();
        let start = step * SECOND / 2;
        // From the end of the last chord's release, to the very end of this chord.
        let held = spectrum(&sine[start + SECOND / 20..start + SECOND / 2]);
        for key in SCALE {
            let line = held.strongest(hertz(key) - 3.0..hertz(key) + 3.0).unwrap();
            if chord.contains(&&key) {
                let cents = 1200.0 * (line.frequency_hz / hertz(key)).log2();
                assert!(
                    cents.abs() < 0.1 && line.level_dbfs > -17.0,
                    "{key}: {line:?}"
                );
            } else {
                assert!(line.level_dbfs < -80.0, "{key} in step {step}: {line:?}");
            }
        }
        for audio in &others {
            let held = spectrum(&audio[start..start + SECOND / 2]);
            for &&key in &chord {
                assert!(held.level_dbfs(hertz(key)) > -40.0, "{key} in step {step}");
            }
        }
    }
    for audio in others.iter().chain([&sine]) {
        let peak = audio.iter().map(|sample| sample.unsigned_abs()).max();
        assert!((2000..32_000).contains(&peak.unwrap()));
        assert!(audio[audio.len() - 1].abs() <= 1);
    }
}

fn corpus(name: &str) -> Song {
    let folder = std::env::var_os("VOLDER_CORPUS").expect("VOLDER_CORPUS names the corpus");
    Song::open(Path::new(&folder).join("midi").join(name)).unwrap()
}

#[test]
fn triads_in_three_tracks_play_their_pitches_on_time() {
    let mut file = b"MThd\0\0\0\x06\0\x01\0\x03\0\x60".to_vec();
    for track in 0..3 {
        file.extend(b"MTrk\0\0\0\x38");
        for &key in &SCALE[2 * usize::from(track)..][..8] {
            file.extend([0, 0x90 | track, key, 127, 96, key, 0]);
        }
    }
    assert_climbs_the_scale(&Song::read(&file[..]).unwrap(), 3);
}

#[test]
#[ignore = "needs the corpus in VOLDER_CORPUS"]
fn the_corpus_scale_plays_its_pitches_on_time() {
    assert_climbs_the_scale(&corpus("test-c-major-scale.mid"), 1);
}

#[test]
#[ignore = "needs the corpus in VOLDER_CORPUS"]
fn the_corpus_chords_play_their_pitches_on_time() {
    assert_climbs_the_scale(&corpus("test-multichannel-chords-1.mid"), 3);
}
