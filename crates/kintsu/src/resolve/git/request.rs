//! What is asked of git, and what can go wrong.

use std::path::Path;

use manifest_core::declare_rules;

use crate::Reference;

declare_rules! {
    FAILURE = Rule::error("kintsu/git-failure", "A git dependency cannot be fetched.")
        .why("The repository is out of reach or not allowed, or lacks that branch, tag or commit.")
        .conditional();
}

pub(crate) struct GitRequest<'r> {
    pub(crate) address: &'r str,
    pub(crate) reference: &'r Reference,
    /// The commit that the lockfile has for it.
    pub(crate) locked: Option<&'r str>,
    /// The folder that a relative address starts in; `None` for a package from the network.
    pub(crate) base: Option<&'r Path>,
}

/// Where the cause of a [`Problem`] lies.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum GitFailure {
    /// With the address, or the repository there.
    Source,
    /// The repository answered, and lacks what was asked for.
    Absence,
    /// With the copy in the cache, which can be made anew.
    Cache,
    /// With this machine or its network.
    Machine,
}

pub(super) struct Problem {
    pub(super) reason: String,
    pub(super) hint: String,
    pub(super) cause: GitFailure,
}

impl Problem {
    pub(super) fn new(reason: impl Into<String>, hint: impl Into<String>) -> Self {
        Self { reason: reason.into(), hint: hint.into(), cause: GitFailure::Source }
    }

    pub(super) fn caused_by(self, cause: GitFailure) -> Self {
        Self { cause, ..self }
    }
}
