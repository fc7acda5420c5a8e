//! Running other programs, and installing those that are missing.

use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};

/// Runs `command` to its end, and fails if it does.
pub(crate) fn run(command: &mut Command) -> Result<()> {
    let name = command.get_program().display().to_string();
    let status = command.status().with_context(|| format!("cannot run `{name}`"))?;
    ensure!(status.success(), "`{name}` ended with {status}");
    Ok(())
}

/// Like [`run`], and gives what the command printed.
pub(crate) fn read(command: &mut Command) -> Result<String> {
    let name = command.get_program().display().to_string();
    let output = command.stderr(Stdio::inherit()).output();
    let output = output.with_context(|| format!("cannot run `{name}`"))?;
    ensure!(output.status.success(), "`{name}` ended with {}", output.status);
    Ok(String::from_utf8(output.stdout)?.trim_end().to_owned())
}

/// Whether `command` can be run and succeeds. Nothing that it prints is shown.
pub(crate) fn succeeds(command: &mut Command) -> bool {
    command.output().is_ok_and(|output| output.status.success())
}

/// Whether all these Debian packages are installed.
pub(crate) fn has_debian(packages: &[&str]) -> bool {
    succeeds(Command::new("dpkg").arg("--status").args(packages))
}

/// Installs Debian packages, unless they are there.
pub(crate) fn install_debian(packages: &[&str]) -> Result<()> {
    if has_debian(packages) {
        return Ok(());
    }
    let apt = |arguments: &[&str]| {
        let mut apt = Command::new("apt-get");
        run(apt.env("DEBIAN_FRONTEND", "noninteractive").arg("-qq").args(arguments))
    };
    apt(&["update"])
        .and_then(|()| apt(&[&["install", "--yes", "--no-install-recommends"], packages].concat()))
        .with_context(|| format!("install these Debian packages as root: {}", packages.join(" ")))
}
