//! Fetched files, each under its digest.
//!
//! A file gets its name only once it is whole and verified, and is hashed again before it is used,
//! so neither a killed run nor a parallel one can pass off a bad file.
//!
//! A file stands in only for the URLs that have served it. Otherwise a new version that kept the
//! old one's digest would pass without being fetched. To confirm that a URL still serves its file,
//! the server is asked with the validator that it gave, or else for the whole file.

use std::collections::HashMap;
use std::io::{self, Write};
use std::path::PathBuf;
use std::sync::{Mutex, MutexGuard, Once, PoisonError};
use std::time::Duration;
use std::{fmt, fs};

use manifest_core::values::Digest;
use manifest_core::words::quote;
use tempfile::NamedTempFile;
use url::Url;

use crate::file::{Fingerprint, Meter};
use crate::http::{Client, HttpFault, Incoming, Validator};
use crate::{Download, Failure, Outcome, Request, digest_of};

const PARTIAL: &str = ".partial-";

/// A partial file that has not grown for this long was left by a run that was killed.
const ABANDONED_AFTER: Duration = Duration::from_secs(60 * 60);

/// How far the fetching of one URL has come.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Progress {
    /// So many bytes have arrived in this try.
    Received {
        /// How many.
        bytes: u64,
        /// How many the server announced.
        total: Option<u64>,
    },
    /// It is over, well or badly.
    Finished,
}

type Observer = Box<dyn Fn(&Url, Progress) + Send + Sync>;

pub(crate) struct Cache {
    client: Client,
    folder: PathBuf,
    /// Holds a file for each URL and the digest that it served, with the validator if there was one.
    receipts: PathBuf,
    progress: Observer,
    sweep: Once,
    known: Mutex<Known>,
}

/// What this run has learnt. `--fix` checks several times, and must not fetch again.
#[derive(Default)]
struct Known {
    verified: HashMap<Digest, Download>,
    outcomes: HashMap<(Url, Digest), Outcome>,
}

/// A whole answer, not yet under its name.
struct Fetched {
    partial: NamedTempFile,
    fingerprint: Fingerprint,
    validator: Option<Validator>,
}

impl Cache {
    pub(crate) fn new(client: Client, folder: PathBuf, progress: Observer) -> Self {
        let (folder, receipts) = (folder.join("sha256"), folder.join("served"));
        Self { client, folder, receipts, progress, sweep: Once::new(), known: Mutex::default() }
    }

    /// With `confirms`, even a stored file counts only if the server still has it.
    pub(crate) fn get(&self, request: &Request, confirms: bool) -> Outcome {
        let key = (request.url.clone(), request.digest);
        if let Some(outcome) = self.known().outcomes.get(&key) {
            return outcome.clone();
        }
        let outcome = match self.stored(request) {
            Some(file) if !confirms => Outcome::Verified(file),
            stored => self.fetch_pinned(request, stored).unwrap_or_else(Outcome::Failed),
        };
        let mut known = self.known();
        if let Outcome::Verified(file) = &outcome {
            known.verified.insert(request.digest, file.clone());
        }
        known.outcomes.insert(key, outcome.clone());
        outcome
    }

    pub(crate) fn get_unpinned(&self, url: &Url, limit: u64) -> Result<Download, Failure> {
        let fetched = self.fetch(url, None, |incoming| self.receive(url, incoming, limit))?;
        let file = self.keep(url, fetched)?;
        // A check of the manifest that is made from it need not ask again.
        self.known().outcomes.insert((url.clone(), file.digest()), Outcome::Verified(file.clone()));
        Ok(file)
    }

    fn known(&self) -> MutexGuard<'_, Known> {
        self.known.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn path_of(&self, digest: Digest) -> PathBuf {
        self.folder.join(digest.to_string())
    }

    fn receipt(&self, url: &Url, digest: Digest) -> PathBuf {
        self.receipts.join(digest_of(format!("{digest} {url}")).to_string())
    }

    fn stored(&self, request: &Request) -> Option<Download> {
        if !self.receipt(&request.url, request.digest).exists() {
            return None;
        }
        let verified = self.known().verified.get(&request.digest).cloned();
        verified
            .or_else(|| Download::measure(self.path_of(request.digest), request.limit).ok())
            .filter(|file| file.digest() == request.digest && file.size() <= request.limit)
    }

