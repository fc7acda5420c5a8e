use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, OnceLock};

use manifest_core::files::Memory;
use manifest_core::values::Digest;
use manifest_core::values::link::last_segment;
use manifest_core::words::quote;
use manifest_core::{Refusal, Skipped};
use url::Url;

#[cfg(feature = "fetch")]
use crate::cache::{Cache, Progress};
use crate::source_dir::SourceDir;
use crate::{Download, Failure, Outcome, Request};

/// The downloads that a run did not look at, for its summary.
pub const NOT_VERIFIED: Skipped =
    Skipped::new("download", "pass `--fetch`, or `--source-dir DIR` with the files in DIR");

/// How many files are got at once.
const WORKERS: usize = 6;

/// Says where [`Downloads`] come from.
#[derive(Debug, Default)]
#[must_use]
pub struct Builder {
    source_dir: Option<SourceDir>,
    #[cfg(feature = "fetch")]
    cache: Option<Cache>,
    #[cfg(feature = "fetch")]
    confirms_cached: bool,
}

impl Builder {
    /// Looks first in `folder`, for a file named as the URL's last segment.
    pub fn source_dir(mut self, folder: impl Into<PathBuf>) -> Self {
        self.source_dir = Some(SourceDir::new(folder.into()));
        self
    }

    /// Like [`Builder::source_dir`], for downloads in memory, each under its bare name.
    pub fn source_files(mut self, files: &Memory) -> Self {
        self.source_dir = Some(SourceDir::in_memory(files));
        self
    }

    /// Fetches with `client`, keeps verified files in the folder `cache`, and tells `progress`.
    #[cfg(feature = "fetch")]
    pub fn network(
        mut self,
        client: crate::http::Client,
        cache: impl Into<PathBuf>,
        progress: impl Fn(&Url, Progress) + Send + Sync + 'static,
    ) -> Self {
        self.cache = Some(Cache::new(client, cache.into(), Box::new(progress)));
        self
    }

    /// Asks the server, once, whether it still has each file that the cache holds. Without this a
    /// URL that has served its digest before is trusted.
    #[cfg(feature = "fetch")]
    pub fn confirm_cached(mut self, confirms: bool) -> Self {
        self.confirms_cached = confirms;
        self
    }

    /// The handle that format crates take.
    pub fn build(self) -> Downloads {
        Downloads(Arc::new(self))
    }
}

/// Gets files and verifies their digests. Clones share what has been got, so asking again is free.
#[derive(Clone, Debug)]
pub struct Downloads(Arc<Builder>);

impl Downloads {
    /// Starts with no source at all.
    pub fn builder() -> Builder {
        Builder::default()
    }

    /// `downloads`, for work that cannot be done without them.
    pub fn required(downloads: Option<&Self>) -> Result<&Self, Refusal> {
        downloads.ok_or_else(|| Refusal::new("this needs the download").hint(NOT_VERIFIED.advice))
    }

    /// Gets several files at once, and gives the outcomes in the order of `requests`.
    ///
    /// Pass all the requests of a run together. A file of the source folder whose name several
    /// digests share counts for the one that it matches, and is absent for the others.
    pub fn get_all(&self, requests: &[Request]) -> Vec<Outcome> {
        let mut digests_by_name: BTreeMap<&str, BTreeSet<Digest>> = BTreeMap::new();
        let mut by_digest: BTreeMap<Digest, Vec<_>> = BTreeMap::new();
        let outcomes: Vec<_> = requests.iter().map(|_| OnceLock::new()).collect();
        for (request, outcome) in requests.iter().zip(&outcomes) {
            digests_by_name.entry(last_segment(&request.url)).or_default().insert(request.digest);
            by_digest.entry(request.digest).or_default().push((request, outcome));
        }
        // One worker takes all the requests for a digest, so that a repeated URL is fetched once.
        share_out(&Vec::from_iter(by_digest.into_values()), |group| {
            for (request, outcome) in group {
                let is_shared = digests_by_name[last_segment(&request.url)].len() > 1;
                outcome.get_or_init(|| self.get(request, is_shared));
            }
        });
        outcomes.into_iter().filter_map(OnceLock::into_inner).collect()
    }

    /// Gets a file whose digest is not yet known.
    pub fn get_unpinned(&self, url: &Url, limit: u64) -> Result<Download, Failure> {
        let local = self.local(url, limit);
        #[cfg(feature = "fetch")]
        if let (None, Some(cache)) = (&local, &self.0.cache) {
            return cache.get_unpinned(url, limit);
        }
        local.unwrap_or_else(|| Err(absent(url)))
    }

    fn local(&self, url: &Url, limit: u64) -> Option<Result<Download, Failure>> {
        self.0.source_dir.as_ref()?.get(url, limit)
    }

    fn get(&self, request: &Request, is_shared: bool) -> Outcome {
        let local = match self.local(&request.url, request.limit) {
            Some(Ok(file)) if file.digest() == request.digest => return Outcome::Verified(file),
            Some(Ok(_)) if is_shared => Outcome::Absent(taken(&request.url)),
            Some(Ok(file)) => Outcome::Mismatch { actual: file.digest(), content: file.content() },
            Some(Err(failure)) => Outcome::Failed(failure),
            None => Outcome::Absent(absent(&request.url)),
        };
        // A stale file in the folder says nothing about what users will get.
        #[cfg(feature = "fetch")]
        if let Some(cache) = &self.0.cache {
            return cache.get(request, self.0.confirms_cached);
        }
        local
    }
}

fn absent(url: &Url) -> Failure {
    Failure::new(
        format!("the source folder has no file {}", quote(last_segment(url))),
        "put the download there under that name, or pass `--fetch`",
    )
}

fn taken(url: &Url) -> Failure {
    let name = quote(last_segment(url));
    Failure::new(
        format!("several downloads are called {name}, and the source folder has another one"),
        "check this manifest alone with its own download, or pass `--fetch`",
    )
}

/// Runs `work` on each job. It mostly waits, so it gets threads of its own and not rayon's.
fn share_out<T: Sync>(jobs: &[T], work: impl Fn(&T) + Sync) {
    let next = AtomicUsize::new(0);
    let worker = || {
        while let Some(job) = jobs.get(next.fetch_add(1, Ordering::Relaxed)) {
            work(job);
        }
    };
    std::thread::scope(|scope| {
        for _ in 1..WORKERS.min(jobs.len()) {
            // If the system has no more threads to give, fewer do the work.
            let _ = std::thread::Builder::new().spawn_scoped(scope, worker);
        }
        worker();
    });
}
