//! Running Cargo.

use std::path::PathBuf;
use std::process::{Command, Stdio};

use anyhow::{Result, ensure};

/// Builds binaries of the workspace with a Cargo profile, and gives their paths.
pub(super) fn build<const N: usize>(profile: &str, names: [&str; N]) -> Result<[PathBuf; N]> {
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
