//! The files as they were before a change. What it left alone is read where it is now, so no second
//! copy of the tree is needed.

use std::borrow::Cow;
use std::path::{Path, PathBuf};

use manifest_core::files::{Entry, Files, Kind, Layer, ReadError, Stream, normalize};

use super::change::Change;

/// The layer that takes a change back.
pub(super) struct Before<'b> {
    change: &'b Change,
    /// Where the change's root really is, if a link leads there: `/private/tmp/a` for `/tmp/a`.
    real_root: Option<PathBuf>,
}

impl<'b> Before<'b> {
    pub(super) fn new(now: &dyn Files, change: &'b Change) -> Self {
        Self { change, real_root: now.canonical(&change.root).filter(|real| *real != change.root) }
    }

    /// `path` as the change names it. A check that has asked for a real path comes back with that.
    fn known_as<'p>(&self, path: &'p Path) -> Cow<'p, Path> {
        match self.real_root.as_ref().and_then(|real| path.strip_prefix(real).ok()) {
            Some(inside) => normalize(&self.change.root.join(inside)).into(),
            None => path.into(),
        }
    }

    /// What `path` was, if the change edited or removed it, or a file below it.
    fn old_kind(&self, path: &Path) -> Option<Kind> {
        self.change.old.kind(&self.known_as(path))
    }

    /// The files of `now`, unless the change added `path`.
    fn unchanged<'f>(&self, now: &'f dyn Files, path: &Path) -> Result<&'f dyn Files, ReadError> {
        if self.known_as(path).ancestors().any(|it| self.change.added.contains(it)) {
            return Err(ReadError::NotFound);
        }
        Ok(now)
    }
}

impl Layer for Before<'_> {
    fn kind(&self, now: &dyn Files, path: &Path) -> Option<Kind> {
        self.old_kind(path).or_else(|| self.unchanged(now, path).ok()?.kind(path))
    }

    fn list(&self, now: &dyn Files, folder: &Path) -> Result<Vec<Entry>, ReadError> {
        let mut kept = self.unchanged(now, folder).and_then(|now| now.list(folder));
        if let Ok(entries) = &mut kept {
            entries.retain(|entry| !self.change.added.contains(&*self.known_as(&entry.path)));
        }
        let Ok(mut old) = self.change.old.list(&self.known_as(folder)) else { return kept };
        for entry in &mut old {
            entry.path = folder.join(entry.path.file_name().unwrap_or_default());
        }
        Ok(Entry::merge(old, kept.unwrap_or_default()))
    }

    fn open<'f>(
        &'f self,
        now: &'f dyn Files,
        path: &Path,
    ) -> Result<(Box<dyn Stream + 'f>, u64), ReadError> {
        match self.old_kind(path) {
            Some(_) => self.change.open_old(&self.known_as(path)),
            None => self.unchanged(now, path)?.open(path),
        }
    }

    fn canonical(&self, now: &dyn Files, path: &Path) -> Option<PathBuf> {
        let plain = normalize(path);
        if self.old_kind(&plain).is_some() {
            let (known, root) = (self.known_as(&plain), &self.change.root);
            let inside = known.strip_prefix(root).ok()?;
            return Some(normalize(&self.real_root.as_ref().unwrap_or(root).join(inside)));
        }
        // The disk cannot resolve `gone/../kept` once the change has removed `gone`.
        let now = self.unchanged(now, &plain).ok()?;
        now.canonical(path).or_else(|| now.canonical(&plain))
    }

    fn is_link(&self, now: &dyn Files, path: &Path) -> bool {
        self.unchanged(now, path).is_ok_and(|now| now.is_link(path))
    }
}
