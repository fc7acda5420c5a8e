//! The part of a tree that a search is narrowed to.

use std::path::{Path, PathBuf};

use manifest_core::{Target, TargetKind};
use rustc_hash::FxHashSet;

/// Some paths, with all that is below them and the way to them.
pub(crate) struct Focus {
    paths: FxHashSet<PathBuf>,
    above: FxHashSet<PathBuf>,
}

impl Focus {
    /// Whether a walk must go to `path`.
    pub(crate) fn includes(&self, path: &Path) -> bool {
        self.above.contains(path) || self.covers(path)
    }

    /// A package is taken if any of it is in focus, but a registry as a whole only if all is.
    pub(crate) fn takes(&self, target: &Target) -> bool {
        match target.kind {
            TargetKind::Registry => self.covers(&target.path),
            _ => self.includes(&target.path),
        }
    }

    fn covers(&self, path: &Path) -> bool {
        path.ancestors().any(|it| self.paths.contains(it))
    }
}

impl<P: AsRef<Path>> FromIterator<P> for Focus {
    fn from_iter<I: IntoIterator<Item = P>>(paths: I) -> Self {
        let paths: FxHashSet<_> = paths.into_iter().map(|path| path.as_ref().to_owned()).collect();
        let mut above = FxHashSet::default();
        for path in &paths {
            // Where one folder is known, so are all above it.
            path.ancestors().skip(1).all(|folder| above.insert(folder.to_owned()));
        }
        Self { paths, above }
    }
}
