use std::path::{Path, PathBuf};

use serde::Serialize;

use crate::files::{Entry, Files};
use crate::{Report, Rule};

/// One package format. Its options are the fields of the type that implements this.
///
/// A *target* is a path that a format has claimed: usually a package, sometimes a folder of a
/// registry that has rules of its own.
pub trait Format: Sync {
    /// The lower-case name, which also starts the codes of its rules.
    fn name(&self) -> &'static str;

    /// Which files it recognises, as a phrase for a user who named some other file.
    fn recognises(&self) -> &'static str;

    /// Every rule that it can raise.
    fn rules(&self) -> Vec<&'static Rule>;

    /// The targets in one folder of a walk: the folder, or entries of it. The walk goes on into
    /// subfolders either way. Claim only what is surely ours.
    fn detect(&self, files: &dyn Files, folder: &Folder<'_>) -> Vec<PathBuf>;

    /// The target that a named path is, or belongs to. The path is a file, or a folder in which a
    /// walk found nothing.
    fn claim(&self, files: &dyn Files, path: &Path, reading: Reading) -> Option<PathBuf>;

    /// Checks all the targets of a run, which are sorted and distinct, and records each package.
    fn check(&self, files: &dyn Files, targets: &[PathBuf], report: &mut Report);

    /// The model of one package and what follows from it, unless it cannot be read at all.
    fn describe(&self, files: &dyn Files, package: &Path) -> Option<Description>;

    /// The files of a new package that passes, named as closely to `name` as the format allows.
    fn scaffold(&self, name: &str) -> Vec<NewFile>;

    /// Like [`scaffold`](Self::scaffold), if the format keeps a package in `<name>/<version>/`.
    fn scaffold_version(&self, _name: &str, _version: &str) -> Option<Vec<NewFile>> {
        None
    }

    /// JSON Schemas for the files that authors edit.
    fn schemas(&self) -> Vec<Schema> {
        Vec::new()
    }
}

/// How readily a format claims a path.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Reading {
    /// Met on a walk: only what is surely ours.
    Strict,
    /// Named by the user: whatever is plausibly ours.
    Named,
    /// Named together with the format: anything that could be checked as ours.
    Forced,
}

/// A folder that a walk has reached.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Folder<'w> {
    /// Where it is.
    pub path: &'w Path,
    /// What it holds, less the files that an earlier format has claimed.
    pub entries: &'w [Entry],
    /// [`Reading::Strict`], but for the folder that the user named.
    pub reading: Reading,
}

impl Folder<'_> {
    /// Whether it holds something other than a folder with exactly this name.
    pub fn has_file(&self, name: &str) -> bool {
        self.entries.iter().any(|entry| !entry.is_folder() && entry.name() == name)
    }

    /// Whether it holds a folder with exactly this name.
    pub fn has_folder(&self, name: &str) -> bool {
        self.entries.iter().any(|entry| entry.is_folder() && entry.name() == name)
    }

    /// The entries, other than folders, whose name ends in `suffix`.
    pub fn files_ending_in(&self, suffix: &str) -> impl Iterator<Item = &Entry> {
        self.entries.iter().filter(move |e| !e.is_folder() && e.name().ends_with(suffix))
    }
}

/// What `manifest show` prints about a package: `manifest`, and facts that follow from it.
#[derive(Clone, Debug, Serialize)]
pub struct Description(serde_json::Map<String, serde_json::Value>);

impl Description {
    /// Describes a package by its manifest.
    pub fn new(manifest: &impl Serialize) -> Self {
        Self(serde_json::Map::new()).with("manifest", manifest)
    }

    /// Adds a fact.
    pub fn with(mut self, key: &str, value: &impl Serialize) -> Self {
        self.0.insert(key.to_owned(), serde_json::to_value(value).unwrap_or_default());
        self
    }
}

/// One file of a new package.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct NewFile {
    /// Its path inside the package's folder.
    pub path: String,
    /// Its text.
    pub text: String,
}

impl NewFile {
    /// A file at `path` inside the package's folder.
    pub fn new(path: impl Into<String>, text: impl Into<String>) -> Self {
        Self { path: path.into(), text: text.into() }
    }
}

/// A JSON Schema for one kind of file.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Schema {
    /// The name that `manifest schema` takes.
    pub kind: &'static str,
    /// The schema.
    pub json: &'static str,
}

impl Schema {
    /// Names a schema.
    pub const fn new(kind: &'static str, json: &'static str) -> Self {
        Self { kind, json }
    }
}
