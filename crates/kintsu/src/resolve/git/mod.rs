//! Gets commits through the system's `git`, into a cache of bare repositories. Nothing is checked
//! out, so no hook, filter or link of a repository has any effect.

mod complaint;
mod lookup;
mod process;
mod remote;
mod request;
mod tree;

use std::collections::HashSet;
use std::fs::{self, File};
use std::hash::Hasher;
use std::path::PathBuf;

use manifest_core::files::Memory;
use manifest_core::rules;
use manifest_core::words::quote;
use siphasher::sip128::{Hasher128, SipHasher13};

use self::complaint::OTHER_CACHE;
use self::lookup::Lookup;
use self::process::Repository;
use self::remote::Remote;
pub(super) use self::request::GitRequest;
pub(crate) use self::request::{FAILURE, RULES};
use self::request::{GitFailure, Problem};
use super::fault::ResolveFault;
use super::options::Resolver;
use crate::Reference;
use crate::git_source::{pinned_hash, recorded_address};
use crate::git_syntax::is_hash;

/// The manifests and schemas of one commit.
pub(super) struct Checkout {
    /// The address as it was written, less any password.
    pub(super) address: String,
    /// The branch, tag or commit as it was written.
    pub(super) reference: Reference,
    pub(super) commit: String,
    /// The repository's folder, if it is on this machine.
    pub(super) local: Option<PathBuf>,
    pub(super) files: Memory,
}

pub(super) struct Git<'g> {
    options: &'g Resolver,
    /// The repositories whose branches and tags this run has fetched.
    fresh: HashSet<PathBuf>,
}

impl<'g> Git<'g> {
    pub(super) fn new(options: &'g Resolver) -> Self {
        Self { options, fresh: HashSet::new() }
    }

    pub(super) fn checkout(&mut self, request: &GitRequest<'_>) -> Result<Checkout, ResolveFault> {
        let address = recorded_address(request.address);
        let failed = |problem: Problem| {
            let rule = match problem.cause {
                GitFailure::Source | GitFailure::Absence => &FAILURE,
                GitFailure::Cache | GitFailure::Machine => &rules::UNREADABLE,
            };
            ResolveFault::new(
                rule,
                format!("cannot fetch {}: {}", quote(&address), problem.reason),
                problem.hint,
            )
        };
        let remote = Remote::new(request, &self.options.http).map_err(failed)?;
        let (commit, files) = self.read(request, &remote).map_err(failed)?;
        let reference = request.reference.clone();
        Ok(Checkout { address, reference, commit, local: remote.local, files })
    }

    /// The place of the remote's copy, which no other run may use while the file is open.
    fn open(&self, remote: &Remote) -> Result<(Repository, File), Problem> {
        let mut hasher = SipHasher13::new();
        hasher.write(remote.address.as_encoded_bytes());
        let open = || {
            let folder = std::path::absolute(self.options.cache.join("git"))?;
            fs::create_dir_all(&folder)?;
            let path = folder.join(format!("{:032x}", hasher.finish128().as_u128()));
            let lock = File::create(path.with_extension("lock"))?;
            lock.lock()?;
            Ok((Repository { path }, lock))
        };
        open().map_err(|why: std::io::Error| {
            Problem::new(format!("the cache cannot be written: {why}"), OTHER_CACHE)
                .caused_by(GitFailure::Machine)
        })
    }

    /// Reads the commit that `request` names. A copy that is damaged, or that a killed git has left
    /// locked, is made anew.
    fn read(
        &mut self,
        request: &GitRequest<'_>,
        remote: &Remote,
    ) -> Result<(String, Memory), Problem> {
        let (repository, _lock) = self.open(remote)?;
        let attempt = |git: &mut Self| {
            let commit = git.find(request, remote, &repository)?;
            tree::read(&repository, &commit).map(|files| (commit, files))
        };
        match attempt(self) {
            Err(problem) if problem.cause == GitFailure::Cache => {
                repository.remove().map_err(|_| problem)?;
                self.fresh.remove(&repository.path);
                attempt(self)
            }
            outcome => outcome,
        }
    }

    fn find(
        &mut self,
        request: &GitRequest<'_>,
        remote: &Remote,
        repository: &Repository,
    ) -> Result<String, Problem> {
        let pinned = request.locked.filter(|hash| is_hash(hash)).or(pinned_hash(request.reference));
        if let Some(commit) =
            pinned.map(|hash| repository.commit_by_hash(hash)).transpose()?.flatten()
        {
            return Ok(commit);
        }
        let connection = remote.connect(repository, &self.options.http)?;
        if !self.fresh.contains(&repository.path) {
            connection.refresh()?;
            self.fresh.insert(repository.path.clone());
        }
        let lookup = Lookup { repository, connection: &connection };
        let Some(hash) = pinned else { return lookup.by_reference(request.reference) };
        let hint = match request.locked {
            Some(_) => "the lockfile names that commit; `--update` chooses anew",
            None => "check the hash, and that the commit has been pushed",
        };
        lookup
            .by_hash(hash)?
            .ok_or_else(|| Problem::new(format!("it has no commit {}", quote(hash)), hint))
    }
}
