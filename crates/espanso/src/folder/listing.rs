//! A user's files under the names that Espanso will see, and the patterns that select them.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use glob::{MatchOptions, Pattern};
use manifest_core::files::{Entry, Files, Kind, name_of, normalize};
use rustc_hash::{FxHashMap, FxHashSet};

use super::detect::{has_espansos_layout, loaded_name};
use crate::file_names::MATCH;
use crate::yaml::Audience;

/// How many entries one pattern may look at.
pub(super) const MOST_ENTRIES: usize = 20_000;

/// How many entries all the patterns of a folder may look at together.
const BUDGET: usize = 50 * MOST_ENTRIES;

/// A user's folder, in which each sub-folder is listed once.
pub(crate) struct UserFolder<'l> {
    pub(super) files: &'l dyn Files,
    pub(super) root: &'l Path,
    /// Its `match` folder. That is the root itself in a mere folder of match files.
    pub(super) matches: PathBuf,
    pub(crate) audience: Audience,
    folders: FxHashMap<OsString, Rc<[Entry]>>,
    real_root: Option<PathBuf>,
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

impl<'l> UserFolder<'l> {
    pub(crate) fn new(files: &'l dyn Files, root: &'l Path) -> Self {
        Self {
            files,
            root,
            matches: if has_espansos_layout(files, root) {
                root.join(MATCH)
            } else {
                root.to_owned()
            },
            audience: Audience::OnlyEspanso,
            folders: FxHashMap::default(),
            real_root: files.canonical(root),
            budget: BUDGET,
        }
    }

    /// Whether it is a mere folder of match files, with no configs.
    pub(super) fn is_bare(&self) -> bool {
        self.matches == self.root
    }

    /// The entries of `folder` that Espanso will see. That leaves out an editor's lock such as
    /// `.#base.yml`, and a source such as `base.yml.tmpl` if `base.yml` is there too.
    pub(super) fn entries(&mut self, folder: &Path) -> Rc<[Entry]> {
        if let Some(known) = self.folders.get(folder.as_os_str()) {
            return Rc::clone(known);
        }
        let mut entries = self.files.list(folder).unwrap_or_default();
        entries.retain(|entry| !entry.name().starts_with(".#"));
        if entries.iter().any(|entry| loaded_name(entry.name()).1) {
            let names: FxHashSet<_> = entries.iter().map(|entry| entry.name().to_owned()).collect();
            entries.retain(|entry| {
                let (name, is_source) = loaded_name(entry.name());
                !(is_source && names.contains(name))
            });
        }
        Rc::clone(self.folders.entry(folder.into()).or_insert(entries.into()))
    }

    /// The file or folder that will be at `path`. For `match/work.yml`, that may be chezmoi's
    /// `match/private_work.yml`.
    pub(super) fn find(&mut self, path: &Path) -> Option<Entry> {
        if let Some(kind) = self.files.kind(path) {
            return Some(Entry::new(path.to_owned(), kind, self.files.is_link(path)));
        }
        let folder = path.parent().filter(|folder| folder.starts_with(self.root))?;
        let folder = self.find(folder)?.path;
        let entries = self.entries(&folder);
        entries.iter().find(|entry| loaded_name(entry.name()).0 == name_of(path)).cloned()
    }

    /// Like [`Files::is_link`], from a listing if there is one.
    pub(super) fn is_link(&self, path: &Path) -> bool {
        self.listed(path).map_or_else(|| self.files.is_link(path), |entry| entry.is_link)
    }

    /// Like [`Files::canonical`]. Where the listings show no link below the root, the disk is not asked.
    pub(super) fn real_path(&self, path: &Path) -> Option<PathBuf> {
        let is_plain = |part: &Path| self.listed(part).is_some_and(|entry| !entry.is_link);
        if let Some(real_root) = &self.real_root
            && let Ok(inside) = path.strip_prefix(self.root)
            && path.ancestors().take(inside.iter().count()).all(is_plain)
        {
            return Some(real_root.join(inside));
        }
        self.files.canonical(path)
    }

