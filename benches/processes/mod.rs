//! Times whole processes. Memory comes from GNU `time`.

// Each benchmark uses its own part of this.
#![allow(dead_code)]

use std::fs::{self, File};
use std::io::{Read, Write};
use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

pub const TAULAW: &str = env!("CARGO_BIN_EXE_taulaw");

/// Proves `model.ccs`, and writes its certificate to `proof`.
pub const PROVE: &str =
    "prove Impl Spec -d model.ccs --no-cross-check --certificate proof --max-nodes 100000000 --timeout 600";

/// Seconds on the clock, and peak resident megabytes.
#[derive(Clone, Copy)]
pub struct Cost {
    pub seconds: f64,
    pub megabytes: f64,
}

impl Cost {
    pub fn median(runs: &[Cost]) -> Cost {
        Cost {
            seconds: median(runs.iter().map(|run| run.seconds).collect()),
            megabytes: median(runs.iter().map(|run| run.megabytes).collect()),
        }
    }
}

impl std::fmt::Display for Cost {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(out, "{:.2} s, {:.0} MB", self.seconds, self.megabytes)
    }
}

pub fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

/// The words after `--` on the command line.
pub fn arguments() -> Vec<String> {
    std::env::args().skip(1).filter(|argument| !argument.starts_with('-')).collect()
}

/// A part of a benchmark, and the word that asks for it.
pub type Section<T> = (&'static str, fn(&T));

/// Runs the sections that are `wanted`, or all if none is.
pub fn run_sections<T>(bench: &T, sections: &[Section<T>], wanted: &[String]) {
    for (name, section) in sections {
        if wanted.is_empty() || wanted.iter().any(|word| word == name) {
            section(bench);
        }
    }
}

/// A temporary folder for processes to run in.
pub struct Folder(tempfile::TempDir);

impl Folder {
    pub fn new() -> Folder {
        Folder(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, text: &str) {
        fs::write(self.path(name), text).unwrap();
    }

    pub fn output(&self) -> String {
        fs::read_to_string(self.path("output")).unwrap()
    }

    /// Runs a process, which must succeed, and keeps its output.
    pub fn once(&self, program: &str, arguments: &str) -> Cost {
        let mut command = Command::new("time");
        command.args(["-f", "%M", "-o", "memory", program]).args(arguments.split(' ')).current_dir(&self.0);
        // Maude looks for its files in `$PWD`.
        command.env("PWD", self.0.path());
        command
            .stdin(Stdio::null())
            .stdout(File::create(self.path("output")).unwrap())
            .stderr(File::create(self.path("errors")).unwrap());
        let start = Instant::now();
        let status = command.status().expect("GNU time is installed");
        let seconds = start.elapsed().as_secs_f64();
        assert!(status.success(), "{program} {arguments}: {}", fs::read_to_string(self.path("errors")).unwrap());
        Cost {
            seconds,
            megabytes: fs::read_to_string(self.path("memory")).unwrap().trim().parse::<f64>().unwrap() / 1024.,
        }
    }

    /// Writes `Impl.aut` and `Spec.aut` from `model.ccs`. A fresh action stands for the root, since merc has no rooted relation.
    pub fn write_systems(&self, taulaw: &str) {
        for side in ["Impl", "Spec"] {
            self.once(taulaw, &format!("lts {side}+fresh -d model.ccs"));
            fs::rename(self.path("output"), self.path(&format!("{side}.aut"))).unwrap();
        }
    }

    /// Types two of the examples into the REPL.
    pub fn session(&self, taulaw: &str) -> Latency {
        let mut command = Command::new(taulaw);
        command.env("TAULAW_HISTORY", self.path("history")).env("TERM", "xterm");
        let start = Instant::now();
        let mut terminal = rexpect::process::PtyProcess::new(command).unwrap();
        let mut screen = terminal.get_file_handle().unwrap();
        wait_for(&mut screen, "taulaw> ");
        let prompt = start.elapsed().as_secs_f64();
        // Nobody types a goal within this time.
        std::thread::sleep(Duration::from_millis(250));
        let scripts = [include_str!("../../examples/buffer.proof"), include_str!("../../examples/law-b.proof")];
        let statements = scripts.into_iter().flat_map(str::lines);
        let times = statements.filter(|line| !line.is_empty() && !line.starts_with('*')).map(|line| {
            let start = Instant::now();
            write!(screen, "{line}\r").unwrap();
            // The editor turns bracketed paste on again when it is ready for the next line.
            wait_for(&mut screen, "\x1b[?2004h");
            start.elapsed().as_secs_f64()
        });
        let slowest_statement = times.fold(0., f64::max);
        terminal.kill(rexpect::process::signal::SIGKILL).unwrap();
        Latency { prompt, slowest_statement }
    }
}

/// In seconds.
pub struct Latency {
    pub prompt: f64,
    pub slowest_statement: f64,
}

/// The seconds of a textbook `prove`.
pub fn textbook(taulaw: &str) -> f64 {
    let (mut command, start) = (Command::new(taulaw), Instant::now());
    assert!(command.args(["prove", "(a.'c | c.b) \\ {c}", "a.b"]).stdout(Stdio::null()).status().unwrap().success());
    start.elapsed().as_secs_f64()
}

fn wait_for(screen: &mut File, text: &str) {
    let mut seen = Vec::new();
    while !seen.ends_with(text.as_bytes()) {
        let mut byte = [0];
        screen.read_exact(&mut byte).unwrap();
        seen.extend(byte);
    }
}
