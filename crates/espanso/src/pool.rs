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
    /// Whether every file that would load was read.
    pub(crate) is_complete: bool,
}

impl Loaded {
    /// Its global variables, and those of its matches.
    pub(crate) fn variables(&self) -> impl Iterator<Item = &Variable> {
        self.content.matches.iter().flat_map(|one| &one.vars).chain(&self.content.global_vars)
    }
}

impl<'p> Pool<'p> {
    /// Whether a global variable that the pool lacks is truly not there.
    pub(crate) fn has_all_globals(&self) -> bool {
        self.is_complete && self.files.iter().all(|file| !file.content.may_lack_globals)
    }

    /// Whether a trigger that the pool lacks is truly not there.
    pub(crate) fn has_all_triggers(&self) -> bool {
        self.is_complete && self.files.iter().all(|file| !file.content.may_lack_triggers)
    }

    /// Every match, with the file that holds it.
    pub(crate) fn matches(&self) -> impl Iterator<Item = (&'p Source, &'p Match)> {
        let of_file = |file: &&'p Loaded| {
            let Loaded { source, content } = *file;
            content.matches.iter().map(move |one| (source, one))
        };
        self.files.iter().flat_map(of_file)
    }
}
