//! The fuzz targets. Each takes any bytes, and panics if the product does or breaks a law.
//!
//! ```
//! let target = manifest_fuzz::Target::named("kintsu").unwrap();
//! (target.run)(b"=== shop/schema.toml\n[package\nname = 7");
//! ```
#![expect(clippy::unwrap_used, clippy::panic, reason = "a panic is how a target fails")]

mod fixes;
mod host;
mod mending;
mod package;
mod program;
mod real;
mod server;
mod slips;
mod tar;
mod typing;

use manifest_check::Memory;

/// The environment variable that tells the fuzzer which target to run.
pub const TARGET_VARIABLE: &str = "MANIFEST_FUZZ_TARGET";

/// One thing to fuzz.
pub struct Target {
    /// What `cargo xtask fuzz` calls it.
    pub name: &'static str,
    /// Tries one input.
    pub run: fn(&[u8]),
    /// Makes inputs to start from, out of the files of one case.
    pub seeds: fn(&Memory) -> Vec<Vec<u8>>,
}

macro_rules! of_format {
    ($name:literal) => {
        Target {
            name: $name,
            run: |input| package::run($name, input),
            seeds: |files| package::seeds($name, files),
        }
    };
}

/// Every target.
pub static TARGETS: [Target; 12] = [
    of_format!("typy"),
    of_format!("kintsu"),
    of_format!("espanso"),
    of_format!("crosspack"),
    of_format!("foton"),
    Target { name: "slips", run: slips::run, seeds: slips::seeds },
    Target { name: "fixes", run: fixes::run, seeds: fixes::seeds },
    Target { name: "mending", run: mending::run, seeds: mending::seeds },
    Target { name: "typing", run: typing::run, seeds: typing::seeds },
    Target { name: "tar", run: tar::run, seeds: tar::seeds },
    Target { name: "program", run: program::run, seeds: program::seeds },
    Target { name: "server", run: server::run, seeds: server::seeds },
];

impl Target {
    /// The target with this name.
    pub fn named(name: &str) -> Option<&'static Self> {
        TARGETS.iter().find(|target| target.name == name)
    }
}
