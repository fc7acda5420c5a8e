//! Versions of a package over time.

mod conduct;
mod dependents;
mod inherited;
mod published;
mod reach;
mod renumber;

use std::cmp::Ordering;
use std::path::{Path, PathBuf};

use manifest_core::release::{Pin, Release};
use manifest_core::{Files, Target};

pub(crate) use self::conduct::conduct;
pub(crate) use self::published::{RULES, compare_digests, compare_keys, compare_targets};
pub(crate) use self::reach::reach;
pub(crate) use self::renumber::renumber;
use crate::layout::{self, Home};
use crate::{Artifact, Dialect, Version, load};

pub(crate) fn read(files: &dyn Files, target: &Target) -> Option<Release> {
    let manifest = load::whole(files, target)?;
    let (name, version) = manifest.name.as_ref().zip(manifest.version.as_ref())?;
    let mut release = Release::new(target, name, version.as_str(), version.location());
    release.pins = manifest.artifacts.iter().filter_map(pin).collect();
    Some(release)
}

fn pin(artifact: &Artifact) -> Option<Pin> {
    let (url, digest) = (artifact.url.as_ref()?.parse().ok()?, artifact.sha256.as_ref()?);
    // These play no part in an install, and differ between the layouts.
    let usage = Artifact { asset: None, archive: None, signature: None, ..artifact.clone() };
    let mut pin = Pin::new(url, digest.value, digest.location(), &usage);
    pin.platform = artifact.target_name().to_owned();
    Some(pin)
}

pub(crate) fn order(a: &str, b: &str) -> Ordering {
    let key =
        |text| Version::parse(text, Dialect::Split).map(|it| it.semver().clone()).map_err(|_| text);
    match (key(a), key(b)) {
        (Ok(a), Ok(b)) => a.cmp(&b),
        (a, b) => (a.is_ok(), a.err()).cmp(&(b.is_ok(), b.err())),
    }
}

/// In a registry, the package's folder in each layout. Elsewhere, the folder of a `<version>.toml`.
pub(crate) fn shelves(files: &dyn Files, target: &Target) -> Vec<PathBuf> {
    let Some((home, _)) = Home::of_target(target) else {
        let is_named = |it: Release| layout::stem_of(&target.path) == Some(&it.version);
        if !read(files, target).is_some_and(is_named) {
            return Vec::new();
        }
        return Vec::from_iter(target.path.parent().map(Path::to_owned));
    };
    let other = if home.dialect == Dialect::Index { Dialect::Split } else { Dialect::Index };
    vec![home.folder(), Home { dialect: other, ..home }.folder()]
}
