//! The files as they were before a change. What it left alone is read where it is now, so no second
//! copy of the tree is needed.

use std::borrow::Cow;
use std::path::{Path, PathBuf};

use manifest_core::files::{Access, Entry, Files, Kind, ReadError, Stream, View, normalize};

use super::change::Change;

pub(super) struct Before<'b> {
    now: View<'b>,
    change: &'b Change,
    /// The root with its links resolved, as paths are that come from [`Files::canonical`].
    real_root: Option<PathBuf>,
}

impl<'b> Before<'b> {
    pub(super) fn new(now: &'b dyn Files, change: &'b Change) -> Self {
        let real_root = now.canonical(&change.root).filter(|real| *real != change.root);
        Self { now: View::new(now, &Access::default()), change, real_root }
    }

    /// `path` as the change names it.
    fn known_as<'p>(&self, path: &'p Path) -> Cow<'p, Path> {
        let inside = self.real_root.as_ref().and_then(|real| path.strip_prefix(real).ok());
        inside
            .map_or(Cow::Borrowed(path), |inside| normalize(&self.change.root.join(inside)).into())
    }

    fn old_kind(&self, path: &Path) -> Option<Kind> {
        self.change.old.kind(&self.known_as(path))
    }

    /// The files of today, unless `path` was not among them.
    fn unchanged(&self, path: &Path) -> Result<&dyn Files, ReadError> {
        match self.known_as(path).ancestors().any(|it| self.change.added.contains(it)) {
            true => Err(ReadError::NotFound),
            false => Ok(&*self.now),
        }
    }
}

impl Files for Before<'_> {
    fn kind(&self, path: &Path) -> Option<Kind> {
        self.old_kind(path).or_else(|| self.unchanged(path).ok()?.kind(path))
    }

    fn list(&self, folder: &Path) -> Result<Vec<Entry>, ReadError> {
        let (known, mut kept) =
            (self.known_as(folder), self.unchanged(folder).and_then(|now| now.list(folder)));
        if let Ok(entries) = &mut kept {
            entries.retain(|entry| !self.change.added.contains(&*self.known_as(&entry.path)));
        }
        let Ok(mut entries) = self.change.old.list(&known) else { return kept };
        entries
            .iter_mut()
            .for_each(|entry| entry.path = folder.join(entry.path.file_name().unwrap_or_default()));
        entries.extend(kept.unwrap_or_default());
        entries.sort_by(|a, b| a.path.as_os_str().cmp(b.path.as_os_str()));
        entries.dedup_by(|a, b| a.path == b.path);
        Ok(entries)
    }

    fn open(&self, path: &Path) -> Result<(Box<dyn Stream + '_>, u64), ReadError> {
        match self.old_kind(path) {
            Some(_) => self.change.old.open(&self.known_as(path)),
            None => self.unchanged(path)?.open(path),
        }
    }

    fn canonical(&self, path: &Path) -> Option<PathBuf> {
        let plain = normalize(path);
        if self.old_kind(&plain).is_some() {
            let known = self.known_as(&plain);
            let inside = known.strip_prefix(&self.change.root).ok()?;
            return Some(normalize(
                &self.real_root.as_ref().unwrap_or(&self.change.root).join(inside),
            ));
        }
        // The way there may pass through a folder that is gone.
        let now = self.unchanged(&plain).ok()?;
        now.canonical(path).or_else(|| now.canonical(&plain))
    }

    fn is_link(&self, path: &Path) -> bool {
        self.unchanged(path).is_ok_and(|now| now.is_link(path))
    }

    fn with_access(&self, access: &Access) -> Option<Box<dyn Files + '_>> {
        let now = View::new(&*self.now, access);
        Some(Box::new(Before { now, change: self.change, real_root: self.real_root.clone() }))
    }
}
