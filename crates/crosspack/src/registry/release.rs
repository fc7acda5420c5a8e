//! What has been read of a registry's packages.

use std::path::{Path, PathBuf};

use manifest_core::{Files, Report};

use crate::layout::{self, Home, Role};
use crate::{Dialect, Manifest, Version, merge, read};

/// What has been read of one package.
pub(crate) struct RegistryPackage {
    pub(crate) dialect: Dialect,
    pub(crate) name: String,
    pub(crate) template: Option<Manifest>,
    pub(crate) releases: Vec<RegistryRelease>,
    /// Whether this run reports its faults, or those of some of its versions.
    pub(crate) is_checked: bool,
    /// The file of its newest version, if that is known.
    pub(crate) newest_path: Option<PathBuf>,
}

impl RegistryPackage {
    /// Its newest version, if that is among those that were read.
    pub(crate) fn newest(&self) -> Option<&Manifest> {
        let mut releases = self.releases.iter();
        releases.find(|it| Some(&it.path) == self.newest_path.as_ref())?.manifest.as_ref()
    }
}

/// The file of a package's newest version, going by the names of its files.
pub(crate) fn newest_in(files: &dyn Files, home: Home<'_>) -> Option<PathBuf> {
    newest_among(layout::manifests(&files.list(&home.folder()).ok()?), home.dialect)
}

pub(super) fn newest_among<'p>(
    paths: impl Iterator<Item = &'p Path>,
    dialect: Dialect,
) -> Option<PathBuf> {
    let named = paths
        .filter_map(|path| Some((Version::parse(layout::stem_of(path)?, dialect).ok()?, path)));
    named.max_by(|(a, _), (b, _)| a.rank().cmp(&b.rank())).map(|(_, path)| path.to_owned())
}

/// One version of a package, in either layout.
pub(crate) struct RegistryRelease {
    pub(crate) path: PathBuf,
    /// Merged over its template.
    pub(crate) manifest: Option<Manifest>,
    /// The manifest's version, or else the one that its file is named for.
    pub(crate) version: Option<Version>,
    /// The names that it would answer to but for an error. Known only where a dependency names no
    /// package.
    pub(crate) intended_names: Vec<String>,
    /// Whether this run reports its faults.
    pub(crate) is_checked: bool,
}

impl RegistryRelease {
    pub(crate) fn new(
        path: &Path,
        dialect: Dialect,
        manifest: Option<Manifest>,
        is_checked: bool,
    ) -> Self {
        let written = manifest.as_ref().and_then(|manifest| manifest.version.as_deref());
        let named = || Version::parse(layout::stem_of(path)?, dialect).ok();
        Self {
            path: path.to_owned(),
            version: written.cloned().or_else(named),
            manifest,
            intended_names: Vec::new(),
            is_checked,
        }
    }

    /// Whether an error leaves its names, its version or its dependencies in doubt.
    pub(crate) fn is_doubtful(&self) -> bool {
        !self.intended_names.is_empty()
            || self
                .manifest
                .as_ref()
                .is_none_or(|manifest| manifest.is_partial || manifest.version.is_none())
    }
}

/// Reads a file of a registry in silence, and merges a release over `template`.
pub(crate) fn peek(
    files: &dyn Files,
    path: &Path,
    role: Role,
    template: Option<&Manifest>,
) -> Option<Manifest> {
    let report = &mut Report::default();
    let mut manifest = read::manifest(&files.peek(path)?, Some(role), report)?;
    if role == Role::Release {
        merge::merge(&mut manifest, template, report);
    }
    Some(manifest)
}

pub(crate) fn peek_template(files: &dyn Files, home: Home<'_>) -> Option<Manifest> {
    let path = (home.dialect == Dialect::Split).then(|| home.template())?;
    peek(files, &path, Role::Template, None)
}