    fn listed(&self, path: &Path) -> Option<&Entry> {
        let entries = self.folders.get(path.parent()?.as_os_str())?;
        let index = entries.binary_search_by(|entry| entry.path.as_os_str().cmp(path.as_os_str()));
        entries.get(index.ok()?)
    }

    /// Whether a file at `path` may be read, if no link on the way leaves the checked tree.
    pub(super) fn is_in_reach(&self, path: &Path) -> bool {
        path.starts_with(self.root) || self.files.is_in_reach(path)
    }

    /// Expands `pattern` from the folder `base`, as the `glob` crate would on disk.
    pub(super) fn select(&mut self, base: &Path, pattern: &str) -> Result<Selected, Unexpanded> {
        let (start, parts) = split(pattern)?;
        let (written, start) = (start, normalize(&base.join(start)));
        if !self.is_in_reach(&start) {
            return Err(Unexpanded::OutOfReach);
        }
        // `old/../base.yml` leads nowhere if there is no folder `old`.
        for (at, _) in written.match_indices("/..") {
            let passed = normalize(&base.join(&written[..at]));
            if self.is_in_reach(&passed)
                && self.find(&passed).is_none_or(|it| it.kind == Kind::File)
            {
                return Ok(Selected::default());
            }
        }
        let (mut selected, mut seen) = (Selected::default(), FxHashSet::default());
        // Each entry waits with the index of the part that its own entries must match.
        let mut waiting = Vec::from_iter(self.find(&start).map(|entry| (entry, 0)));
        let mut allowed = self.budget.min(MOST_ENTRIES);
        while let Some((entry, depth)) = waiting.pop() {
            let Some(part) = parts.get(depth) else {
                selected.entries.push(entry);
                continue;
            };
            // What is behind a refused link is unknown, but a name such as `a.yml` is no folder's.
            if entry.kind == Kind::Refused && !loaded_name(entry.name()).0.contains('.') {
                selected.unfollowed.push(entry.path);
                continue;
            }
            // A link such as `again -> .` must not be entered for ever.
            let real = if entry.is_link { self.files.canonical(&entry.path) } else { None };
            let identity = real.unwrap_or_else(|| entry.path.clone()).into_os_string();
            if !entry.is_folder() || !seen.insert((identity, depth)) {
                continue;
            }
            let inner = self.entries(&entry.path);
            // In `**/*.yml`, the first part has paid for this folder.
            let is_paid = part.as_str() != "**" && depth > 0 && parts[depth - 1].as_str() == "**";
            if !is_paid {
                allowed = allowed.checked_sub(inner.len()).ok_or(Unexpanded::TooWide)?;
                self.budget -= inner.len();
            }
            if part.as_str() == "**" {
                for folder in inner.iter().rev().filter(|it| it.kind != Kind::File) {
                    waiting.push((folder.clone(), depth));
                }
                waiting.push((entry, depth + 1));
            } else {
                for named in inner.iter().rev().filter(|it| is_named_by(part, it.name())) {
                    waiting.push((named.clone(), depth + 1));
                }
            }
        }
        Ok(selected)
    }
}

/// Splits `../match/**/*.yml` into its fixed start `../match/` and the parts `**` and `*.yml`.
fn split(pattern: &str) -> Result<(&str, Vec<Pattern>), Unexpanded> {
    let Some(wildcard) = pattern.find(['*', '?', '[']) else { return Ok((pattern, Vec::new())) };
    let (start, rest) = pattern.split_at(pattern[..wildcard].rfind('/').map_or(0, |at| at + 1));
    let parts = rest.split('/').filter(|part| !matches!(*part, "" | ".")).map(Pattern::new);
    let parts =
        parts.collect::<Result<_, _>>().map_err(|error| Unexpanded::Malformed(error.msg))?;
    Ok((start, parts))
}

fn is_named_by(part: &Pattern, name: &str) -> bool {
    let matches = |name| part.matches_with(name, MatchOptions::new());
    // chezmoi installs `private_work.yml` as `work.yml`. But a user may also have chosen that name,
    // so a pattern such as `private_*` matches it as it is written.
    matches(loaded_name(name).0) || part.as_str().starts_with("private_") && matches(name)
}
