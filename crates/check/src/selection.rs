//! The outcome of a search.

use std::path::{Path, PathBuf};

use manifest_core::files::{Access, ReadError};
use manifest_core::{Found, Target};
use rustc_hash::FxHashSet;

use crate::baseline::Baseline;

/// The targets that some paths mean. [`Checker::find`](crate::Checker::find) makes one.
#[derive(Debug, Default)]
pub struct Selection {
    pub(crate) named: Vec<Named>,
    pub(crate) found: Found,
    /// The links that naming those paths lets a check follow.
    pub(crate) access: Access,
    /// Where a fix may write: the named folders, and the packages of named files. No path has a link.
    pub(crate) writable: FxHashSet<PathBuf>,
    /// How many ignored paths were passed over without knowing whether git tracks them.
    pub(crate) doubtful: usize,
    /// The state before the change that is being judged, if one is.
    pub(crate) baseline: Option<Baseline>,
}

/// One path that was named, and what became of it.
#[derive(Debug)]
#[non_exhaustive]
pub struct Named {
    /// The path, from the working directory.
    pub path: PathBuf,
    /// What became of it.
    pub verdict: Verdict,
}

/// What became of a named path.
#[derive(Debug)]
#[non_exhaustive]
pub enum Verdict {
    /// It is, holds or belongs to these targets.
    Taken(Vec<Target>),
    /// It is passed over, which is no failure. The text follows "because".
    PassedOver(&'static str),
    /// It is a folder with no package in it.
    EmptyFolder,
    /// It is a file of no package.
    UnknownFile,
    /// It cannot be read.
    Unreadable(ReadError),
}

impl Selection {
    /// What became of each path, in the order given.
    pub fn named(&self) -> &[Named] {
        &self.named
    }

    /// Everything to check. A target that two paths lead to comes twice.
    pub fn targets(&self) -> &[Target] {
        self.found.targets()
    }

    /// Whether some path could not be read, or held nothing to check.
    pub fn has_failures(&self) -> bool {
        self.named
            .iter()
            .any(|it| !matches!(it.verdict, Verdict::Taken(_) | Verdict::PassedOver(_)))
    }

    /// Whether it is that of a change which edits the settings that judge it.
    pub fn edits_settings(&self) -> bool {
        !self.edited_settings().is_empty()
    }

    /// The settings files that its change [edits](Selection::edits_settings).
    pub fn edited_settings(&self) -> &[PathBuf] {
        self.baseline.as_ref().map_or(&[], |baseline| &baseline.edited_settings)
    }

    pub(crate) fn count_distinct(&self) -> usize {
        FxHashSet::from_iter(self.targets()).len()
    }

    pub(crate) fn is_writable(&self, real_path: &Path) -> bool {
        real_path.ancestors().any(|folder| self.writable.contains(folder))
    }
}
