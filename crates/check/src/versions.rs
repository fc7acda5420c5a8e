//! The versions of a package that stand side by side.

use std::path::{Path, PathBuf};

use manifest_core::release::{Pin, Release, Releases, State};
use manifest_core::{Files, Format, Reading, Search, Survey, Target, TargetKind, parallel};

/// A target, and the version that it is if that can be read.
#[derive(Clone, Debug)]
pub(crate) struct ShelvedVersion {
    pub(crate) target: Target,
    pub(crate) release: Option<Release>,
}

/// What became of one version in a change.
#[derive(Debug)]
pub(crate) enum VersionStep {
    /// It is new, and may follow a lower one.
    Arrives {
        new: ShelvedVersion,
        follows: Option<ShelvedVersion>,
    },
    /// It was there before, perhaps in another place.
    Stays {
        old: ShelvedVersion,
        new: ShelvedVersion,
    },
    Leaves(ShelvedVersion),
}

impl ShelvedVersion {
    pub(crate) fn pins(&self) -> &[Pin] {
        self.release.as_ref().map_or(&[], |release| &release.pins)
    }

    /// The root of its registry, if it is a valid version in one.
    pub(crate) fn registry(&self) -> Option<&Path> {
        self.release.as_ref()?.registry.as_deref()
    }

    pub(crate) fn state<'s>(&'s self, files: &'s dyn Files) -> Option<State<'s>> {
        Some(State::new(files, &self.target, self.release.as_ref()?))
    }
}

/// Reads each of `targets` once, and gives them in order of path.
pub(crate) fn read(
    releases: &dyn Releases,
    files: &dyn Files,
    mut targets: Vec<Target>,
) -> Vec<ShelvedVersion> {
    targets.sort_by(|a, b| a.path.cmp(&b.path));
    targets.dedup();
    parallel::map(&targets, |target| {
        let release = (target.kind == TargetKind::Package).then(|| releases.read(files, target));
        ShelvedVersion { target: target.clone(), release: release.flatten() }
    })
}

/// The packages of `format` that the entries of `shelves` are or hold.
pub(crate) fn on_shelves(
    format: &dyn Format,
    files: &dyn Files,
    shelves: &[PathBuf],
) -> Vec<Target> {
    let entries = shelves.iter().flat_map(|shelf| files.list(shelf).unwrap_or_default());
    let entries = entries.filter(|entry| !entry.is_link && !entry.name().starts_with('.'));
    let mut targets = at(format, files, &Vec::from_iter(entries.map(|entry| entry.path)));
    targets.retain(|target| target.kind == TargetKind::Package);
    targets
}

/// The targets of `format` that `paths` are, or hold directly.
pub(crate) fn at(format: &dyn Format, files: &dyn Files, paths: &[PathBuf]) -> Vec<Target> {
    let (formats, survey) = ([format], Survey::new(files));
    let search = Search::new(&formats, Reading::Strict);
    let owners = parallel::map(paths, |path| {
        let mut owners = files.kind(path).map(|_| search.owners(&survey, path)).unwrap_or_default();
        owners.retain(|target| target.path.starts_with(path));
        owners
    });
    owners.concat()
}
