//! `cargo xtask`: the project's generators and benchmarks.
#![expect(clippy::print_stdout, reason = "this is a command")]

mod bench;
mod docs;
mod fixtures;
mod generated;

use std::ffi::OsString;
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::process::{Command, Stdio};

use anyhow::{Result, ensure};
use clap::Parser;

/// The project's generators and benchmarks
#[derive(Parser)]
enum Task {
    /// Regenerate the sample packages and the expected reports
    Fixtures {
        /// Change nothing, and fail if a file is stale
        #[arg(long)]
        check: bool,
    },
    /// Regenerate the rule pages
    Docs {
        /// Change nothing, and fail if a page is stale
        #[arg(long)]
        check: bool,
    },
    /// Time the release binary beside a baseline
    Bench {
        /// Measure on this tree, not on generated ones
        tree: Option<PathBuf>,
        /// How many times to run each command
        #[arg(long, default_value = "9")]
        runs: NonZeroUsize,
    },
    #[command(hide = true)]
    Baseline { kind: bench::Baseline, tree: PathBuf },
    #[command(hide = true)]
    RunOnce { command: Vec<OsString> },
}

fn main() -> Result<()> {
    match Task::parse() {
        Task::Fixtures { check } => fixtures::generate(check),
        Task::Docs { check } => docs::generate(check),
        Task::Bench { tree, runs } => bench::run(tree.as_deref(), runs.get()),
        Task::Baseline { kind, tree } => kind.run(&tree),
        Task::RunOnce { command } => bench::run_once(&command),
    }
}

/// Builds binaries of the workspace with a Cargo profile, and gives their paths.
fn build<const N: usize>(profile: &str, names: [&str; N]) -> Result<[PathBuf; N]> {
    let output = Command::new(std::env::var_os("CARGO").unwrap_or("cargo".into()))
        .current_dir(xtask::root())
        .args(["build", "--quiet", "--workspace", "--profile", profile])
        .args(names.iter().flat_map(|name| ["--bin", name]))
        .args(["--message-format", "json-render-diagnostics"])
        .stderr(Stdio::inherit())
        .output()?;
    ensure!(output.status.success(), "the build failed");
    let messages =
        serde_json::Deserializer::from_slice(&output.stdout).into_iter::<serde_json::Value>();
    let built: Vec<PathBuf> = messages
        .flatten()
        .filter_map(|message| Some(message["executable"].as_str()?.into()))
        .collect();
    let paths = names
        .map(|name| built.iter().find(|path| path.file_stem().is_some_and(|stem| stem == name)));
    ensure!(paths.iter().all(Option::is_some), "Cargo did not name every binary");
    Ok(paths.map(|path| path.cloned().unwrap_or_default()))
}
