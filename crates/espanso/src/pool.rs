//! Match files that are active together.

use std::path::Path;
use std::sync::OnceLock;

use manifest_core::Source;

use crate::sieve::{Sieve, TriggerIndex};
use crate::{Match, MatchFile, Variable};

/// A match file and the text that its spans point into.
pub(crate) struct LoadedFile {
    pub(crate) source: Source,
    pub(crate) content: MatchFile,
    /// The indices of the matches that have variables or braces. In a list of words that is none.
    with_variables: Vec<usize>,
    trigger_index: OnceLock<TriggerIndex>,
}

/// Files that share their matches and global variables.
pub(crate) struct Pool<'p> {
    /// The package, or the user's folder.
    pub(crate) home: &'p Path,
    /// Each file stands after those that it imports, so that its global variables win.
    pub(crate) files: Vec<&'p LoadedFile>,
    /// How many of the first files were judged in another pool, and here only define things.
    pub(crate) judged_elsewhere: usize,
    /// Whether it is a user's, where a global variable is often repeated word for word.
    pub(crate) is_personal: bool,
    /// Whether it is one file that was handed over without its folder.
    pub(crate) is_alone: bool,
    /// Whether every file that would load was read.
    pub(crate) is_complete: bool,
    /// What a message calls a config that loads just these files, and that surely applies at times.
    pub(crate) config: Option<String>,
}

impl LoadedFile {
    pub(crate) fn new(source: Source, content: MatchFile) -> Self {
        let mut with_variables = Vec::new();
        for (index, one) in content.matches.iter().enumerate() {
            if !one.vars.is_empty() || one.template().is_some_and(|it| it.text.contains('{')) {
                with_variables.push(index);
            }
        }
        Self { source, content, with_variables, trigger_index: OnceLock::new() }
    }

    /// The matches that define a variable or may refer to one, in order.
    pub(crate) fn matches_with_variables(&self) -> impl Iterator<Item = &Match> {
        self.with_variables.iter().map(|index| &self.content.matches[*index])
    }

    /// The matches that `sieve` lets through, in order.
    pub(crate) fn matches_through(&self, sieve: &Sieve) -> impl Iterator<Item = &Match> + use<'_> {
        sieve.sift(self.trigger_index()).into_iter().map(|index| &self.content.matches[index])
    }

    pub(crate) fn trigger_index(&self) -> &TriggerIndex {
        self.trigger_index.get_or_init(|| TriggerIndex::of(&self.content.matches))
    }

    /// Its global variables, and those of its matches.
    pub(crate) fn variables(&self) -> impl Iterator<Item = &Variable> {
        self.matches_with_variables().flat_map(|one| &one.vars).chain(&self.content.global_vars)
    }
}

impl<'p> Pool<'p> {
    /// The files of one package.
    pub(crate) fn new(home: &'p Path, files: Vec<&'p LoadedFile>, is_complete: bool) -> Self {
        Self {
            home,
            files,
            judged_elsewhere: 0,
            is_personal: false,
            is_alone: false,
            is_complete,
            config: None,
        }
    }

    /// The files to judge.
    pub(crate) fn judged(&self) -> &[&'p LoadedFile] {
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
