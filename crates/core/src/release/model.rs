//! A version of a package, and a change to the files around it.

use std::path::{Path, PathBuf};

use serde::Serialize;
use url::Url;

use crate::values::Digest;
use crate::{Files, Location, Target};

/// One version of a package. A registry knows it by name and version, never by its path.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Release {
    /// The package's name.
    pub name: String,
    /// The version, as it is written.
    pub version: String,
    /// Where the version is written.
    pub place: Location,
    /// The root of the registry that it stands in, if any.
    pub registry: Option<PathBuf>,
    /// Its downloads.
    pub pins: Vec<Pin>,
}

impl Release {
    /// A version without downloads, in the registry of `target`.
    pub fn new(target: &Target, name: &str, version: impl Into<String>, place: Location) -> Self {
        let (name, registry) = (name.to_owned(), target.registry.clone());
        Self { name, version: version.into(), place, registry, pins: Vec::new() }
    }
}

/// A download, and the digest that a version gives it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Pin {
    /// Where it is.
    pub url: Url,
    /// Its digest.
    pub digest: Digest,
    /// Where the digest is written.
    pub place: Location,
    /// The platform that it is for; empty if it is for all.
    pub platform: String,
    /// Everything else that decides whether it installs.
    usage: serde_json::Value,
}

impl Pin {
    /// A download for all platforms. `usage` is what the manifest says of its content.
    pub fn new(url: Url, digest: Digest, place: Location, usage: &impl Serialize) -> Self {
        let usage = serde_json::to_value(usage).unwrap_or_default();
        Self { url, digest, place, platform: String::new(), usage }
    }

    /// Whether verifying one of the two verifies the other.
    pub fn is_same(&self, other: &Self) -> bool {
        (&self.url, self.digest, &self.platform, &self.usage)
            == (&other.url, other.digest, &other.platform, &other.usage)
    }
}

/// A version, as it stands before a change or after it.
#[derive(Clone, Copy)]
#[non_exhaustive]
pub struct State<'s> {
    /// The files at that time.
    pub files: &'s dyn Files,
    /// Its package.
    pub target: &'s Target,
    /// What it is.
    pub release: &'s Release,
}

impl<'s> State<'s> {
    /// The `release` that `target` is among `files`.
    pub fn new(files: &'s dyn Files, target: &'s Target, release: &'s Release) -> Self {
        Self { files, target, release }
    }
}

/// Two states of one tree.
#[derive(Clone, Copy)]
#[non_exhaustive]
pub struct Difference<'d> {
    /// The files before the change.
    pub before: &'d dyn Files,
    /// The files after it.
    pub after: &'d dyn Files,
    /// What was added, edited or removed.
    pub changed: &'d [PathBuf],
    /// Every file that is there after it, so that nothing has to walk the tree.
    pub present: &'d [PathBuf],
}

impl<'d> Difference<'d> {
    /// Takes the files before and after, and the two lists in the order of the fields.
    pub fn new(
        [before, after]: [&'d dyn Files; 2],
        changed: &'d [PathBuf],
        present: &'d [PathBuf],
    ) -> Self {
        Self { before, after, changed, present }
    }

    /// The folders in which a file called `name` has changed.
    pub fn folders_with_changed(&self, name: &'d str) -> impl Iterator<Item = &'d Path> {
        self.changed
            .iter()
            .filter(move |path| path.ends_with(name))
            .filter_map(|path| path.parent())
    }
}
