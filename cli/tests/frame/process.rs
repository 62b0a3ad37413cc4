//! Pipes, signals, terminals, memory and full disks, for every command.

use std::fs::{self, File};
use std::io::{Read, Write};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc;
use std::thread;
use std::time::Duration;

use rustix::process::{Pid, Signal, kill_process};
use rustix::pty::{OpenptFlags, ioctl_tiocgptpeer, openpt, unlockpt};

use crate::{Desk, FILTERS, METERS, assert_failed, said, tone};

/// Every command that writes samples, with arguments for half an hour of signal or more.
fn endless(desk: &Desk) -> Vec<String> {
    let silence = File::create(desk.path("silence")).unwrap();
    silence.set_len(3600 * 48_000 * 4).unwrap();
    let line = |(command, input)| format!("{command} silence --format {input} --rate 48k");
    // One note of 3600 beats, at one tick a beat.
    let song =
        b"MThd\0\0\0\x06\0\0\0\x01\0\x01MTrk\0\0\0\x0D\0\x90\x45\x40\x9C\x10\x80\x45\0\0\xFF\x2F\0";
    desk.put("song.mid", song);
    let sources = ["gen sine --freq 1k --seconds 3600", "synth song.mid"].map(String::from);
    FILTERS.map(line).into_iter().chain(sources).collect()
}

/// Starts a command that reads a pipe.
fn listening(desk: &Desk, command: &str, input: &str) -> Child {
    let mut command = desk.command(&format!("{command} - --format {input} --rate 48k"));
    command.stdin(Stdio::piped()).spawn().unwrap()
}

/// The result of `work`. The time only turns a hang into a failure.
fn eventually<T: Send + 'static>(work: impl FnOnce() -> T + Send + 'static) -> T {
    let (sender, receiver) = mpsc::channel();
    thread::spawn(move || sender.send(work()).is_ok());
    receiver
        .recv_timeout(Duration::from_secs(60))
        .expect("the command answers")
}

fn wait_until(condition: impl Fn() -> bool + Send + 'static) {
    eventually(move || {
        while !condition() {
            thread::sleep(Duration::from_millis(2));
        }
    });
}

/// The screen and the line of a new terminal.
fn terminal() -> (File, File) {
    let flags = OpenptFlags::RDWR | OpenptFlags::NOCTTY | OpenptFlags::CLOEXEC;
    let screen = openpt(flags).unwrap();
    unlockpt(&screen).unwrap();
    let line = ioctl_tiocgptpeer(&screen, flags).unwrap();
    (screen.into(), line.into())
}

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    let desk = Desk::new();
    for line in endless(&desk) {
        let mut child = desk
            .command(&format!("{line} --out-rate 48k -o -"))
            .spawn()
            .unwrap();
        child
            .stdout
            .take()
            .unwrap()
            .read_exact(&mut [0; 100])
            .unwrap();
        let output = eventually(|| child.wait_with_output().unwrap());
        assert_eq!(
            (output.status.code(), said(&output).as_str()),
            (Some(0), ""),
            "{line}"
        );
    }
    desk.record("in.wav", 2, 48_000, &tone(997.0, 48_000, 20_000));
    let meters = METERS.map(|command| format!("{command} in.wav --iq"));
    for line in meters
        .iter()
        .map(String::as_str)
        .chain(["--help", "completions zsh"])
    {
        let (_, closed) = std::io::pipe().unwrap();
        let output = desk.command(line).stdout(closed).output().unwrap();
        assert_eq!(
            (output.status.code(), said(&output).as_str()),
            (Some(0), ""),
            "{line}"
        );
    }
}

#[test]
fn a_full_disk_is_an_error_that_leaves_the_old_file() {
    let desk = Desk::new();
    desk.put("out.wav", "precious");
    for line in endless(&desk) {
        desk.fails(
            &format!("{line} -o /dev/full"),
            1,
            "/dev/full: No space left",
        );

        let mut limited = Command::new("sh");
        let script = format!("ulimit -f 8; exec \"$0\" {line} -o out.wav");
        limited.args(["-c", &script, env!("CARGO_BIN_EXE_volder")]);
        assert_failed(
            &limited.current_dir(&desk.0).output().unwrap(),
            1,
            "out.wav: File too large",
        );
        assert_eq!(desk.bytes("out.wav"), b"precious");
    }
    assert!(
        !fs::read_dir(&desk.0)
            .unwrap()
            .any(|it| it.unwrap().path().extension() == Some("part".as_ref()))
    );
}

/// Interrupts a command once it has written samples, and checks that its WAV is complete.
fn assert_interrupt_finishes(desk: &Desk, child: Child) {
    let path = desk.path("out.wav");
    wait_until(move || path.metadata().is_ok_and(|file| file.len() > 100));
    kill_process(Pid::from_child(&child), Signal::INT).unwrap();
    let output = eventually(|| child.wait_with_output().unwrap());
    assert!(
        output.status.success() && said(&output).contains("interrupted"),
        "{output:?}"
    );
    let wav = desk.bytes("out.wav");
    assert_eq!(wav[4..8], (wav.len() as u32 - 8).to_le_bytes());
    fs::remove_file(desk.path("out.wav")).unwrap();
}

