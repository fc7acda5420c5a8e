//! Manifests inside a registry: their signatures, their places, and their templates.

mod package;
mod selection;
pub(crate) mod signature;

use std::path::{Path, PathBuf};

use manifest_core::files::{Files, name_of};
use manifest_core::words::quote;
use manifest_core::{Location, Report, Rule, declare_rules};

use self::package::Checker;
use self::selection::ChosenRegistry;
pub(crate) use self::selection::Selection;
use self::signature::Verifier;
use crate::layout::{self, Home, INDEX, Role};
use crate::{Dialect, Manifest, Version, merge, read};

declare_rules! {
    STRAY_SIDECAR = Rule::warning("crosspack/stray-sidecar", "A signature has no manifest beside it.")
        .why("The manifest was probably renamed or removed without it.");
    BOTH_LAYOUTS = Rule::warning("crosspack/both-layouts", "A registry has both layouts.")
        .why("Clients from 0.10 ignore `index/`, and earlier ones read nothing else, so users see \
              different packages.");
}

pub(crate) fn rules() -> Vec<&'static Rule> {
    [RULES, package::RULES, signature::RULES].concat()
}

/// What has been read of one package.
pub(crate) struct Package {
    pub(crate) dialect: Dialect,
    pub(crate) name: String,
    pub(crate) template: Option<Manifest>,
    pub(crate) releases: Vec<Release>,
    /// Whether this run reports its faults, or those of some of its versions.
    pub(crate) is_checked: bool,
}

/// One version of a package, in either layout.
pub(crate) struct Release {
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

impl Release {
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

pub(crate) fn check(
    files: &dyn Files,
    chosen: &ChosenRegistry<'_>,
    allow_unsigned: bool,
    report: &mut Report,
) -> Vec<Package> {
    for sidecar in &chosen.stray_sidecars {
        let message = format!("{} signs no manifest", quote(name_of(sidecar)));
        (report.add(&STRAY_SIDECAR, Location::file(sidecar), message))
            .hint("delete it, or put its manifest back");
    }
    let has = |dialect| !layout::package_folders(files, chosen.root, dialect).is_empty();
    if chosen.is_whole && has(Dialect::Split) && has(Dialect::Index) {
        let message = "this registry has `index/` as well as `releases/`, and no client reads both";
        (report.add(&BOTH_LAYOUTS, Location::file(chosen.root.join(INDEX)), message))
            .hint("move what is left in `index/` to `packages/` and `releases/`");
    }
    let verifier = Verifier::new(files, chosen.root, allow_unsigned, report);
    let checker = Checker { files, verifier, is_whole: chosen.is_whole };
    let packages = Vec::from_iter(chosen.packages.values());
    let checked = report.in_parallel(
        &packages,
        |package| package.path,
        |package, report| checker.check(package, report),
    );
    checked.into_iter().flatten().collect()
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
