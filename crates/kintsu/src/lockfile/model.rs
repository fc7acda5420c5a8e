//! What a lockfile holds.

use manifest_core::{Source, Spanned};
use semver::Version;

use crate::Reference;
use crate::git_source::recorded_reference;

pub(crate) struct Lockfile {
    pub(crate) file: Source,
    pub(crate) root: Locked,
    pub(crate) packages: Vec<Locked>,
}

#[cfg_attr(not(feature = "fetch"), expect(dead_code, reason = "only resolving reads it all"))]
pub(crate) struct Locked {
    pub(crate) name: Spanned<String>,
    pub(crate) version: Spanned<Version>,
    pub(crate) source: Spanned<LockedSource>,
    pub(crate) dependencies: Vec<LockedNeed>,
    /// The copies in git that the graph names too, and that lost to this one.
    pub(crate) unused: Vec<LockedCommit>,
    /// The bare versions that were read with a `^` to give this one.
    pub(crate) inexact: Vec<String>,
}

/// One entry's dependency on another.
pub(crate) struct LockedNeed {
    pub(crate) namespace: Spanned<String>,
    pub(crate) version: Option<Version>,
}

#[cfg_attr(not(feature = "fetch"), expect(dead_code, reason = "only resolving reads it all"))]
pub(crate) enum LockedSource {
    Path(String),
    Registry {
        /// Without a final `/`.
        url: String,
        source_checksum: Option<String>,
        /// The other source of a dependency with `path` and `version`. The compiler leaves it out.
        path: Option<String>,
    },
    Git(LockedCommit),
}

pub(crate) struct LockedCommit {
    pub(crate) url: String,
    pub(crate) rev: Option<String>,
    pub(crate) reference: Option<String>,
    /// Each other `URL#REF` by which the graph asks for this commit.
    pub(crate) aliases: Vec<String>,
}

impl LockedCommit {
    /// Whether it was made for `reference`, in a repository whose address passes `is_ours`.
    pub(crate) fn records(&self, reference: &Reference, is_ours: impl Fn(&str) -> bool) -> bool {
        let fits = self.reference.as_ref().is_none_or(|it| it == recorded_reference(reference));
        fits && is_ours(&self.url) || self.has_alias(reference, is_ours)
    }

    /// Like [`LockedCommit::records`], for the aliases alone.
    pub(crate) fn has_alias(&self, reference: &Reference, is_ours: impl Fn(&str) -> bool) -> bool {
        let end = format!("#{}", recorded_reference(reference));
        self.aliases.iter().filter_map(|alias| alias.strip_suffix(&end)).any(is_ours)
    }
}

#[cfg(feature = "fetch")]
impl LockedSource {
    /// Whether it may record a registry's release. One with two sources does if it has a checksum.
    pub(crate) fn is_release(&self) -> bool {
        matches!(
            self,
            Self::Registry { path: None, .. } | Self::Registry { source_checksum: Some(_), .. }
        )
    }
}
