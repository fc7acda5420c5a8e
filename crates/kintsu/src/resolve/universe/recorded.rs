//! What the lockfile says of a dependency.

use std::path::Path;

use manifest_core::files::Disk;

use super::Universe;
use super::member::{MemberHome, Need};
use crate::git_source::{is_recorded_as, is_same_commit, pinned_hash};
use crate::lockfile::{LockedCommit, LockedSource};
use crate::{Dependency, Origin, Reference};

/// A git address, and the folder that it starts in if it is relative.
type WrittenSource<'w> = (&'w str, Option<&'w Path>);

impl<'u> Universe<'u> {
    /// Whether `commit`, of the entry for `name`, was recorded for this address and reference.
    pub(in crate::resolve) fn is_recorded(
        &self,
        commit: &LockedCommit,
        name: &str,
        address: WrittenSource<'_>,
        reference: &Reference,
    ) -> bool {
        let is_git =
            |it: &Dependency| *it.name == name && matches!(it.origin, Some(Origin::Git { .. }));
        let askers =
            || self.members.iter().filter(|it| it.package.manifest.dependencies.iter().any(is_git));
        commit.records(reference, |url| {
            is_recorded_as(address, url, askers().filter_map(|it| it.base()), &Disk::default())
        })
    }

    /// The locked commit of `name`, unless the manifest has since asked for something else.
    pub(super) fn locked_commit(
        &self,
        name: &str,
        address: WrittenSource<'_>,
        reference: &Reference,
    ) -> Option<&'u str> {
        let entry = *self.locked.get(name)?;
        let own = match &entry.source.value {
            LockedSource::Git(commit) => Some(commit),
            _ => None,
        };
        let mut commits = entry.unused.iter().chain(own);
        let commit = commits.find(|it| self.is_recorded(it, name, address, reference))?;
        let rev = commit.rev.as_deref()?;
        let holds = match (pinned_hash(reference), reference) {
            (Some(hash), _) => rev.len() >= hash.len() && is_same_commit(rev, hash),
            // A tag seldom moves, so if it names another commit, the manifest has changed.
            (_, Reference::Tag(_) | Reference::Rev(_)) => commit.reference.is_some(),
            _ => true,
        };
        holds.then_some(rev)
    }

    pub(super) fn is_locked_as_unused(&self, member: usize) -> bool {
        let member = &self.members[member];
        let (MemberHome::Git(checkout), Some(entry)) =
            (&member.home, self.locked.get(member.name()))
        else {
            return false;
        };
        entry.unused.iter().any(|copy| copy.rev.as_ref() == Some(&checkout.commit))
    }

    /// Whether the lockfile was made by reading the bare version of `need` with a `^`.
    pub(super) fn is_locked_as_caret(&self, need: &Need) -> bool {
        let both = self.locked.get(need.name()).zip(need.dependency.requirement.as_ref());
        both.is_some_and(|(entry, bare)| entry.inexact.contains(&bare.to_string()))
    }
}
