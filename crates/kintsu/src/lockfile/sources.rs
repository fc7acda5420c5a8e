//! Whether a lockfile's entry has the source that a manifest asks for.

use std::path::Path;

use manifest_core::Files;
use manifest_core::words::quote;

use super::model::LockedSource;
use crate::git_source::{
    is_recorded_as, is_same_commit, pinned_hash, recorded_address, recorded_reference,
};
use crate::loaded::Loaded;
use crate::{Dependency, Origin};

/// How `source` departs from what `dependency` of `owner` asks for, as the end of a sentence.
/// `folders` are those in which a relative address of the lockfile may start.
pub(super) fn departure(
    source: &LockedSource,
    (dependency, owner): (&Dependency, &Loaded),
    folders: &[&Path],
    files: &dyn Files,
) -> Option<String> {
    let wanted = match (dependency.origin.as_ref()?, source) {
        (Origin::Git { address, reference }, LockedSource::Git(commit)) => {
            let own = (address.as_str(), Some(&*owner.folder));
            let is_ours = |url: &str| is_recorded_as(own, url, folders.iter().copied(), files);
            let name = quote(recorded_reference(reference));
            let rev =
                if commit.has_alias(reference, is_ours) { None } else { commit.rev.as_deref() };
            return match (rev.zip(pinned_hash(reference)), &commit.reference) {
                (Some((rev, hash)), _) if !is_same_commit(rev, hash) => {
                    Some(format!("at the commit {}, but the manifest names {name}", quote(rev)))
                }
                _ if commit.records(reference, is_ours) => None,
                (_, Some(old)) if is_ours(&commit.url) => {
                    Some(format!("at {}, but the manifest names {name}", quote(old)))
                }
                _ => Some(format!(
                    "from {}, but the manifest names {}",
                    quote(recorded_address(&commit.url)),
                    quote(recorded_address(address))
                )),
            };
        }
        // The compiler records neither of two sources faithfully.
        (Origin::PathOrRegistry(_), LockedSource::Path(_) | LockedSource::Registry { .. })
        | (Origin::Path(_), LockedSource::Path(_) | LockedSource::Registry { path: Some(_), .. })
        | (Origin::Registry, LockedSource::Registry { .. }) => return None,
        (Origin::Git { .. }, _) => "git",
        (Origin::Registry, _) => "a registry",
        (Origin::Path(_) | Origin::PathOrRegistry(_), _) => "a path",
    };
    let locked = match source {
        LockedSource::Path(_) => "a path",
        LockedSource::Registry { .. } => "a registry",
        LockedSource::Git(_) => "git",
    };
    Some(format!("from {locked}, but the manifest takes it from {wanted}"))
}
