//! Running other programs, and installing those that are missing.

use std::path::{Path, PathBuf};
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
        let is_root = read(Command::new("id").arg("-u"))? == "0";
        let mut apt = Command::new(if is_root { "env" } else { "sudo" });
        run(apt.args(["DEBIAN_FRONTEND=noninteractive", "apt-get", "-qq"]).args(arguments))
    };
    apt(&["update"])
        .and_then(|()| apt(&[&["install", "--yes", "--no-install-recommends"], packages].concat()))
        .with_context(|| format!("install these Debian packages as root: {}", packages.join(" ")))
}

/// Installs packages from PyPI into a Python environment in `folder`, and gives the folder of their
/// programs.
pub(crate) fn install_python(folder: &Path, packages: &[&str]) -> Result<PathBuf> {
    let programs = folder.join("bin");
    if !programs.join("pip").exists() {
        if !succeeds(Command::new("python3").args(["-c", "import ensurepip"])) {
            install_debian(&["python3-venv"])?;
        }
        run(Command::new("python3").args(["-m", "venv"]).arg(folder))?;
    }
    let mut pip = Command::new(programs.join("pip"));
    pip.args(["install", "--quiet", "--disable-pip-version-check", "--only-binary=:all:"]);
    run(pip.args(packages))?;
    Ok(programs)
}
