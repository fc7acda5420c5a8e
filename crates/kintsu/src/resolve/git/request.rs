//! What is asked of git, and what can go wrong.

use std::path::Path;

use manifest_core::declare_rules;

use crate::Reference;

declare_rules! {
    FAILURE = Rule::error("kintsu/git-failure", "A git dependency cannot be fetched.")
        .why("The repository is out of reach or not allowed, or lacks that branch, tag or commit.")
        .conditional();
}

pub(crate) struct Request<'r> {
    pub(crate) address: &'r str,
    pub(crate) reference: &'r Reference,
    /// The commit that the lockfile has for it.
    pub(crate) locked: Option<&'r str>,
    /// The folder that a relative address starts in; `None` for a package from the network.
    pub(crate) base: Option<&'r Path>,
}

pub(super) struct Problem {
    pub(super) reason: String,
    pub(super) hint: &'static str,
}

impl Problem {
    pub(super) fn new(reason: impl Into<String>, hint: &'static str) -> Self {
        Self { reason: reason.into(), hint }
    }
}
