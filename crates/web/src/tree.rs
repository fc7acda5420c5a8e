//! What the page has been given, as files that a check can read.

use std::path::{Component, Path, PathBuf};

use manifest_core::files::{Entry, Files, Kind, Memory, ReadError, Stream};

/// [`Memory`] has no empty folder, so such a one holds a file of this name, which no disk allows.
const PLACEHOLDER: &str = "\0";

/// A copy of one file, or of one folder without its surroundings.
#[derive(Debug, Default)]
pub(crate) struct Tree(Memory);

impl Tree {
    pub(crate) fn put(&mut self, path: &str, content: Vec<u8>) {
        self.0.insert(stored(path), content);
    }

    pub(crate) fn remove(&mut self, path: &str) {
        self.0.remove(stored(path));
    }

    pub(crate) fn get(&self, path: &str) -> Option<&[u8]> {
        self.0.get(path)
    }
}

fn stored(path: &str) -> PathBuf {
    if path.ends_with('/') { Path::new(path).join(PLACEHOLDER) } else { path.into() }
}

impl Files for Tree {
    fn kind(&self, path: &Path) -> Option<Kind> {
        self.0.kind(path)
    }

    fn list(&self, folder: &Path) -> Result<Vec<Entry>, ReadError> {
        let mut entries = self.0.list(folder)?;
        entries.retain(|entry| entry.name() != PLACEHOLDER);
        Ok(entries)
    }

    fn open(&self, path: &Path) -> Result<(Box<dyn Stream + '_>, u64), ReadError> {
        self.0.open(path)
    }

    fn canonical(&self, path: &Path) -> Option<PathBuf> {
        self.0.canonical(path)
    }

    fn is_in_reach(&self, path: &Path) -> bool {
        self.covers(path)
    }

    fn covers(&self, path: &Path) -> bool {
        let top = path.components().next();
        matches!(top, Some(Component::Normal(top)) if self.0.has_folder(Path::new(top)))
    }
}
