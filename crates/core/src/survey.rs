//! What a format is told, and may ask, while packages are being found.

use std::any::Any;
use std::borrow::Cow;
use std::ffi::OsString;
use std::path::Path;
use std::sync::{PoisonError, RwLock};

use rustc_hash::FxHashMap;

use crate::files::{Entry, Files, Kind, name_of, parent_of};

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

const IS_REPOSITORY: &str = "is a repository";

type Answers = Vec<(&'static str, Box<dyn Any + Send + Sync>)>;

/// The files of one search, and what has been learnt about their folders.
pub struct Survey<'f> {
    files: &'f dyn Files,
    answers: RwLock<FxHashMap<OsString, Answers>>,
}

impl<'f> Survey<'f> {
    /// Starts with nothing known. The files must not change while it is in use.
    pub fn new(files: &'f dyn Files) -> Self {
        Self { files, answers: RwLock::default() }
    }

    /// The files.
    pub fn files(&self) -> &'f dyn Files {
        self.files
    }

    /// The entries of `folder`, or none if it cannot be listed.
    pub fn entries(&self, folder: &Path) -> Vec<Entry> {
        self.files.list(folder).unwrap_or_default()
    }

    /// Answers `question` about `folder` with `work`, once. Each question needs a name of its own,
    /// such as `espanso: is a hub`.
    pub fn remember<T: Clone + Send + Sync + 'static>(
        &self,
        question: &'static str,
        folder: &Path,
        work: impl FnOnce() -> T,
    ) -> T {
        let all = self.answers.read().unwrap_or_else(PoisonError::into_inner);
        if let Some(answer) = all.get(folder.as_os_str()).and_then(|it| answer_among(it, question))
        {
            return answer;
        }
        // `work` may ask questions of its own.
        drop(all);
        let answer = work();
        let mut all = self.answers.write().unwrap_or_else(PoisonError::into_inner);
        let known = all.entry(folder.into()).or_default();
        known.push((question, Box::new(answer.clone())));
        // If another thread was quicker, both give its answer.
        answer_among(known, question).unwrap_or(answer)
    }

    /// Whether `folder` is the root of a git repository.
    pub fn is_repository(&self, folder: &Path) -> bool {
        self.remember(IS_REPOSITORY, folder, || self.files.kind(&folder.join(".git")).is_some())
    }

    /// Takes from a listing what would otherwise cost a look at the disk.
    pub(crate) fn note(&self, folder: &Folder<'_>) {
        self.remember(IS_REPOSITORY, folder.path, || {
            folder.has_folder(".git") || folder.has_file(".git")
        });
    }

    /// The folders that hold `path`, nearest first, up to the root of its repository. Those further
    /// up never count, so that moving a repository changes nothing.
    pub fn folders_above<'p>(&self, path: &'p Path) -> impl Iterator<Item = &'p Path> {
        let pairs = path.ancestors().zip(path.ancestors().skip(1));
        pairs.take_while(|(inner, _)| !self.is_repository(inner)).map(|(_, folder)| folder)
    }

    /// The root of the repository that `path` is or lies in.
    pub fn repository_of<'p>(&self, path: &'p Path) -> Option<&'p Path> {
        path.ancestors().find(|folder| self.is_repository(folder))
    }

    /// The place at `path`, which need not exist.
    pub fn place<'p>(&'p self, path: &'p Path, reading: Reading) -> Place<'p> {
        Place { survey: self, path, kind: self.files.kind(path), reading, entries: None }
    }
}

fn answer_among<T: Clone + 'static>(known: &Answers, question: &str) -> Option<T> {
    let mut answers = known.iter().filter(|(asked, _)| *asked == question);
    answers.find_map(|(_, answer)| answer.downcast_ref().cloned())
}

/// A file or folder that a format is asked about.
#[derive(Clone, Copy)]
#[non_exhaustive]
pub struct Place<'p> {
    /// The search that it is part of.
    pub survey: &'p Survey<'p>,
    /// Where it is.
    pub path: &'p Path,
    /// What it is; `None` for a file that has been deleted.
    pub kind: Option<Kind>,
    /// How readily to claim it.
    pub reading: Reading,
    /// A folder's entries, if a walk has them at hand. One that it does not enter shows none.
    pub(crate) entries: Option<&'p [Entry]>,
}

impl<'p> Place<'p> {
    /// The files.
    pub fn files(&self) -> &'p dyn Files {
        self.survey.files
    }

    /// The last part of its path.
    pub fn name(&self) -> &'p str {
        name_of(self.path)
    }

    /// Whether it is a folder.
    pub fn is_folder(&self) -> bool {
        self.kind == Some(Kind::Folder)
    }

    /// The folder itself, or the one that holds the file.
    pub fn folder(&self) -> &'p Path {
        if self.is_folder() { self.path } else { parent_of(self.path) }
    }

    /// Whether it is a folder that holds something other than a folder with this name.
    pub fn has_file(&self, name: &str) -> bool {
        self.kind_of(name).is_some_and(|kind| kind != Kind::Folder)
    }

    /// Whether it is a folder that holds a folder with this name.
    pub fn has_folder(&self, name: &str) -> bool {
        self.kind_of(name) == Some(Kind::Folder)
    }

    /// A folder's entries.
    pub fn entries(&self) -> Cow<'p, [Entry]> {
        self.entries.map_or_else(|| self.survey.entries(self.path).into(), Cow::Borrowed)
    }

    /// The folders that hold it, nearest first, up to the root of its repository.
    pub fn folders_above(&self) -> impl Iterator<Item = &'p Path> + use<'p> {
        let is_top = self.is_folder() && self.survey.is_repository(self.path);
        let parent = if is_top { None } else { self.path.parent() };
        let survey = self.survey;
        parent.into_iter().flat_map(move |it| std::iter::once(it).chain(survey.folders_above(it)))
    }

    fn kind_of(&self, name: &str) -> Option<Kind> {
        match self.entries {
            _ if !self.is_folder() => None,
            Some(entries) => {
                let mut named =
                    entries.iter().filter(|it| it.path.file_name() == Some(name.as_ref()));
                named.next().map(|entry| entry.kind)
            }
            None => self.files().kind(&self.path.join(name)),
        }
    }
}
