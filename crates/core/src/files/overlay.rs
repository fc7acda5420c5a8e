use std::path::{Path, PathBuf};

use super::{Entry, Files, Kind, Memory, ReadError, Stream};

/// Files in memory laid over other files: how a tree would look after a change.
pub struct Overlay<'f> {
    below: &'f dyn Files,
    above: &'f Memory,
}

impl<'f> Overlay<'f> {
    /// Shows `above` where it has a file, and `below` elsewhere.
    pub fn new(below: &'f dyn Files, above: &'f Memory) -> Self {
        Self { below, above }
    }
}

impl Files for Overlay<'_> {
    fn kind(&self, path: &Path) -> Option<Kind> {
        self.above.kind(path).or_else(|| self.below.kind(path))
    }

    fn list(&self, folder: &Path) -> Result<Vec<Entry>, ReadError> {
        let Ok(added) = self.above.list(folder) else { return self.below.list(folder) };
        let mut entries = self.below.list(folder).unwrap_or_default();
        entries.extend(added);
        entries.sort_by(|a, b| a.path.as_os_str().cmp(b.path.as_os_str()));
        entries.dedup_by(|a, b| a.path == b.path);
        Ok(entries)
    }

    fn open(&self, path: &Path) -> Result<(Box<dyn Stream + '_>, u64), ReadError> {
        if self.above.get(path).is_some() { self.above.open(path) } else { self.below.open(path) }
    }

    fn canonical(&self, path: &Path) -> Option<PathBuf> {
        self.below.canonical(path).or_else(|| self.above.canonical(path))
    }

    fn allow_links_within(&self, folder: &Path) {
        self.below.allow_links_within(folder);
    }
}
