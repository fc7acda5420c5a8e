//! How a tree differs from an earlier state of it.

use std::collections::BTreeSet;
use std::fmt::Debug;
use std::io::{self, Cursor};
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::path::{Path, PathBuf};

use manifest_core::files::{Files, Memory, ReadError, Stream};
use rustc_hash::FxHashSet;

/// Gives the earlier content of a file when a check asks for it. Most changed files, such as a
/// deleted video, are never asked for.
pub(crate) trait OldContent: Debug + Send + Sync + UnwindSafe + RefUnwindSafe {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>>;
}

/// What was added, edited and removed below one folder. [`git::change_since`](crate::git::change_since)
/// works one out for a repository.
#[derive(Debug)]
pub struct Change {
    pub(super) root: PathBuf,
    /// Each file that was edited or removed, with its earlier content unless `old_content` has that.
    pub(super) old: Memory,
    pub(crate) old_content: Option<Box<dyn OldContent>>,
    /// What was not there before: files, and the folders that hold nothing else.
    pub(super) added: FxHashSet<PathBuf>,
    /// Each path that differs, in order.
    pub(super) changed: Vec<PathBuf>,
    /// Every file that is there now.
    pub(super) present: Vec<PathBuf>,
    /// The changed files that cannot be judged, because a sparse checkout leaves them out.
    pub(crate) unseen: Vec<PathBuf>,
}

impl Change {
    /// The change below `root`, where the files `present` now are, that edited or removed the files
    /// whose earlier content is in `old`, and brought those in `added`.
    pub fn new(
        root: impl Into<PathBuf>,
        present: Vec<PathBuf>,
        old: Memory,
        added: BTreeSet<PathBuf>,
    ) -> Self {
        let root = root.into();
        let mut changed = added.clone();
        changed.extend(old.iter().map(|(path, _)| path.to_owned()));
        let new_folders = new_folders(&root, &present, &added);
        let added =
            new_folders.into_iter().map(Path::to_owned).chain(added.iter().cloned()).collect();
        let changed = Vec::from_iter(changed);
        Self { root, old, old_content: None, added, changed, present, unseen: Vec::new() }
    }

    /// The change from one tree in memory to another.
    pub fn between(before: &Memory, after: &Memory) -> Self {
        let present: Vec<_> = after.iter().map(|(path, _)| path.to_owned()).collect();
        let added = present.iter().filter(|path| before.get(path).is_none()).cloned().collect();
        let old = before.iter().filter(|(path, content)| after.get(path) != Some(content));
        Self::new("", present, old.collect(), added)
    }

    /// Each file that was added, edited or removed, in order of path.
    pub fn paths(&self) -> &[PathBuf] {
        &self.changed
    }

    /// Opens the earlier content of an edited or removed file.
    pub(super) fn open_old(&self, path: &Path) -> Result<(Box<dyn Stream + '_>, u64), ReadError> {
        let listed = self.old.open(path)?;
        let Some(store) = &self.old_content else { return Ok(listed) };
        let content = store.read(path).map_err(ReadError::Io)?;
        let size = content.len() as u64;
        Ok((Box::new(Cursor::new(content)), size))
    }
}

/// The folders below `root` in which every file of `present` is `added`.
fn new_folders<'a>(
    root: &Path,
    present: &[PathBuf],
    added: &'a BTreeSet<PathBuf>,
) -> FxHashSet<&'a Path> {
    let mut folders = FxHashSet::default();
    for path in added {
        for folder in path.ancestors().skip(1) {
            // Where one folder is known, so are all above it.
            if folder == root || !folder.starts_with(root) || !folders.insert(folder) {
                break;
            }
        }
    }
    // One old file is enough to rule out its folder, so the next ones in there are passed over.
    let mut ruled_out = None;
    for path in present {
        let folder = path.parent().map(Path::as_os_str);
        if !folders.is_empty() && folder != ruled_out && !added.contains(path) {
            for above in path.ancestors().skip(1) {
                folders.remove(above);
            }
            ruled_out = folder;
        }
    }
    folders
}
