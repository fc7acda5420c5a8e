//! The manifest as data. A field is `None` if it is absent or was reported as wrong.

mod artifact;
mod extras;

use manifest_core::Source;
use manifest_core::tree::Node;
use serde::{Serialize, Serializer};

pub(crate) use self::artifact::Unmatched;
pub use self::artifact::{Artifact, Binary, Completion, FileAssociation, GuiApp, Protocol, Shell};
pub use self::extras::{Integration, Service, ShellInit, SourceBuild, Upstream};
use crate::{Located, Requirement, Version};

/// Which of the two layouts a manifest is written for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[non_exhaustive]
pub enum Dialect {
    /// v0.2, the specification's: one whole manifest for each version, under `index/`.
    #[serde(rename = "v0.2")]
    Index,
    /// v0.4: a template under `packages/`, and a release for each version under `releases/`.
    #[serde(rename = "v0.4")]
    Split,
}

/// A manifest, a template, or a release merged over its template.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Manifest {
    /// The layout that it is written for.
    #[serde(skip)]
    pub dialect: Dialect,
    /// The name that users install.
    pub name: Option<Located<String>>,
    /// The version. A template has none.
    pub version: Option<Located<Version>>,
    /// What the program does.
    pub description: Option<Located<String>>,
    /// Its licence, as free text.
    pub license: Option<Located<String>>,
    /// Its web site.
    pub homepage: Option<Located<String>>,
    /// Capabilities that others may depend on, each at this package's version.
    pub provides: Vec<Located<String>>,
    /// What must be installed with it.
    #[serde(serialize_with = "as_table")]
    pub dependencies: Vec<Dependency>,
    /// What cannot be installed with it.
    #[serde(serialize_with = "as_table")]
    pub conflicts: Vec<Dependency>,
    /// What installing it removes.
    #[serde(serialize_with = "as_table")]
    pub replaces: Vec<Dependency>,
    /// Where a registry's release bot finds new versions.
    pub source: Option<Upstream>,
    /// How to build it where no artifact fits.
    pub source_build: Option<Located<SourceBuild>>,
    /// The services that it runs.
    pub services: Vec<Service>,
    /// How it plugs into other programs.
    pub integrations: Vec<Integration>,
    /// What it adds to a shell's start-up.
    pub shell_init: Vec<ShellInit>,
    /// Its downloads.
    pub artifacts: Vec<Artifact>,
    #[serde(skip)]
    pub(crate) file: Source,
    #[serde(skip)]
    pub(crate) written: Written,
    #[serde(skip)]
    pub(crate) is_template: bool,
    /// Whether it is a release whose template could not be read.
    #[serde(skip)]
    pub(crate) is_partial: bool,
}

/// An entry of `dependencies`, `conflicts` or `replaces`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Dependency {
    /// A package, or for a dependency also a capability.
    pub name: Located<String>,
    /// The versions that are meant.
    pub requirement: Option<Located<Requirement>>,
}

fn as_table<S: Serializer>(entries: &[Dependency], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_map(entries.iter().map(|entry| (&entry.name, &entry.requirement)))
}

/// Which keys of a table were written, rightly or wrongly. A wrong value still hides the
/// template's, and is not reported again as absent.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Written(u32);

impl Written {
    pub(crate) fn of(table: &Node<'_>) -> Self {
        let entries = table.as_table().unwrap_or_default().iter();
        Self(entries.fold(0, |bits, entry| bits | Self::bit(entry.name())))
    }

    pub(crate) fn has(self, key: &str) -> bool {
        debug_assert_ne!(Self::bit(key), 0, "`{key}` is not tracked");
        self.0 & Self::bit(key) != 0
    }

    pub(crate) fn with(self, key: &str) -> Self {
        Self(self.0 | Self::bit(key))
    }

    pub(crate) fn union(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    fn bit(key: &str) -> u32 {
        1 << match key {
            "description" => 0,
            "license" => 1,
            "homepage" => 2,
            "provides" => 3,
            "source_build" => 4,
            "services" => 5,
            "integrations" => 6,
            "shell_init" => 7,
            "url" | "source_url" => 8,
            "size" => 9,
            "signature" => 10,
            "archive" => 11,
            "strip_components" => 12,
            "artifact_root" => 13,
            "binaries" => 14,
            "completions" => 15,
            "gui_apps" => 16,
            "asset" => 17,
            "archive_sha256" => 18,
            "build_system" => 19,
            "build_commands" => 20,
            "install_commands" => 21,
            _ => return 0,
        }
    }
}