    fn fetch_pinned(
        &self,
        request: &Request,
        stored: Option<Download>,
    ) -> Result<Outcome, Failure> {
        let url = &request.url;
        let receipt =
            stored.as_ref().and(fs::read_to_string(self.receipt(url, request.digest)).ok());
        let known = receipt.as_deref().and_then(Validator::parse);
        self.fetch(url, known.as_ref(), |incoming| {
            if incoming.is_unchanged()
                && let Some(file) = stored.clone()
            {
                return Ok(Outcome::Verified(file));
            }
            let fetched = self.receive(url, incoming, request.limit)?;
            let Fingerprint { digest: actual, content, .. } = fetched.fingerprint;
            if actual != request.digest {
                // The old file must no longer stand in for this URL.
                let _ = fs::remove_file(self.receipt(url, request.digest));
                return Ok(Outcome::Mismatch { actual, content });
            }
            Ok(Outcome::Verified(self.keep(url, fetched)?))
        })
    }

    fn fetch<T>(
        &self,
        url: &Url,
        known: Option<&Validator>,
        receive: impl FnMut(Incoming) -> Result<T, HttpFault>,
    ) -> Result<T, Failure> {
        let result = self.client.download(url, known, receive);
        (self.progress)(url, Progress::Finished);
        result
    }

    fn receive(&self, url: &Url, incoming: Incoming, limit: u64) -> Result<Fetched, HttpFault> {
        let validator = incoming.validator();
        let mut partial = self.new_partial().map_err(|why| self.unwritable(&why))?;
        let (mut meter, total) = (Meter::default(), incoming.length());
        incoming.drain(limit, |bytes| {
            partial.write_all(bytes).map_err(|why| self.unwritable(&why))?;
            meter.add(bytes);
            (self.progress)(url, Progress::Received { bytes: meter.size, total });
            Ok(())
        })?;
        Ok(Fetched { partial, fingerprint: meter.finish(), validator })
    }

    fn new_partial(&self) -> io::Result<NamedTempFile> {
        fs::create_dir_all(&self.folder)?;
        self.sweep.call_once(|| self.remove_abandoned());
        tempfile::Builder::new().prefix(PARTIAL).tempfile_in(&self.folder)
    }

    fn remove_abandoned(&self) {
        for entry in fs::read_dir(&self.folder).into_iter().flatten().flatten() {
            let age = || entry.metadata().ok()?.modified().ok()?.elapsed().ok();
            if entry.file_name().to_string_lossy().starts_with(PARTIAL)
                && age().is_some_and(|age| age > ABANDONED_AFTER)
            {
                // Another run may be tidying up too.
                let _ = fs::remove_file(entry.path());
            }
        }
    }

    fn keep(&self, url: &Url, fetched: Fetched) -> Result<Download, Failure> {
        let Fetched { partial, fingerprint, validator } = fetched;
        let path = self.path_of(fingerprint.digest);
        if let Err(failure) = partial.persist(&path) {
            // Windows does not replace a file that another run is reading.
            let present = Download::measure(path.clone(), fingerprint.size).ok();
            let is_there = present.is_some_and(|file| file.fingerprint == fingerprint);
            is_there.then_some(()).ok_or_else(|| self.unwritable(&failure.error))?;
        }
        // Without a receipt the next run only fetches again.
        let receipt = validator.map(|it| it.to_string()).unwrap_or_default();
        let _ = fs::create_dir_all(&self.receipts)
            .and_then(|()| fs::write(self.receipt(url, fingerprint.digest), receipt));
        Ok(Download { path, fingerprint, held: None })
    }

    fn unwritable(&self, why: &io::Error) -> Failure {
        let folder = quote(self.folder.to_string_lossy());
        Failure::new(
            format!("the cache {folder} cannot be written: {why}"),
            "set `MANIFEST_CACHE_DIR` to a folder that you may write to, with enough room",
        )
        .local()
    }
}

impl fmt::Debug for Cache {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Cache").field("folder", &self.folder).finish_non_exhaustive()
    }
}
