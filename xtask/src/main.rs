//! `cargo xtask`: the project's generators and benchmarks.
#![expect(clippy::print_stdout, reason = "this is a command")]

mod fixtures;
mod generated;

use std::path::PathBuf;
use std::process::Command;

use anyhow::{Context, Result, ensure};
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
}

fn main() -> Result<()> {
    match Task::parse() {
        Task::Fixtures { check } => fixtures::generate(check),
    }
}

/// Builds `manifest` with a Cargo profile, and gives the path of the binary.
fn build_binary(profile: &str) -> Result<PathBuf> {
    let output = Command::new(std::env::var_os("CARGO").unwrap_or("cargo".into()))
        .current_dir(xtask::root())
        .args(["build", "--quiet", "--bin", "manifest", "--profile", profile])
        .args(["--message-format", "json-render-diagnostics"])
        .stderr(std::process::Stdio::inherit())
        .output()?;
    ensure!(output.status.success(), "the build failed");
    let messages =
        serde_json::Deserializer::from_slice(&output.stdout).into_iter::<serde_json::Value>();
    let built =
        messages.flatten().filter_map(|message| Some(message["executable"].as_str()?.into()));
    built.last().context("Cargo named no binary")
}
