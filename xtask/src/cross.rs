//! Cargo for Windows and WebAssembly.
//!
//! It uses rustup's standard library for the target. Where rustup cannot get that, it uses Debian's
//! Rust, which comes with the library's source.

use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result};
use clap::ValueEnum;

use crate::{cargo, tools};

const DEBIAN_RUST: &[&str] = &["rustc-web", "cargo-web", "rust-web-src"];
const DEBIAN_RUSTC: &str = "/usr/bin/rustc";
const DEBIAN_LIBRARIES: &str = "/usr/lib/rustlib";
const MINGW: &str = "x86_64-w64-mingw32-gcc";

/// Rust asks Windows for random bytes through a library that Wine 8 lacks.
const RANDOM_LIBRARY: &str = "#include <windows.h>
#include <ntsecapi.h>
__declspec(dllexport) BOOL WINAPI ProcessPrng(PBYTE data, SIZE_T size) {
    return RtlGenRandom(data, size);
}
";

/// A system to build for, other than this one.
#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub(crate) enum CrossTarget {
    /// 64-bit Windows; programs and tests run under Wine
    Windows,
    /// WebAssembly, as browsers run it
    Wasm,
}

impl CrossTarget {
    /// Rust's name for the target.
    pub(crate) fn triple(self) -> &'static str {
        match self {
            Self::Windows => "x86_64-pc-windows-gnu",
            Self::Wasm => "wasm32-unknown-unknown",
        }
    }

    /// Installs what is missing, and gives `cargo SUBCOMMAND --target …` in the checkout.
    pub(crate) fn cargo(self, subcommand: &str) -> Result<Command> {
        let mut command = match self.has_library()? || self.add_library() {
            true => cargo::command(subcommand),
            false => self.debian_cargo(subcommand)?,
        };
        command.args(["--target", self.triple()]);
        if self == Self::Windows && !cfg!(windows) {
            if !tools::succeeds(Command::new(MINGW).arg("--version")) {
                tools::install_debian(&["gcc-mingw-w64-x86-64-win32"])?;
            }
            if matches!(subcommand, "run" | "test") {
                prepare_wine()?;
                command.env("CARGO_TARGET_X86_64_PC_WINDOWS_GNU_RUNNER", "wine");
                command.env("WINEDEBUG", "-all");
            }
        }
        Ok(command)
    }

    fn has_library(self) -> Result<bool> {
        Ok(library_folder(&["--target", self.triple()])?.is_dir())
    }

    fn add_library(self) -> bool {
        !tools::has_debian(DEBIAN_RUST)
            && tools::succeeds(Command::new("rustup").args(["target", "add", self.triple()]))
    }

    fn debian_cargo(self, subcommand: &str) -> Result<Command> {
        tools::install_debian(DEBIAN_RUST)
            .with_context(|| format!("`rustup target add {}` failed", self.triple()))?;
        let mut command = cargo::in_checkout("/usr/bin/cargo");
        command.arg(subcommand).env("RUSTC_BOOTSTRAP", "1");
        command.env("RUSTC", DEBIAN_RUSTC).env("RUSTDOC", "/usr/bin/rustdoc");
        match self {
            Self::Windows => {
                self.build_startup_objects()?;
                command.arg("-Zbuild-std=std,panic_unwind");
            }
            Self::Wasm => {
                let linker = library_folder(&[])?.with_file_name("bin").join("rust-lld");
                command.env("CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_LINKER", linker);
                command.arg("-Zbuild-std=std,panic_abort");
            }
        }
        Ok(command)
    }

    /// The linker wants these two beside the standard library, and Cargo does not build them.
    fn build_startup_objects(self) -> Result<()> {
        let libraries = Path::new(DEBIAN_LIBRARIES);
        let folder = libraries.join(self.triple()).join("lib");
        for name in ["rsbegin", "rsend"] {
            let object = folder.join(format!("{name}.o"));
            if !object.exists() {
                fs::create_dir_all(&folder)
                    .with_context(|| format!("cannot make {}", folder.display()))?;
                let source = libraries.join(format!("src/rust/library/rtstartup/{name}.rs"));
                let mut rustc = Command::new(DEBIAN_RUSTC);
                rustc.env("RUSTC_BOOTSTRAP", "1").args(["--target", self.triple()]);
                tools::run(rustc.args(["--emit", "obj", "-o"]).args([object, source]))?;
            }
        }
        Ok(())
    }
}

/// `cargo xtask cross`.
pub(crate) fn run(system: CrossTarget, subcommand: &str, arguments: &[OsString]) -> Result<()> {
    let mut command = system.cargo(subcommand)?;
    if system == CrossTarget::Windows && !cfg!(windows) {
        // A test that needs what Wine lacks has `#[cfg_attr(wine, ignore = "…")]`.
        command.env("CARGO_TARGET_X86_64_PC_WINDOWS_GNU_RUSTFLAGS", "--cfg=wine");
    }
    tools::run(command.args(arguments))
}

/// Where the checkout's toolchain keeps a target's standard library, or would keep it.
fn library_folder(target: &[&str]) -> Result<PathBuf> {
    let mut rustc = cargo::in_checkout("rustc");
    Ok(tools::read(rustc.args(["--print", "target-libdir"]).args(target))?.into())
}

fn prepare_wine() -> Result<()> {
    if !tools::succeeds(Command::new("wine").arg("--version")) {
        tools::install_debian(&["wine", "wine64"])?;
    }
    let prefix = std::env::var_os("WINEPREFIX").map(PathBuf::from);
    let prefix = prefix.or_else(|| Some(std::env::home_dir()?.join(".wine")));
    let prefix = prefix.context("set WINEPREFIX to a folder for Wine")?;
    let library = prefix.join("drive_c/windows/system32/bcryptprimitives.dll");
    if !library.exists() {
        tools::run(Command::new("wineboot").arg("--init").env("WINEDEBUG", "-all"))?;
    }
    // A later Wine has just put its own there.
    if !library.exists() {
        let source = tempfile::Builder::new().suffix(".c").tempfile()?;
        fs::write(&source, RANDOM_LIBRARY)?;
        let mut compiler = Command::new(MINGW);
        compiler.args(["-shared", "-o"]).arg(library).arg(source.path()).arg("-ladvapi32");
        tools::run(&mut compiler)?;
    }
    Ok(())
}
