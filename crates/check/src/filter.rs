//! What a walk passes over: excluded paths, and what git ignores and does not track.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use ignore::gitignore::{Gitignore, GitignoreBuilder};
use manifest_core::{Files, Filter, Folder, Survey};

use crate::focus::Focus;
use crate::globs::Globs;
use crate::settings::TrackedFiles;

/// What all the walks of one search share.
pub(crate) struct Ignoring<'i> {
    survey: &'i Survey<'i>,
    tracked_files: Option<TrackedFiles>,
    /// What the walks are narrowed to, if anything.
    pub(crate) focus: Option<&'i Focus>,
    /// What was passed over although git could not say whether it tracks it.
    doubtful: Mutex<BTreeSet<PathBuf>>,
    /// The files in each folder that list what to ignore. A later one wins.
    lists: &'static [&'static str],
}

impl<'i> Ignoring<'i> {
    pub(crate) fn new(
        survey: &'i Survey<'i>,
        tracked_files: Option<TrackedFiles>,
        focus: Option<&'i Focus>,
    ) -> Self {
        Self { survey, tracked_files, focus, doubtful: Mutex::default(), lists: &[".gitignore"] }
    }

    /// Also obeys what only this copy of the repository ignores. A check does not, so that its verdict
    /// is the same everywhere, but such a file must not be published.
    pub(crate) fn with_local_lists(self) -> Self {
        Self { lists: &[".git/info/exclude", ".gitignore"], ..self }
    }

    pub(crate) fn doubtful_count(&self) -> usize {
        self.doubtful.lock().unwrap_or_else(PoisonError::into_inner).len()
    }

    /// The filter for a walk from `start`, under the `.gitignore` files of its repository.
    pub(crate) fn filter<'f>(&'f self, start: &'f Path, excluded: &'f [Globs]) -> WalkFilter<'f> {
        let is_in_repository = self.survey.repository_of(start).is_some();
        let above = self.survey.folders_above(start).take_while(|_| is_in_repository);
        let mut ignores: Vec<_> = above.filter_map(|folder| self.rules_of(folder)).collect();
        ignores.reverse();
        WalkFilter { shared: self, start, excluded, ignores, is_in_ignored: false }
    }

    fn rules_of(&self, folder: &Path) -> Option<Arc<Gitignore>> {
        self.survey
            .remember("gitignore", folder, || gitignore(self.survey.files(), folder, self.lists))
    }

    /// Whether git tracks `path`, which it would otherwise ignore, or a file below it.
    fn is_tracked(&self, path: &Path) -> bool {
        let Some((root, list)) = path
            .parent()
            .and_then(|folder| self.survey.repository_of(folder))
            .zip(self.tracked_files)
        else {
            return false;
        };
        // Several threads may ask at once, and git should run only once.
        let answer = self.survey.remember("tracked files", root, || Arc::new(OnceLock::new()));
        let files = self.survey.files();
        let has_index =
            || files.has_file(&root.join(".git")) || files.has_file(&root.join(".git/index"));
        let tracked = answer.get_or_init(|| match has_index() {
            true => list(root).ok(),
            false => Some(BTreeSet::new()),
        });
        let Some(tracked) = tracked else {
            self.doubtful.lock().unwrap_or_else(PoisonError::into_inner).insert(path.to_owned());
            return false;
        };
        tracked.range(path.to_owned()..).next().is_some_and(|file| file.starts_with(path))
    }
}

#[derive(Clone)]
pub(crate) struct WalkFilter<'f> {
    shared: &'f Ignoring<'f>,
    /// The user named this folder, so it is searched even if it is ignored.
    start: &'f Path,
    excluded: &'f [Globs],
    /// The `.gitignore` files in force, outermost first.
    ignores: Vec<Arc<Gitignore>>,
    /// Whether the walk is in an ignored folder, for the sake of the tracked files there.
    is_in_ignored: bool,
}

impl WalkFilter<'_> {
    /// Whether the walk would get as far as `path`, which lies below its start.
    pub(crate) fn reaches(&self, path: &Path, is_folder: bool) -> bool {
        let mut folders: Vec<_> =
            path.ancestors().skip(1).take_while(|up| up.starts_with(self.start)).collect();
        let mut filter = self.clone();
        while let Some(folder) = folders.pop() {
            if folder != self.start && filter.skips(folder, true) {
                return false;
            }
            filter = filter.inside(folder, true);
        }
        path == self.start || !filter.skips(path, is_folder)
    }

    fn inside(&self, folder: &Path, may_have_rules: bool) -> Self {
        let mut inner = self.clone();
        inner.is_in_ignored = folder != self.start && self.is_ignored(folder, true);
        if self.shared.survey.is_repository(folder) {
            (inner.ignores, inner.is_in_ignored) = (Vec::new(), false);
        }
        if may_have_rules {
            inner.ignores.extend(self.shared.rules_of(folder));
        }
        inner
    }

    /// Drops the rules that come from above its start.
    pub(crate) fn forget_folders_above(&mut self) {
        self.ignores.clear();
    }

    pub(crate) fn is_ignored(&self, path: &Path, is_folder: bool) -> bool {
        let mut verdicts = self.ignores.iter().rev().map(|ignore| ignore.matched(path, is_folder));
        self.is_in_ignored
            || verdicts
                .find(|verdict| !verdict.is_none())
                .is_some_and(|verdict| verdict.is_ignore())
    }
}

impl Filter for WalkFilter<'_> {
    fn enter(&self, _: &dyn Files, folder: &Folder<'_>) -> Self {
        self.inside(folder.path, folder.has_file(".gitignore"))
    }

    fn skips(&self, path: &Path, is_folder: bool) -> bool {
        self.shared.focus.is_some_and(|focus| !focus.includes(path))
            || self.excluded.iter().any(|globs| globs.matches(path))
            || self.is_ignored(path, is_folder) && !self.shared.is_tracked(path)
    }
}

fn gitignore(files: &dyn Files, folder: &Path, names: &[&str]) -> Option<Arc<Gitignore>> {
    let lists: Vec<_> = names.iter().filter_map(|name| files.peek(&folder.join(name))).collect();
    if lists.is_empty() {
        return None;
    }
    let mut builder = GitignoreBuilder::new(folder);
    for line in lists.iter().flat_map(|list| list.text().lines()) {
        // Git, too, passes over a line that it cannot read.
        let _ = builder.add_line(None, line);
    }
    builder.build().ok().map(Arc::new)
}
