//! Notices changes on disk, by looking again at exactly what a check has read.
//!
//! Not every editor reports such changes, and none does outside its workspace.

use std::fs;
use std::ops::Deref;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};
use std::time::SystemTime;

use manifest_core::Files;
use manifest_core::files::{Access, Entry, Kind, ReadError, Stream, parent_of};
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

/// The paths that some work has looked at.
#[derive(Default)]
pub(crate) struct Trace(Mutex<FxHashMap<PathBuf, Stamp>>);

impl Trace {
    fn stamps(&self) -> std::sync::MutexGuard<'_, FxHashMap<PathBuf, Stamp>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The stamp is taken before the path is read, so that no change can fall between the two.
    pub(crate) fn note(&self, path: &Path, with_content: bool) {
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

    pub(crate) fn is_outdated(&self) -> bool {
        self.stamps().iter().any(|(path, old)| *old != Stamp::of(path, old.content.is_some()))
    }
}

/// Files that note each look in a [`Trace`].
pub(crate) struct Traced<'t, F> {
    pub(crate) files: F,
    pub(crate) trace: &'t Trace,
}

impl<'f, F: Deref<Target = dyn Files + 'f> + Sync> Files for Traced<'f, F> {
    fn kind(&self, path: &Path) -> Option<Kind> {
        self.trace.note(path, false);
        self.files.kind(path)
    }

    fn list(&self, folder: &Path) -> Result<Vec<Entry>, ReadError> {
        self.trace.note(folder, true);
        self.files.list(folder)
    }

    fn open(&self, path: &Path) -> Result<(Box<dyn Stream + '_>, u64), ReadError> {
        self.trace.note(path, true);
        self.files.open(path)
    }

    fn canonical(&self, path: &Path) -> Option<PathBuf> {
        self.trace.note(path, false);
        self.files.canonical(path)
    }

    fn is_link(&self, path: &Path) -> bool {
        self.files.is_link(path)
    }

    fn with_access(&self, access: &Access) -> Option<Box<dyn Files + '_>> {
        Some(Box::new(Traced { files: self.files.with_access(access)?, trace: self.trace }))
    }
}
