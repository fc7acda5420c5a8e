//! How a tree differs from an earlier state of it.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use manifest_core::files::Memory;
use rustc_hash::FxHashSet;

/// What was added, edited and removed below one folder. [`git::change_since`](crate::git::change_since)
/// works one out for a repository.
#[derive(Debug)]
pub struct Change {
    pub(super) root: PathBuf,
    /// The earlier content of each file that was edited or removed.
    pub(super) old: Memory,
    /// What was not there before: files, and the folders that hold nothing else.
    pub(super) added: FxHashSet<PathBuf>,
    /// Each path that differs, in order.
    pub(super) changed: Vec<PathBuf>,
    /// Every file that is there now.
    pub(super) present: Vec<PathBuf>,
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
        let mut folders: FxHashSet<&Path> = FxHashSet::default();
        for path in &added {
            let mut above =
                path.ancestors().skip(1).take_while(|it| it.starts_with(&root) && *it != root);
            above.all(|folder| folders.insert(folder));
        }
        // A folder is not new if a file that is not new lies in it.
        let mut last = None;
        for path in &present {
            let folder = path.parent().map(Path::as_os_str);
            if !folders.is_empty() && folder != last && !added.contains(path) {
                path.ancestors().skip(1).for_each(|above| _ = folders.remove(above));
                last = folder;
            }
        }
        let added = folders.into_iter().map(Path::to_owned).chain(added.iter().cloned()).collect();
        Self { root, old, added, changed: Vec::from_iter(changed), present }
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
}
