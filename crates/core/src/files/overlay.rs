use std::path::{Path, PathBuf};

use super::layer::{Layer, Stack};
use super::{Entry, Files, Kind, Memory, ReadError, Stream};
use crate::Source;

/// Files in memory laid over other files: how a tree would look after a change.
pub struct Overlay<'f> {
    below: &'f dyn Files,
    edits: Edits<'f>,
}

/// The files that are written, and the paths that are deleted.
struct Edits<'f> {
    above: &'f Memory,
    hidden: &'f [PathBuf],
}

impl<'f> Overlay<'f> {
    /// Shows `above` where it has a file, and `below` elsewhere.
    pub fn new(below: &'f dyn Files, above: &'f Memory) -> Self {
        Self { below, edits: Edits { above, hidden: &[] } }
    }

    /// Shows the files and folders of `below` at `paths` as if they had been deleted.
    pub fn hiding(mut self, paths: &'f [PathBuf]) -> Self {
        self.edits.hidden = paths;
        self
    }
}

impl Stack for Overlay<'_> {
    fn layer(&self) -> &dyn Layer {
        &self.edits
    }

    fn below(&self) -> &dyn Files {
        self.below
    }
}

impl Edits<'_> {
    /// `below`, unless `path` is hidden there.
    fn shown<'f>(&self, below: &'f dyn Files, path: &Path) -> Result<&'f dyn Files, ReadError> {
        if self.hidden.iter().any(|hidden| path.starts_with(hidden)) {
            return Err(ReadError::NotFound);
        }
        Ok(below)
    }

    /// The files that decide what the file at `path` holds.
    fn holder<'f>(&'f self, below: &'f dyn Files, path: &Path) -> Result<&'f dyn Files, ReadError> {
        if self.above.get(path).is_some() { Ok(self.above) } else { self.shown(below, path) }
    }
}

impl Layer for Edits<'_> {
    fn kind(&self, below: &dyn Files, path: &Path) -> Option<Kind> {
        self.above.kind(path).or_else(|| self.shown(below, path).ok()?.kind(path))
    }

    fn list(&self, below: &dyn Files, folder: &Path) -> Result<Vec<Entry>, ReadError> {
        let mut kept = self.shown(below, folder).and_then(|below| below.list(folder));
        if let Ok(entries) = &mut kept {
            entries.retain(|entry| !self.hidden.contains(&entry.path));
        }
        match self.above.list(folder) {
            Ok(added) => Ok(Entry::merge(kept.unwrap_or_default(), added)),
            Err(_) => kept,
        }
    }

    fn open<'f>(
        &'f self,
        below: &'f dyn Files,
        path: &Path,
    ) -> Result<(Box<dyn Stream + 'f>, u64), ReadError> {
        self.holder(below, path)?.open(path)
    }

    fn still_holds(&self, below: &dyn Files, source: &Source) -> bool {
        self.holder(below, source.path()).is_ok_and(|files| files.still_holds(source))
    }

    fn canonical(&self, below: &dyn Files, path: &Path) -> Option<PathBuf> {
        let real = self.shown(below, path).ok().and_then(|below| below.canonical(path));
        real.or_else(|| self.above.canonical(path))
    }

    fn is_link(&self, below: &dyn Files, path: &Path) -> bool {
        self.shown(below, path).is_ok_and(|below| below.is_link(path))
    }
}
