//! What a verdict covers, and what it leaves out.

use std::path::PathBuf;

/// A package that was checked.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Package {
    /// The name of its format.
    pub format: &'static str,
    /// Its folder, or its file where one file is the whole package.
    pub path: PathBuf,
    /// Whether a higher version in its registry, which was checked too, replaces it.
    pub is_superseded: bool,
    /// What people call it, if it is no package to them: `Espanso folder`.
    pub called: Option<&'static str>,
    /// How much of it was read, if that is not plain from its kind.
    pub contents: Option<Tally>,
}

/// How much was read of a user's files: 14 snippets in 3 files.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Tally {
    /// What one item is called; the plural adds `s`.
    pub noun: &'static str,
    /// How many items there are.
    pub items: usize,
    /// How many files were read for them.
    pub files: usize,
}

impl Tally {
    /// So many `items` in so many `files`.
    pub fn new(noun: &'static str, items: usize, files: usize) -> Self {
        Self { noun, items, files }
    }
}

/// A kind of thing that a run did not verify. The summary counts them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub struct Skipped {
    /// What one of them is called; the plural adds `s`.
    pub noun: &'static str,
    /// How to have them verified.
    pub advice: &'static str,
}

impl Skipped {
    /// Names a kind of thing and how to have it verified.
    pub const fn new(noun: &'static str, advice: &'static str) -> Self {
        Self { noun, advice }
    }
}
