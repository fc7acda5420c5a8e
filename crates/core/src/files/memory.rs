use std::collections::BTreeMap;
use std::io::Cursor;
use std::ops::Bound;
use std::path::{Path, PathBuf};

use super::{Entry, Files, Kind, ReadError, Stream, normalize};

/// Files held in memory. A folder exists if a file lies below it; the top one is the empty path.
///
/// ```
/// use manifest_core::files::{Files, Memory};
///
/// let files = Memory::from_iter([("demo/README.md", "Hello")]);
/// assert!(files.has_folder("demo".as_ref()));
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Memory {
    files: BTreeMap<PathBuf, Vec<u8>>,
}

impl Memory {
    /// Adds a file, or replaces it.
    pub fn insert(&mut self, path: impl AsRef<Path>, content: impl Into<Vec<u8>>) {
        self.files.insert(normalize(path.as_ref()), content.into());
    }

    /// Adds every file of `other`, in place of any with the same path.
    pub fn merge(&mut self, other: Memory) {
        self.files.extend(other.files);
    }

    /// Removes a file, and gives its content.
    pub fn remove(&mut self, path: impl AsRef<Path>) -> Option<Vec<u8>> {
        self.files.remove(path.as_ref())
    }

    /// The content of one file.
    pub fn get(&self, path: impl AsRef<Path>) -> Option<&[u8]> {
        self.files.get(path.as_ref()).map(Vec::as_slice)
    }

    /// Every file and its content, in order of path.
    pub fn iter(&self) -> impl Iterator<Item = (&Path, &[u8])> {
        self.files.iter().map(|(path, content)| (path.as_path(), content.as_slice()))
    }

    /// The paths below `folder`, relative to it.
    fn below<'m>(&'m self, folder: &'m Path) -> impl Iterator<Item = &'m Path> {
        let after = self.files.range::<Path, _>((Bound::Excluded(folder), Bound::Unbounded));
        after.map_while(move |(path, _)| path.strip_prefix(folder).ok())
    }
}

impl<P: AsRef<Path>, C: Into<Vec<u8>>> FromIterator<(P, C)> for Memory {
    fn from_iter<I: IntoIterator<Item = (P, C)>>(files: I) -> Self {
        let mut memory = Self::default();
        files.into_iter().for_each(|(path, content)| memory.insert(path, content));
        memory
    }
}

impl Files for Memory {
    fn kind(&self, path: &Path) -> Option<Kind> {
        if self.files.contains_key(path) {
            return Some(Kind::File);
        }
        self.below(path).next().map(|_| Kind::Folder)
    }

    fn list(&self, folder: &Path) -> Result<Vec<Entry>, ReadError> {
        let mut entries: Vec<Entry> = Vec::new();
        for rest in self.below(folder) {
            let mut parts = rest.components();
            let Some(path) = parts.next().map(|name| folder.join(name)) else { continue };
            if entries.last().is_none_or(|last| last.path != path) {
                let kind = if parts.next().is_some() { Kind::Folder } else { Kind::File };
                entries.push(Entry::new(path, kind, false));
            }
        }
        if entries.is_empty() { Err(ReadError::NotFound) } else { Ok(entries) }
    }

    fn open(&self, path: &Path) -> Result<(Box<dyn Stream + '_>, u64), ReadError> {
        match self.get(path) {
            Some(content) => Ok((Box::new(Cursor::new(content)), content.len() as u64)),
            None if self.has_folder(path) => Err(ReadError::IsFolder),
            None => Err(ReadError::NotFound),
        }
    }

    fn canonical(&self, path: &Path) -> Option<PathBuf> {
        Some(normalize(path)).filter(|path| self.kind(path).is_some())
    }
}
