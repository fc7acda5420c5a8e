//! What Cargo knows of the packages.

use std::collections::BTreeSet;
use std::path::PathBuf;

use anyhow::{Context, Result};
use serde::Deserialize;

use crate::{cargo, tools};

/// The package of the `manifest` command.
pub(crate) const COMMAND: &str = "manifest-cli";

#[derive(Deserialize)]
pub(crate) struct Metadata {
    packages: Vec<CargoPackage>,
    pub(crate) target_directory: PathBuf,
}

#[derive(Deserialize)]
pub(crate) struct CargoPackage {
    pub(crate) name: String,
    pub(crate) version: String,
    pub(crate) description: Option<String>,
    pub(crate) license: Option<String>,
    pub(crate) authors: Vec<String>,
    pub(crate) repository: Option<String>,
    pub(crate) manifest_path: PathBuf,
    /// Our own crates have none.
    source: Option<String>,
}

impl Metadata {
    pub(crate) fn read() -> Result<Self> {
        let json =
            tools::read(cargo::command("metadata").args(["--locked", "--format-version=1"]))?;
        Ok(serde_json::from_str(&json)?)
    }

    pub(crate) fn package(&self, name: &str, version: &str) -> Result<&CargoPackage> {
        let found = self.packages.iter().find(|it| it.name == name && it.version == version);
        found.with_context(|| format!("Cargo does not describe {name} {version}"))
    }

    /// Other people's crates in `package`, when that is built for `triple`.
    pub(crate) fn linked(&self, package: &str, triple: &str) -> Result<Vec<&CargoPackage>> {
        // Only `cargo tree` leaves out what the tests and this crate alone depend on.
        let mut tree = cargo::command("tree");
        tree.args(["--locked", "--package", package, "--target", triple]);
        let tree = tools::read(tree.args(["--edges=normal,no-proc-macro", "--prefix=none"]))?;
        let mut named = BTreeSet::new();
        for line in tree.lines() {
            let (name, rest) =
                line.split_once(" v").with_context(|| format!("no crate: {line}"))?;
            named.insert((name, rest.split_once(' ').map_or(rest, |(version, _)| version)));
        }
        let packages = named.into_iter().map(|(name, version)| self.package(name, version));
        let mut packages = packages.collect::<Result<Vec<_>>>()?;
        packages.retain(|package| package.source.is_some());
        Ok(packages)
    }
}
