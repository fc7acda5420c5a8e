use std::path::{Path, PathBuf};

use super::{Access, Entry, Files, Kind, Memory, ReadError, Stream};

/// Files in memory laid over other files: how a tree would look after a change.
pub struct Overlay<'f> {
    below: &'f dyn Files,
    above: &'f Memory,
    hidden: &'f [PathBuf],
}

impl<'f> Overlay<'f> {
    /// Shows `above` where it has a file, and `below` elsewhere.
    pub fn new(below: &'f dyn Files, above: &'f Memory) -> Self {
        Self { below, above, hidden: &[] }
    }

    /// Shows the files and folders of `below` at `paths` as if they had been deleted.
    pub fn hiding(self, paths: &'f [PathBuf]) -> Self {
        Self { hidden: paths, ..self }
    }

    fn below_at(&self, path: &Path) -> Result<&'f dyn Files, ReadError> {
        match self.hidden.iter().any(|hidden| path.starts_with(hidden)) {
            true => Err(ReadError::NotFound),
            false => Ok(self.below),
        }
    }
}

impl Files for Overlay<'_> {
    fn kind(&self, path: &Path) -> Option<Kind> {
        self.above.kind(path).or_else(|| self.below_at(path).ok()?.kind(path))
    }

    fn list(&self, folder: &Path) -> Result<Vec<Entry>, ReadError> {
        let mut own = self.below_at(folder).and_then(|below| below.list(folder));
        own.iter_mut().for_each(|own| own.retain(|entry| !self.hidden.contains(&entry.path)));
        let Ok(added) = self.above.list(folder) else { return own };
        let mut entries = own.unwrap_or_default();
        entries.extend(added);
        entries.sort_by(|a, b| a.path.as_os_str().cmp(b.path.as_os_str()));
        entries.dedup_by(|a, b| a.path == b.path);
        Ok(entries)
    }

    fn open(&self, path: &Path) -> Result<(Box<dyn Stream + '_>, u64), ReadError> {
        match self.above.get(path) {
            Some(_) => self.above.open(path),
            None => self.below_at(path)?.open(path),
        }
    }

    fn canonical(&self, path: &Path) -> Option<PathBuf> {
        let below = self.below_at(path).ok().and_then(|below| below.canonical(path));
        below.or_else(|| self.above.canonical(path))
    }

    fn is_link(&self, path: &Path) -> bool {
        self.below_at(path).is_ok_and(|below| below.is_link(path))
    }

    fn is_in_reach(&self, path: &Path) -> bool {
        self.below.is_in_reach(path)
    }

    fn covers(&self, path: &Path) -> bool {
        self.below.covers(path)
    }

    fn with_access(&self, access: &Access) -> Option<Box<dyn Files + '_>> {
        let below = self.below.with_access(access)?;
        Some(Box::new(Widened { below, above: self.above, hidden: self.hidden }))
    }

    fn allow_links_within(&self, folder: &Path) {
        self.below.allow_links_within(folder);
    }
}

/// An overlay that owns the view below it.
struct Widened<'f> {
    below: Box<dyn Files + 'f>,
    above: &'f Memory,
    hidden: &'f [PathBuf],
}

impl Widened<'_> {
    fn overlay(&self) -> Overlay<'_> {
        Overlay::new(&*self.below, self.above).hiding(self.hidden)
    }
}

impl Files for Widened<'_> {
    fn kind(&self, path: &Path) -> Option<Kind> {
        self.overlay().kind(path)
    }

    fn list(&self, folder: &Path) -> Result<Vec<Entry>, ReadError> {
        self.overlay().list(folder)
    }

    fn open(&self, path: &Path) -> Result<(Box<dyn Stream + '_>, u64), ReadError> {
        match self.above.get(path) {
            Some(_) => self.above.open(path),
            None => self.overlay().below_at(path)?.open(path),
        }
    }

    fn canonical(&self, path: &Path) -> Option<PathBuf> {
        self.overlay().canonical(path)
    }

    fn is_link(&self, path: &Path) -> bool {
        self.overlay().is_link(path)
    }

    fn is_in_reach(&self, path: &Path) -> bool {
        self.below.is_in_reach(path)
    }

    fn covers(&self, path: &Path) -> bool {
        self.below.covers(path)
    }

    fn with_access(&self, access: &Access) -> Option<Box<dyn Files + '_>> {
        Some(Box::new(Widened { below: self.below.with_access(access)?, ..*self }))
    }
}