#[test]
fn ctrl_c_finishes_the_file() {
    let desk = Desk::new();
    for line in endless(&desk) {
        let child = desk.command(&format!("{line} -o out.wav")).spawn().unwrap();
        assert_interrupt_finishes(&desk, child);
    }
}

#[test]
fn ctrl_c_is_heard_while_a_pipe_is_silent() {
    let desk = Desk::new();
    for (command, input) in FILTERS {
        let mut child = listening(&desk, &format!("{command} -o out.wav"), input);
        let mut pipe = child.stdin.take().unwrap();
        pipe.write_all(&[1; 19_200]).unwrap();
        assert_interrupt_finishes(&desk, child);
    }
}

#[test]
fn a_live_pipe_is_answered_within_50_ms_of_signal() {
    let desk = Desk::new();
    for (command, input) in FILTERS {
        let line = format!("{command} --out-format cs16 --out-rate 48k -o -");
        let mut child = listening(&desk, &line, input);
        let (mut pipe, mut answer) = (child.stdin.take().unwrap(), child.stdout.take().unwrap());
        // 100 ms go in as pairs, or 200 ms as single samples. All but 50 ms must come out.
        pipe.write_all(&[1; 4 * 4800]).unwrap();
        let _open = eventually(move || {
            answer
                .read_exact(&mut [0; 4 * 2400])
                .map(|()| answer)
                .unwrap()
        });
        drop(pipe);
        assert!(child.wait().unwrap().success());
    }
}

fn peak_memory_kib(child: &Child) -> u64 {
    let status = fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap();
    let line = status
        .lines()
        .find_map(|line| line.strip_prefix("VmHWM:"))
        .unwrap();
    line.trim().trim_end_matches(" kB").parse().unwrap()
}

#[test]
fn ten_times_the_input_takes_the_same_memory() {
    let desk = Desk::new();
    let filters = FILTERS.map(|(command, input)| (format!("{command} -o /dev/null"), input));
    let meters = METERS.map(|command| (command.to_owned(), "cs16"));
    for (command, input) in filters.into_iter().chain(meters) {
        let mut child = listening(&desk, &command, input);
        let mut after = |megabytes| {
            for _ in 0..megabytes {
                child
                    .stdin
                    .as_ref()
                    .unwrap()
                    .write_all(&vec![1; 1 << 20])
                    .unwrap();
            }
            assert!(child.try_wait().unwrap().is_none());
            peak_memory_kib(&child)
        };
        let (short, long) = (after(1), after(9));
        assert!(
            long < 32 << 10 && long < short + 2048,
            "{command}: {short} KiB, then {long}"
        );
        child.kill().unwrap();
        child.wait().unwrap();
    }
}

#[test]
fn a_header_that_claims_4_gib_costs_no_memory() {
    let desk = Desk::new();
    desk.record("in.wav", 2, 48_000, &[]);
    let header = desk.bytes("in.wav");
    for name in [b"data", b"auxi", b"fmt ", b"JUNK"] {
        let mut child = desk
            .command("info -")
            .stdin(Stdio::piped())
            .spawn()
            .unwrap();
        let claim = [
            &header[..header.len() - 8],
            name,
            &4_200_000_000_u32.to_le_bytes(),
        ];
        let mut pipe = child.stdin.take().unwrap();
        pipe.write_all(&claim.concat()).unwrap();
        pipe.write_all(&vec![0; 40 << 20]).unwrap();
        assert!(peak_memory_kib(&child) < 32 << 10);
        drop(pipe);
        assert!(said(&child.wait_with_output().unwrap()).contains("cut off"));
    }
}

#[test]
fn samples_are_never_written_to_a_terminal() {
    let desk = Desk::new();
    for line in endless(&desk) {
        for output in ["-", "wav:-", "/dev/stdout"] {
            let (_screen, terminal) = terminal();
            let mut command = desk.command(&format!("{line} -o {output}"));
            assert_failed(
                &command.stdout(terminal).output().unwrap(),
                2,
                "is a terminal",
            );
        }
    }
}

#[test]
fn long_work_shows_a_progress_bar_on_a_terminal() {
    let desk = Desk::new();
    let lines = endless(&desk);
    let start = |line: &String| {
        let (screen, terminal) = terminal();
        let mut command = desk.command(&format!("{line} -o -"));
        (
            screen,
            command
                .stderr(terminal)
                .env("TERM", "xterm")
                .spawn()
                .unwrap(),
        )
    };
    let running: Vec<_> = lines.iter().map(start).collect();
    for (mut screen, mut child) in running {
        // A slow reader makes the work long, however fast the machine is.
        let mut samples = child.stdout.take().unwrap();
        thread::spawn(move || {
            while samples.read_exact(&mut [0; 1 << 16]).is_ok() {
                thread::sleep(Duration::from_millis(10));
            }
        });
        let percent = eventually(move || {
            let mut bytes = std::io::BufReader::new(&mut screen).bytes();
            bytes.any(|byte| byte.unwrap() == b'%')
        });
        assert!(percent);
        child.kill().unwrap();
        child.wait().unwrap();
    }
}
