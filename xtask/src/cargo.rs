//! Running Cargo.

use std::ffi::OsStr;
use std::path::PathBuf;
use std::process::{Command, Stdio};

use anyhow::{Result, ensure};

/// `cargo SUBCOMMAND` in the checkout.
pub(crate) fn command(subcommand: &str) -> Command {
    let mut command = in_checkout(std::env::var_os("CARGO").unwrap_or("cargo".into()));
    command.arg(subcommand);
    command
}

/// `program` in the checkout, without what `cargo run` has set to describe this crate. Some build
/// scripts watch those variables, and would run again.
pub(crate) fn in_checkout(program: impl AsRef<OsStr>) -> Command {
    let mut command = Command::new(program);
    for (name, _) in std::env::vars_os() {
        let text = name.to_string_lossy();
        if text.starts_with("CARGO_PKG_") || text.starts_with("CARGO_MANIFEST_") {
            command.env_remove(name);
        }
    }
    command.current_dir(xtask::root());
    command
}

/// Builds binaries of the workspace with a Cargo profile, and gives their paths.
pub(super) fn build<const N: usize>(profile: &str, names: [&str; N]) -> Result<[PathBuf; N]> {
    let output = command("build")
        .args(["--quiet", "--workspace", "--profile", profile])
        .args(names.iter().flat_map(|name| ["--bin", name]))
        // No crate has examples, but with this the features are those of `cargo test`, whose build is then used.
        .args(if profile == "test" { &["--examples"][..] } else { &[] })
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
