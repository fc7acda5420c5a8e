//! The wall time and peak memory of a whole process.

use std::ffi::{OsStr, OsString};
use std::fmt;
use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use serde::{Deserialize, Serialize};
use wait4::Wait4;

#[derive(Clone, Copy, Deserialize, Serialize)]
pub(super) struct Cost {
    pub(super) seconds: f64,
    /// The time on all processors together.
    pub(super) processor_seconds: f64,
    pub(super) megabytes: f64,
}

impl fmt::Display for Cost {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:.1} ms, {:.0} MB", self.seconds * 1e3, self.megabytes)
    }
}

pub(super) struct Meter {
    xtask: PathBuf,
    runs: usize,
}

impl Meter {
    pub(super) fn new(xtask: PathBuf, runs: usize) -> Self {
        Self { xtask, runs }
    }

    /// Runs the commands in turn, so that a change in the machine's load falls on all alike. The
    /// first round only warms the caches.
    pub(super) fn measure<const N: usize>(&self, commands: [&[&OsStr]; N]) -> Result<[Cost; N]> {
        let mut samples: [Vec<Cost>; N] = std::array::from_fn(|_| Vec::new());
        for _ in 0..=self.runs {
            for (command, samples) in commands.iter().zip(&mut samples) {
                // A child's peak memory starts at its parent's, so a small fresh process starts it.
                let output =
                    Command::new(&self.xtask).args(["run-once", "--"]).args(*command).output()?;
                let complaint = String::from_utf8_lossy(&output.stderr);
                ensure!(output.status.success(), "the measured command failed:\n{complaint}");
                samples.push(serde_json::from_slice(&output.stdout)?);
            }
        }
        Ok(samples.map(|mut samples| {
            let samples = &mut samples[1..];
            samples.sort_by(|a, b| a.seconds.total_cmp(&b.seconds));
            let megabytes = samples.iter().map(|cost| cost.megabytes).fold(0.0, f64::max);
            Cost { megabytes, ..samples[samples.len() / 2] }
        }))
    }
}

/// Runs `command`, and prints what it cost.
pub(crate) fn run_once(command: &[OsString]) -> Result<()> {
    let (program, arguments) = command.split_first().context("no command")?;
    let start = Instant::now();
    let usage = Command::new(program).args(arguments).stdout(Stdio::null()).spawn()?.wait4()?;
    let cost = Cost {
        seconds: start.elapsed().as_secs_f64(),
        processor_seconds: (usage.rusage.utime + usage.rusage.stime).as_secs_f64(),
        megabytes: usage.rusage.maxrss as f64 / 1e6,
    };
    ensure!(matches!(usage.status.code(), Some(0 | 1)), "it ended with {}", usage.status);
    println!("{}", serde_json::to_string(&cost)?);
    Ok(())
}
