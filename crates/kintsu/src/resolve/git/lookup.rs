//! Finds the commit that a name stands for, in a copy whose branches and tags are up to date.

use manifest_core::words::quote;

use super::process::Repository;
use super::remote::Connection;
use super::request::{GitFailure, Problem};
use crate::Reference;
use crate::git_source::recorded_reference;
use crate::git_syntax::is_hash;

/// Where the remote's default branch, or a ref that is neither branch nor tag, is fetched to.
const FETCHED: &str = "refs/manifest/fetched";

/// The fewest digits of a hash that a server can be asked for.
const FULL_HASH: usize = 40;

type FoundCommit = Result<Option<String>, Problem>;

pub(super) struct Lookup<'l> {
    pub(super) repository: &'l Repository,
    pub(super) connection: &'l Connection<'l>,
}

impl Lookup<'_> {
    pub(super) fn by_reference(&self, reference: &Reference) -> Result<String, Problem> {
        let name = recorded_reference(reference);
        let shown = quote(name);
        let (commit, what) = match reference {
            Reference::DefaultBranch => (self.fetch("HEAD")?, "default branch".to_owned()),
            Reference::Branch(_) => (self.under("heads", name)?, format!("branch {shown}")),
            Reference::Tag(_) => (self.under("tags", name)?, format!("tag {shown}")),
            _ if name == "HEAD" || name.starts_with("refs/") => {
                (self.fetch(name)?, format!("ref {shown}"))
            }
            _ => (self.by_any_name(name)?, format!("tag, branch or commit {shown}")),
        };
        if let Some(commit) = commit {
            return Ok(commit);
        }
        let hint = match reference {
            Reference::Branch(_) if self.under("tags", name)?.is_some() => {
                "it has a tag of that name: write `tag` in place of `branch`"
            }
            Reference::Tag(_) if self.under("heads", name)?.is_some() => {
                "it has a branch of that name: write `branch` in place of `tag`"
            }
            Reference::DefaultBranch => "name a `branch`, `tag` or `rev`",
            _ => "write a name that `git ls-remote` lists, without `refs/heads/` or `refs/tags/`",
        };
        Err(Problem::new(format!("it has no {what}"), hint))
    }

    /// A commit that no branch or tag leads to can still be asked for by its full hash.
    pub(super) fn by_hash(&self, hash: &str) -> FoundCommit {
        match self.repository.commit_by_hash(hash)? {
            None if hash.len() >= FULL_HASH => self.fetch(hash),
            found => Ok(found),
        }
    }

    fn by_any_name(&self, name: &str) -> FoundCommit {
        for kind in ["tags", "heads"] {
            if let Some(commit) = self.under(kind, name)? {
                return Ok(Some(commit));
            }
        }
        if is_hash(name) { self.by_hash(name) } else { Ok(None) }
    }

    fn under(&self, kind: &str, name: &str) -> FoundCommit {
        self.repository.commit_of(&format!("refs/{kind}/{name}"))
    }

    fn fetch(&self, name: &str) -> FoundCommit {
        match self.connection.fetch(&[&format!("+{name}:{FETCHED}")]) {
            Ok(()) => self.repository.commit_of(FETCHED),
            Err(problem) if problem.cause == GitFailure::Absence => Ok(None),
            Err(problem) => Err(problem),
        }
    }
}
