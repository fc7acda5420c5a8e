//! What the page has been given, as files that a check can read.

use std::path::{Component, Path, PathBuf};

use manifest_core::files::{Entry, Files, Kind, Memory, ReadError, Stream, with_slashes};

/// [`Memory`] has no empty folder, so such a one holds a file of this name, which no disk allows.
const PLACEHOLDER: &str = "\0";

/// A copy of one file, or of one folder without its surroundings.
#[derive(Debug, Default)]
pub(crate) struct Tree {
    memory: Memory,
    /// Whether the files came without a folder, so that the top is all of them and nothing more.
    pub(crate) is_loose: bool,
}

impl Tree {
    pub(crate) fn put(&mut self, path: &str, content: Vec<u8>) {
        self.memory.insert(stored(path), content);
    }

    pub(crate) fn remove(&mut self, path: &str) {
        self.memory.remove(stored(path));
    }

    pub(crate) fn get(&self, path: &str) -> Option<&[u8]> {
        self.memory.get(path)
    }

    /// Every file, by the page's name for it.
    pub(crate) fn iter(&self) -> impl Iterator<Item = (String, &[u8])> {
        let files = self.memory.iter().filter(|(path, _)| !path.ends_with(PLACEHOLDER));
        files.map(|(path, content)| (with_slashes(path), content))
    }
}

fn stored(path: &str) -> PathBuf {
    if path.ends_with('/') { Path::new(path).join(PLACEHOLDER) } else { path.into() }
}

impl Files for Tree {
    fn kind(&self, path: &Path) -> Option<Kind> {
        self.memory.kind(path)
    }

    fn list(&self, folder: &Path) -> Result<Vec<Entry>, ReadError> {
        let mut entries = self.memory.list(folder)?;
        entries.retain(|entry| entry.name() != PLACEHOLDER);
        Ok(entries)
    }

    fn open(&self, path: &Path) -> Result<(Box<dyn Stream + '_>, u64), ReadError> {
        self.memory.open(path)
    }

    fn canonical(&self, path: &Path) -> Option<PathBuf> {
        self.memory.canonical(path)
    }

    fn is_in_reach(&self, path: &Path) -> bool {
        self.covers(path)
    }

    fn covers(&self, path: &Path) -> bool {
        match path.components().next() {
            Some(Component::Normal(top)) => self.is_loose || self.memory.has_folder(Path::new(top)),
            None => self.is_loose,
            _ => false,
        }
    }
}
