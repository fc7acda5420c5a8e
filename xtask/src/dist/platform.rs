//! The systems that a release is for, and how to build for each.

use std::env::consts;
use std::fmt::{self, Display};
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Result, bail};

use crate::metadata::COMMAND;
use crate::{cargo, cross, tools};

/// Zig can link against an old glibc on a new system.
const ZIG: [&str; 2] = ["cargo-zigbuild==0.24.1", "ziglang==0.15.2"];
const OLDEST_GLIBC: &str = "2.17";

#[derive(Clone, Copy, PartialEq)]
enum System {
    Linux,
    MacOs,
    Windows,
}

#[derive(Clone, Copy, PartialEq)]
enum Processor {
    X86_64,
    Aarch64,
}

pub(super) struct Platform {
    system: System,
    processor: Processor,
    /// Rust's name for it.
    pub(super) triple: String,
}

impl Platform {
    /// This machine.
    pub(super) fn host() -> Result<Self> {
        let triple = tools::read(cargo::in_checkout("rustc").args(["--print", "host-tuple"]))?;
        let system = match consts::OS {
            "linux" if cfg!(target_env = "gnu") => System::Linux,
            "macos" => System::MacOs,
            "windows" => System::Windows,
            _ => bail!("no release is made for {triple}"),
        };
        let processor = match consts::ARCH {
            "x86_64" => Processor::X86_64,
            "aarch64" => Processor::Aarch64,
            _ => bail!("no release is made for {triple}"),
        };
        Ok(Self { system, processor, triple })
    }

    /// The other platform that a machine of this one can build for.
    pub(super) fn cross_built(&self) -> Option<Self> {
        ((self.system, self.processor) == (System::Linux, Processor::X86_64)).then(|| Self {
            system: System::Windows,
            processor: Processor::X86_64,
            triple: cross::CrossTarget::Windows.triple().to_owned(),
        })
    }

    pub(super) fn is_windows(&self) -> bool {
        self.system == System::Windows
    }

    pub(super) fn program(&self) -> &'static str {
        if self.is_windows() { "manifest.exe" } else { "manifest" }
    }

    /// Where [`Platform::build`] leaves the program, in Cargo's `target` folder.
    pub(super) fn binary(&self, target: &Path) -> PathBuf {
        target.join(&self.triple).join("release").join(self.program())
    }

    /// What tells pip where a wheel runs. The versions of macOS are the oldest that Rust builds for.
    pub(super) fn wheel_tag(&self) -> &'static str {
        match (self.system, self.processor) {
            (System::Linux, Processor::X86_64) => "manylinux2014_x86_64",
            (System::Linux, Processor::Aarch64) => "manylinux2014_aarch64",
            (System::MacOs, Processor::X86_64) => "macosx_10_12_x86_64",
            (System::MacOs, Processor::Aarch64) => "macosx_11_0_arm64",
            (System::Windows, Processor::X86_64) => "win_amd64",
            (System::Windows, Processor::Aarch64) => "win_arm64",
        }
    }

    /// What VS Code calls it.
    pub(super) fn vscode_target(&self) -> &'static str {
        match (self.system, self.processor) {
            (System::Linux, Processor::X86_64) => "linux-x64",
            (System::Linux, Processor::Aarch64) => "linux-arm64",
            (System::MacOs, Processor::X86_64) => "darwin-x64",
            (System::MacOs, Processor::Aarch64) => "darwin-arm64",
            (System::Windows, Processor::X86_64) => "win32-x64",
            (System::Windows, Processor::Aarch64) => "win32-arm64",
        }
    }

    pub(super) fn build(&self, target: &Path) -> Result<()> {
        let mut command = match self.system {
            System::Linux => self.zig_build(target)?,
            System::Windows if !cfg!(windows) => cross::CrossTarget::Windows.cargo("build")?,
            System::Windows | System::MacOs => self.native_build(),
        };
        tools::run(command.args(["--release", "--locked", "--package", COMMAND]))
    }

    fn zig_build(&self, target: &Path) -> Result<Command> {
        let programs = tools::install_python(&target.join("zig"), &ZIG)?;
        let mut command = cargo::in_checkout(programs.join("cargo-zigbuild"));
        command.env("CARGO_ZIGBUILD_PYTHON_PATH", programs.join("python"));
        command.args(["zigbuild", "--target", &format!("{}.{OLDEST_GLIBC}", self.triple)]);
        Ok(command)
    }

    fn native_build(&self) -> Command {
        let mut command = cargo::command("build");
        command.args(["--target", &self.triple]);
        if self.is_windows() {
            // Windows does not come with Visual C++'s library.
            command.env("RUSTFLAGS", "-Ctarget-feature=+crt-static");
        } else {
            // C code would otherwise need a macOS as new as this one.
            let oldest = if self.processor == Processor::X86_64 { "10.12" } else { "11.0" };
            command.env("MACOSX_DEPLOYMENT_TARGET", oldest);
        }
        command
    }
}

/// As in the name of an archive, where the action's script looks for it.
impl Display for Platform {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(match self.system {
            System::Linux => "linux-",
            System::MacOs => "macos-",
            System::Windows => "windows-",
        })?;
        out.write_str(match self.processor {
            Processor::X86_64 => "x86_64",
            Processor::Aarch64 => "aarch64",
        })
    }
}
