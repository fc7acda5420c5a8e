//! Match files that are active together.

use std::path::Path;

use manifest_core::Source;

use crate::{Match, MatchFile, Variable};

/// A match file and the text that its spans point into.
pub(crate) struct Loaded {
    pub(crate) source: Source,
    pub(crate) content: MatchFile,
}

/// Files that share their matches and global variables.
pub(crate) struct Pool<'p> {
    /// The package, or the user's folder.
    pub(crate) home: &'p Path,
    pub(crate) files: Vec<&'p Loaded>,
    /// How many of the first files were judged in another pool, and here only define things.
    pub(crate) judged_elsewhere: usize,
    /// Whether it is a user's, where a global variable is often repeated word for word.
    pub(crate) is_personal: bool,
    /// Whether every file that would load was read.
    pub(crate) is_complete: bool,
}

impl Loaded {
    /// Each of its matches, with its text.
    pub(crate) fn matches(&self) -> impl Iterator<Item = (&Source, &Match)> {
        self.content.matches.iter().map(|one| (&self.source, one))
    }

    /// Its global variables, and those of its matches.
    pub(crate) fn variables(&self) -> impl Iterator<Item = &Variable> {
        self.content.matches.iter().flat_map(|one| &one.vars).chain(&self.content.global_vars)
    }
}

impl<'p> Pool<'p> {
    /// The files of one package.
    pub(crate) fn new(home: &'p Path, files: Vec<&'p Loaded>, is_complete: bool) -> Self {
        Self { home, files, judged_elsewhere: 0, is_personal: false, is_complete }
    }

    /// The files to judge.
    pub(crate) fn judged(&self) -> &[&'p Loaded] {
        &self.files[self.judged_elsewhere..]
    }

    /// Whether a global variable that the pool lacks is truly not there.
    pub(crate) fn has_all_globals(&self) -> bool {
        self.is_complete && self.files.iter().all(|file| !file.content.may_lack_globals)
    }

    /// Whether a trigger that the pool lacks is truly not there.
    pub(crate) fn has_all_triggers(&self) -> bool {
        self.is_complete && self.files.iter().all(|file| !file.content.may_lack_triggers)
    }
}
