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

/// The downloads that a run passed over, because the change that it judges leaves them as they were.
pub const UNCHANGED: Skipped = Skipped::new("unchanged download", "run without `--since`");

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
        Downloads { sources: Arc::new(self), only: None }
    }
}

/// Gets files and verifies their digests. Clones share what has been got, so asking again is free.
#[derive(Clone, Debug)]
pub struct Downloads {
    sources: Arc<Builder>,
    only: Option<Arc<BTreeSet<(Url, Digest)>>>,
}

impl Downloads {
    /// Starts with no source at all.
    pub fn builder() -> Builder {
        Builder::default()
    }

    /// `downloads`, for work that cannot be done without them.
    pub fn required(downloads: Option<&Self>) -> Result<&Self, Refusal> {
        downloads.ok_or_else(|| Refusal::new("this needs the download").hint(NOT_VERIFIED.advice))
    }

    /// The same downloads, of which a check [wants](Self::wants) only those in `wanted`.
    pub fn limited_to(&self, wanted: BTreeSet<(Url, Digest)>) -> Self {
        Self { sources: Arc::clone(&self.sources), only: Some(Arc::new(wanted)) }
    }

    /// Whether a check should get `request`. It counts the others as [`UNCHANGED`].
    pub fn wants(&self, request: &Request) -> bool {
        self.only.as_ref().is_none_or(|only| only.contains(&(request.url.clone(), request.digest)))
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
        self.local(url, limit)
            .unwrap_or_else(|| self.remote(url, limit).unwrap_or_else(|| Err(absent(url))))
    }

    /// Gets each of the `urls` of a new release, several at once, or says which cannot be had.
    pub fn get_all_unpinned(&self, urls: &[&str], limit: u64) -> Result<Vec<Download>, Refusal> {
        let refusal = |url: &str, why: &Failure| {
            Refusal::new(format!("cannot download {}: {why}", quote(url))).hint(format!(
                "{}; if the download has another address, give that with `--url`",
                why.hint
            ))
        };
        let parse = |url: &&str| {
            url.parse().map_err(|why| refusal(url, &Failure::new(format!("{why}"), "correct it")))
        };
        let urls: Vec<Url> = urls.iter().map(parse).collect::<Result<_, _>>()?;
        let results: BTreeMap<_, _> = urls.iter().map(|url| (url, OnceLock::new())).collect();
        share_out(&Vec::from_iter(&results), |(url, result)| {
            // With no digest to go by, a file of the source folder could be any of its namesakes.
            let is_shared =
                results.keys().any(|it| it != *url && last_segment(it) == last_segment(url));
            result.get_or_init(|| match is_shared {
                true => self.remote(url, limit).unwrap_or_else(|| Err(ambiguous(url))),
                false => self.get_unpinned(url, limit),
            });
        });
        let results = urls.iter().filter_map(|url| Some((url, results.get(url)?.get()?)));
        results
            .map(|(url, result)| result.clone().map_err(|why| refusal(url.as_str(), &why)))
            .collect()
    }

    #[cfg_attr(not(feature = "fetch"), expect(unused_variables))]
    fn remote(&self, url: &Url, limit: u64) -> Option<Result<Download, Failure>> {
        #[cfg(feature = "fetch")]
        if let Some(cache) = &self.sources.cache {
            return Some(cache.get_unpinned(url, limit));
        }
        None
    }

    fn local(&self, url: &Url, limit: u64) -> Option<Result<Download, Failure>> {
        self.sources.source_dir.as_ref()?.get(url, limit)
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
        if let Some(cache) = &self.sources.cache {
            return cache.get(request, self.sources.confirms_cached);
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

fn ambiguous(url: &Url) -> Failure {
    let name = quote(last_segment(url));
    Failure::new(
        format!("several downloads are called {name}, so a folder cannot hold them"),
        "pass `--fetch`",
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
