//! Notices changes on disk, by looking again at exactly what a check has read.
//!
//! Not every editor reports such changes, and none does outside its workspace.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};
use std::time::SystemTime;

use manifest_core::Files;
use manifest_core::files::{Entry, Kind, Layer, ReadError, Stream, parent_of};
use rustc_hash::FxHashMap;

/// How a path looked.
#[derive(PartialEq, Eq)]
struct Stamp {
    is_folder: Option<bool>,
    /// Its size and time, if what it holds was read.
    content: Option<(u64, Option<SystemTime>)>,
}

impl Stamp {
    fn of(path: &Path, with_content: bool) -> Self {
        let found = fs::metadata(path).ok();
        let content = found.as_ref().map(|it| (it.len(), it.modified().ok()));
        Self {
            is_folder: found.map(|it| it.is_dir()),
            content: with_content.then(|| content.unwrap_or_default()),
        }
    }
}

/// The paths that some work has looked at. As a layer over the files, it notes each look.
#[derive(Default)]
pub(crate) struct Trace(Mutex<FxHashMap<PathBuf, Stamp>>);

impl Trace {
    fn stamps(&self) -> std::sync::MutexGuard<'_, FxHashMap<PathBuf, Stamp>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The stamp is taken before the path is read, so that no change can fall between the two.
    fn note(&self, path: &Path, with_content: bool) {
        let mut stamps = self.stamps();
        if stamps.get(path).is_none_or(|old| with_content && old.content.is_none()) {
            stamps.insert(path.to_owned(), Stamp::of(path, with_content));
        }
    }

    /// Whether it matters what is in the file at `path`, or whether that exists.
    pub(crate) fn depends_on(&self, path: &Path) -> bool {
        let stamps = self.stamps();
        stamps.contains_key(path)
            || stamps.get(parent_of(path)).is_some_and(|it| it.content.is_some())
    }

    /// Whether the content of the file at `path` was read.
    pub(crate) fn has_read(&self, path: &Path) -> bool {
        self.stamps().get(path).is_some_and(|stamp| stamp.content.is_some())
    }

    pub(crate) fn is_outdated(&self) -> bool {
        self.stamps().iter().any(|(path, old)| *old != Stamp::of(path, old.content.is_some()))
    }
}

impl Layer for Trace {
    fn kind(&self, below: &dyn Files, path: &Path) -> Option<Kind> {
        self.note(path, false);
        below.kind(path)
    }

    fn list(&self, below: &dyn Files, folder: &Path) -> Result<Vec<Entry>, ReadError> {
        self.note(folder, true);
        below.list(folder)
    }

    fn open<'f>(
        &'f self,
        below: &'f dyn Files,
        path: &Path,
    ) -> Result<(Box<dyn Stream + 'f>, u64), ReadError> {
        self.note(path, true);
        below.open(path)
    }

    fn canonical(&self, below: &dyn Files, path: &Path) -> Option<PathBuf> {
        self.note(path, false);
        below.canonical(path)
    }
}
