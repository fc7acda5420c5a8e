//! Looks at the disk once, for all the checks that one piece of work makes.
//!
//! Trying a fix checks its package again. Without this, each trial would list every folder and
//! compare every file anew, which is most of what a check costs once nothing must be parsed.

use std::path::{Path, PathBuf};

use manifest_core::files::{Entry, Kind, Layer, ReadError};
use manifest_core::{Files, Source, Survey};

/// A layer that gives the first answer to each question again. It must not outlive the work.
pub(crate) struct Snapshot<'f>(Survey<'f>);

impl<'f> Snapshot<'f> {
    pub(crate) fn of(files: &'f dyn Files) -> Self {
        Self(Survey::new(files))
    }
}

impl Layer for Snapshot<'_> {
    fn kind(&self, below: &dyn Files, path: &Path) -> Option<Kind> {
        self.0.remember("kind", path, || below.kind(path))
    }

    fn list(&self, below: &dyn Files, folder: &Path) -> Result<Vec<Entry>, ReadError> {
        // An error cannot be copied, so a folder that fails is asked again.
        match self.0.remember("entries", folder, || below.list(folder).ok()) {
            Some(entries) => Ok(entries),
            None => below.list(folder),
        }
    }

    fn canonical(&self, below: &dyn Files, path: &Path) -> Option<PathBuf> {
        self.0.remember("real path", path, || below.canonical(path))
    }

    fn is_link(&self, below: &dyn Files, path: &Path) -> bool {
        self.0.remember("is a link", path, || below.is_link(path))
    }

    fn still_holds(&self, below: &dyn Files, source: &Source) -> bool {
        let confirm = || below.still_holds(source).then(|| source.clone());
        let confirmed = self.0.remember("text", source.path(), confirm);
        confirmed.is_some_and(|it| {
            std::ptr::eq(it.text(), source.text()) && it.encoding() == source.encoding()
        }) || below.still_holds(source)
    }

    fn suits_any_access(&self) -> bool {
        false
    }
}
