//! Gets commits through the system's `git`, into a cache of bare repositories. Nothing is checked
//! out, so no hook, filter or link of a repository has any effect.

mod process;
mod remote;
mod request;
mod tree;

use std::collections::HashSet;
use std::fs::{self, File};
use std::hash::Hasher;
use std::path::PathBuf;

use manifest_core::files::Memory;
use manifest_core::words::quote;
use siphasher::sip128::{Hasher128, SipHasher13};

use self::process::Repository;
use self::remote::Remote;
use self::request::Problem;
pub(super) use self::request::Request;
pub(crate) use self::request::{FAILURE, RULES};
use super::fault::Fault;
use super::options::Resolver;
use crate::Reference;
use crate::git_syntax::is_hash;

/// Where the remote's default branch, or a ref that is neither branch nor tag, is fetched to.
const FETCHED: &str = "refs/manifest/fetched";

/// The manifests and schemas of one commit.
pub(super) struct Checkout {
    /// The address as it was written, less any password.
    pub(super) address: String,
    /// The branch, tag or commit as it was written.
    pub(super) reference: String,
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

    pub(super) fn checkout(&mut self, request: &Request<'_>) -> Result<Checkout, Fault> {
        let address = recorded_address(request.address);
        let failed = |problem: Problem| {
            Fault::new(
                &FAILURE,
                format!("cannot fetch {}: {}", quote(&address), problem.reason),
                problem.hint,
            )
        };
        let remote = Remote::new(request, &self.options.http).map_err(failed)?;
        let (repository, _lock) = self.open(&remote).map_err(failed)?;
        let commit = self.find(request, &remote, &repository).map_err(failed)?;
        let files = tree::read(&repository, &commit).map_err(failed)?;
        let reference = recorded_reference(request.reference).to_owned();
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
            Problem::new(
                format!("the cache cannot be written: {why}"),
                "choose another with `MANIFEST_CACHE_DIR`",
            )
        })
    }

    fn find(
        &mut self,
        request: &Request<'_>,
        remote: &Remote,
        repository: &Repository,
    ) -> Result<String, Problem> {
        let name = recorded_reference(request.reference);
        let pinned =
            request.locked.or(matches!(request.reference, Reference::Rev(_)).then_some(name));
        let pinned = pinned.filter(|hash| is_hash(hash));
        if let Some(commit) = pinned.and_then(|hash| repository.commit_by_hash(hash)) {
            return Ok(commit);
        }
        let connection = remote.connect(repository, &self.options.http)?;
        if !self.fresh.contains(&repository.path) {
            connection.refresh()?;
            self.fresh.insert(repository.path.clone());
        }
        let fetch = |name: &str| {
            connection
                .fetch(&[&format!("+{name}:{FETCHED}")])
                .ok()
                .and_then(|()| repository.commit(FETCHED))
        };
        // A commit that no branch or tag leads to can still be asked for by its full hash.
        let by_hash = |hash: &str| {
            let asked = || (hash.len() >= 40).then(|| fetch(hash)).flatten();
            is_hash(hash).then(|| repository.commit_by_hash(hash).or_else(asked)).flatten()
        };
        let under = |kind: &str| repository.commit(&format!("refs/{kind}/{name}"));
        let (commit, what) = match (pinned, request.reference) {
            (Some(hash), _) => (by_hash(hash), format!("commit {}", quote(hash))),
            (_, Reference::DefaultBranch) => (fetch("HEAD"), "default branch".to_owned()),
            (_, Reference::Branch(_)) => (under("heads"), format!("branch {}", quote(name))),
            (_, Reference::Tag(_)) => (under("tags"), format!("tag {}", quote(name))),
            _ if name == "HEAD" || name.starts_with("refs/") => {
                (fetch(name), format!("ref {}", quote(name)))
            }
            _ => (
                under("tags").or_else(|| under("heads")).or_else(|| by_hash(name)),
                format!("tag, branch or commit {}", quote(name)),
            ),
        };
        let hint = match request.locked {
            Some(_) => "the lockfile names that commit; `--update` chooses anew",
            None => "`git ls-remote` lists its branches and tags",
        };
        commit.ok_or_else(|| Problem::new(format!("it has no {what}"), hint))
    }
}

/// What a lockfile has under `ref`.
pub(super) fn recorded_reference(reference: &Reference) -> &str {
    match reference {
        Reference::DefaultBranch => "HEAD",
        Reference::Branch(name)
        | Reference::Tag(name)
        | Reference::Rev(name)
        | Reference::Ref(name) => name,
    }
}

/// What a lockfile has under `url`.
pub(super) fn recorded_address(address: &str) -> String {
    match url::Url::parse(address) {
        Ok(mut url) if url.password().is_some() => {
            url.set_password(None).map_or_else(|()| address.to_owned(), |()| url.into())
        }
        _ => address.to_owned(),
    }
}

/// What a lockfile has under `aliases`.
pub(super) fn recorded_alias(address: &str, reference: &Reference) -> String {
    format!("{}#{}", recorded_address(address), recorded_reference(reference))
}
