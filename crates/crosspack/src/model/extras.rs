//! The tables that came after the specification.

use std::collections::BTreeMap;

use manifest_core::values::Digest;
use serde::Serialize;

use super::Shell;
use super::written::Written;
use crate::Located;

/// A template's `source`: where a registry's release bot finds new versions.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Upstream {
    /// The `provider`, or in the long form the `kind` of `release`.
    pub provider: Option<Located<String>>,
    /// The GitHub repository, as `owner/name`.
    pub repo: Option<Located<String>>,
    /// The index or endpoint that lists the releases.
    pub url: Option<Located<String>>,
    /// The line of Node.js releases.
    pub major: Option<Located<u64>>,
}

/// How to build a package from its sources.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct SourceBuild {
    /// The archive of the sources.
    pub url: Option<Located<String>>,
    /// Its digest.
    pub archive_sha256: Option<Located<Digest>>,
    /// The name of the build system.
    pub build_system: Option<Located<String>>,
    /// The words of the command that builds.
    pub build_commands: Vec<Located<String>>,
    /// The words of the command that installs.
    pub install_commands: Vec<Located<String>>,
    #[serde(skip)]
    pub(crate) written: Written,
}

/// A service that a package runs.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Service {
    /// Its name in Crosspack.
    pub name: Option<Located<String>>,
    /// Its name in the system's service manager.
    pub native_id: Option<Located<String>>,
}

/// A way in which a package plugs into another program. The `kind` decides which fields it has.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Integration {
    /// `docker_cli_plugin`, `path_plugin`, `man_page`, `service`, or a later kind.
    pub kind: Located<String>,
    /// Its name.
    pub name: Option<Located<String>>,
    /// The program that a `path_plugin` is for.
    pub host: Option<Located<String>>,
    /// The section of a `man_page`.
    pub section: Option<Located<String>>,
    /// The systems that a `man_page` is for.
    pub platforms: Vec<Located<String>>,
    /// Its file, in the stripped tree. For a `service`, the systemd user unit.
    pub source: Option<Located<String>>,
    /// The launch agent of a `service`.
    pub macos_launch_agent: Option<Located<String>>,
    /// The Windows definition of a `service`.
    pub windows_service: Option<Located<String>>,
    /// Whether installing a `service` also starts it.
    pub enable: bool,
}

/// A command whose output a shell runs when it starts.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct ShellInit {
    /// Its name.
    pub name: Option<Located<String>>,
    /// The binary to run.
    pub binary: Option<Located<String>>,
    /// The binary's arguments for each shell.
    #[serde(flatten)]
    pub arguments: BTreeMap<Shell, Vec<Located<String>>>,
}
