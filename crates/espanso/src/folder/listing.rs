//! A user's files under the names that Espanso will see, and the patterns that select them.

use std::path::{Path, PathBuf};
use std::rc::Rc;

use glob::{MatchOptions, Pattern};
use manifest_core::files::{Entry, Files, Kind, name_of, normalize, parent_of};
use rustc_hash::{FxHashMap, FxHashSet};

use super::detect::loaded_name;

/// How many entries one pattern may look at.
pub(super) const MOST_ENTRIES: usize = 20_000;

/// How many all the patterns of a folder may.
const BUDGET: usize = 50 * MOST_ENTRIES;

/// Lists each folder once.
pub(super) struct Listing<'l> {
    pub(super) files: &'l dyn Files,
    root: &'l Path,
    folders: FxHashMap<PathBuf, Rc<[Entry]>>,
    budget: usize,
}

/// What a pattern selects.
#[derive(Clone, Default)]
pub(super) struct Selected {
    pub(super) entries: Vec<Entry>,
    /// Links that could not be followed, behind which it may select more.
    pub(super) unfollowed: Vec<PathBuf>,
}

/// Why a pattern was not expanded.
#[derive(Clone)]
pub(super) enum Unexpanded {
    Malformed(&'static str),
    OutOfReach,
    TooWide,
}

impl<'l> Listing<'l> {
    pub(super) fn new(files: &'l dyn Files, root: &'l Path) -> Self {
        Self { files, root, folders: FxHashMap::default(), budget: BUDGET }
    }

    /// The entries of `folder`, less an editor's locks and the sources of files that are there too.
    pub(super) fn entries(&mut self, folder: &Path) -> Rc<[Entry]> {
        let list = || {
            let mut entries = self.files.list(folder).unwrap_or_default();
            let names: FxHashSet<_> = entries.iter().map(|entry| entry.name().to_owned()).collect();
            entries.retain(|entry| {
                let (name, is_source) = loaded_name(entry.name());
                !(entry.name().starts_with(".#") || is_source && names.contains(name))
            });
            entries.into()
        };
        self.folders.entry(folder.to_owned()).or_insert_with(list).clone()
    }

    /// The file or folder that will be at `path`.
    pub(super) fn find(&mut self, path: &Path) -> Option<Entry> {
        if let Some(kind) = self.files.kind(path) {
            return Some(Entry::new(path.to_owned(), kind, self.files.is_link(path)));
        }
        let folder = Some(parent_of(path))
            .filter(|folder| folder.starts_with(self.root) && *folder != path)?;
        let folder = self.find(folder)?.path;
        self.entries(&folder)
            .iter()
            .find(|entry| loaded_name(entry.name()).0 == name_of(path))
            .cloned()
    }

    /// Whether a file at `path` may be read, if no link on the way leaves the checked tree.
    pub(super) fn is_in_reach(&self, path: &Path) -> bool {
        path.starts_with(self.root) || self.files.is_in_reach(path)
    }

    /// Expands `pattern` from the folder `base`, as the `glob` crate would on disk.
    pub(super) fn select(&mut self, base: &Path, pattern: &str) -> Result<Selected, Unexpanded> {
        let parts: Vec<_> = pattern.split('/').collect();
        let fixed = parts.iter().take_while(|part| !part.contains(['*', '?', '['])).count();
        let wild = parts[fixed..]
            .iter()
            .filter(|part| !matches!(**part, "" | "."))
            .map(|part| Pattern::new(part));
        let wild: Vec<_> =
            wild.collect::<Result<_, _>>().map_err(|error| Unexpanded::Malformed(error.msg))?;
        let start =
            parts[..fixed].join("/") + if fixed > 0 && fixed < parts.len() { "/" } else { "" };
        let start = normalize(&base.join(start));
        if !self.is_in_reach(&start) {
            return Err(Unexpanded::OutOfReach);
        }
        let (mut selected, mut seen) = (Selected::default(), FxHashSet::default());
        let mut open = Vec::from_iter(self.find(&start).map(|entry| (entry, 0)));
        let limit = self.budget.saturating_sub(MOST_ENTRIES);
        while let Some((entry, depth)) = open.pop() {
            let Some(part) = wild.get(depth) else {
                selected.entries.push(entry);
                continue;
            };
            if entry.kind == Kind::Refused {
                // A link to a file stands for no folder.
                selected
                    .unfollowed
                    .extend((!loaded_name(entry.name()).0.contains('.')).then_some(entry.path));
                continue;
            }
            let real = if entry.is_link { self.files.canonical(&entry.path) } else { None };
            if !entry.is_folder()
                || !seen.insert((real.unwrap_or_else(|| entry.path.clone()), depth))
            {
                continue;
            }
            let inner = self.entries(&entry.path);
            self.budget = self
                .budget
                .checked_sub(inner.len())
                .filter(|left| *left >= limit)
                .ok_or(Unexpanded::TooWide)?;
            if part.as_str() == "**" {
                open.extend(
                    inner
                        .iter()
                        .rev()
                        .filter(|it| it.kind != Kind::File)
                        .map(|it| (it.clone(), depth)),
                );
                open.push((entry, depth + 1));
            } else {
                open.extend(
                    inner
                        .iter()
                        .rev()
                        .filter(|it| is_named_by(part, it.name()))
                        .map(|it| (it.clone(), depth + 1)),
                );
            }
        }
        Ok(selected)
    }
}

fn is_named_by(part: &Pattern, name: &str) -> bool {
    let matches = |name| part.matches_with(name, MatchOptions::new());
    // A name may start with `private_` for its own sake.
    matches(loaded_name(name).0) || part.as_str().starts_with("private_") && matches(name)
}
