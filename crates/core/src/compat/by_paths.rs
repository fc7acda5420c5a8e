//! Targets, for a format that implements only the methods over bare paths.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::{Folder, Place, Reading, Target};

/// A place is a target if `detect` lists it, for the place itself or for the folder above.
pub(crate) fn identify(
    format: &'static str,
    place: &Place<'_>,
    detect: impl Fn(&Folder<'_>) -> Vec<PathBuf>,
) -> Option<Target> {
    let (path, survey) = (place.path, place.survey);
    let claims_itself = || {
        let folder = Folder { path, entries: &place.entries(), reading: place.reading };
        detect(&folder).iter().any(|claimed| claimed == path)
    };
    let is_claimed_by = |path: &Path| {
        let claimed = survey.remember(format, path, || {
            let folder = Folder { path, entries: &survey.entries(path), reading: Reading::Strict };
            Arc::new(BTreeSet::from_iter(detect(&folder)))
        });
        claimed.contains(place.path)
    };
    (place.is_folder() && claims_itself() || path.parent().is_some_and(is_claimed_by))
        .then(|| Target::package(format, path))
}
