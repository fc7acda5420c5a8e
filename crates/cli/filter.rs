//! What a walk passes over: `.gitignore` files and exclusion globs.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use globset::{GlobBuilder, GlobSet, GlobSetBuilder};
use ignore::gitignore::{Gitignore, GitignoreBuilder};
use manifest_core::files::{Files, relative};
use manifest_core::{Filter, Folder};

/// Globs, read as `.gitignore` reads them: one without a `/` matches a name at any depth.
#[derive(Clone)]
pub(crate) struct Globs {
    base: PathBuf,
    set: GlobSet,
}

impl Globs {
    /// `patterns` are relative to the folder `base`.
    pub(crate) fn new(base: &Path, patterns: &[impl AsRef<str>]) -> Result<Self, globset::Error> {
        let mut set = GlobSetBuilder::new();
        for pattern in patterns {
            let pattern = pattern.as_ref().trim_end_matches('/');
            let anywhere = if pattern.contains('/') { "" } else { "**/" };
            let pattern = pattern.trim_start_matches("./");
            // A leading `/` may be an anchor, or start an absolute path.
            let absolute =
                Path::new(pattern).is_absolute().then(|| relative(pattern.as_ref(), base));
            let readings = std::iter::once(pattern).chain(absolute.as_deref());
            // `old/**` should also cover a package that is the folder `old` itself.
            for form in readings.flat_map(|it| [Some(it), it.strip_suffix("/**")]).flatten() {
                let form = format!("{anywhere}{}", form.trim_start_matches('/'));
                set.add(GlobBuilder::new(&form).literal_separator(true).build()?);
            }
        }
        Ok(Self { base: base.to_owned(), set: set.build()? })
    }

    /// The same globs, relative to another folder.
    pub(crate) fn rebased(&self, base: &Path) -> Self {
        Self { base: base.to_owned(), set: self.set.clone() }
    }

    fn matches(&self, path: &Path) -> bool {
        !self.set.is_empty() && self.set.is_match(relative(path, &self.base))
    }

    /// Whether a glob matches `path` or a folder between it and the base.
    pub(crate) fn covers(&self, path: &Path) -> bool {
        path.ancestors().take_while(|up| !self.base.starts_with(up)).any(|up| self.matches(up))
    }
}

#[derive(Clone)]
pub(crate) struct WalkFilter {
    excluded: Arc<[Globs]>,
    /// The `.gitignore` files in force, outermost first.
    ignores: Vec<Arc<Gitignore>>,
}

impl WalkFilter {
    /// The filter for a walk from `start`, under the `.gitignore` files of its repository.
    pub(crate) fn new(files: &dyn Files, start: &Path, excluded: Vec<Globs>) -> Self {
        let top = start.ancestors().position(|folder| files.kind(&folder.join(".git")).is_some());
        let above: Vec<_> = start.ancestors().skip(1).take(top.unwrap_or(0)).collect();
        let ignores = above.into_iter().rev().filter_map(|folder| gitignore(files, folder));
        Self { excluded: excluded.into(), ignores: ignores.collect() }
    }
}

impl Filter for WalkFilter {
    fn enter(&self, files: &dyn Files, folder: &Folder<'_>) -> Self {
        let mut inner = self.clone();
        if folder.has_folder(".git") || folder.has_file(".git") {
            inner.ignores.clear();
        }
        if folder.has_file(".gitignore") {
            inner.ignores.extend(gitignore(files, folder.path));
        }
        inner
    }

    fn skips(&self, path: &Path, is_folder: bool) -> bool {
        let mut verdicts = self.ignores.iter().rev().map(|ignore| ignore.matched(path, is_folder));
        verdicts.find(|verdict| !verdict.is_none()).is_some_and(|verdict| verdict.is_ignore())
            || self.excluded.iter().any(|globs| globs.matches(path))
    }
}

fn gitignore(files: &dyn Files, folder: &Path) -> Option<Arc<Gitignore>> {
    let mut builder = GitignoreBuilder::new(folder);
    for line in files.peek(&folder.join(".gitignore"))?.text().lines() {
        // Git, too, passes over a line that it cannot read.
        let _ = builder.add_line(None, line);
    }
    builder.build().ok().map(Arc::new)
}
