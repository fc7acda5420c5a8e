//! The manifest as data. A field is `None` if it is absent or was reported as wrong.

mod artifact;
mod dialect;
mod extras;
mod written;

use manifest_core::Source;
use serde::{Serialize, Serializer};

pub(crate) use self::artifact::Unmatched;
pub use self::artifact::{Artifact, Binary, Completion, FileAssociation, GuiApp, Protocol, Shell};
pub use self::dialect::Dialect;
pub use self::extras::{Integration, Service, ShellInit, SourceBuild, Upstream};
pub(crate) use self::written::Written;
use crate::{Located, Requirement, Version, target};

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

impl Manifest {
    /// Its targets in order, unless an error leaves them in doubt.
    pub(crate) fn targets(&self) -> Option<Vec<&str>> {
        let targets =
            self.artifacts.iter().map(|artifact| Some(artifact.target.as_ref()?.as_str()));
        let mut targets: Vec<_> = targets.collect::<Option<_>>()?;
        targets.sort_unstable();
        targets.dedup();
        (!targets.is_empty()).then_some(targets)
    }

    /// Its targets that `other` surely lacks, leaving aside those that no client asks for.
    pub(crate) fn targets_missing_in(&self, other: &Self) -> Vec<&str> {
        let Some((mut own, kept)) = self.targets().zip(other.targets()) else { return Vec::new() };
        own.retain(|target| kept.binary_search(target).is_err() && target::is_triple(target));
        own
    }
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
