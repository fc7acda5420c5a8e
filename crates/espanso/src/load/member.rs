//! One match file of a library.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use manifest_core::{Report, Source};

use crate::keys::CAUSES;
use crate::pool::LoadedFile;
use crate::read;
use crate::yaml::{Audience, Expansion};

/// A match file, and its place among the others.
pub(crate) struct Member {
    pub(crate) path: PathBuf,
    /// The folder of the installed package that it is part of, in a user's folder.
    pub(crate) package: Option<PathBuf>,
    audience: Audience,
    /// `None` until it is read, and if it cannot be.
    pub(super) file: Option<Arc<ParsedFile>>,
    /// The indices of the members that it imports.
    pub(super) imports: Vec<usize>,
    pub(super) lacks_an_import: bool,
}

/// All that follows from the text of one match file.
pub(super) struct ParsedFile {
    pub(super) source: Source,
    /// `None` if the text is no match file.
    pub(super) loaded: Option<LoadedFile>,
    pub(super) expansion: Expansion,
}

impl Member {
    pub(crate) fn new(path: &Path, audience: Audience, package: Option<&Path>) -> Self {
        let (path, package) = (path.to_owned(), package.map(Path::to_owned));
        Self { path, package, audience, file: None, imports: Vec::new(), lacks_an_import: false }
    }

    /// Its text, even if that does not parse.
    pub(crate) fn source(&self) -> Option<&Source> {
        Some(&self.file.as_ref()?.source)
    }

    pub(crate) fn loaded(&self) -> Option<&LoadedFile> {
        self.file.as_ref()?.loaded.as_ref()
    }

    /// How many matches it holds. If it does not parse, each line with a trigger counts as one.
    pub(crate) fn count_matches(&self) -> usize {
        let has_cause = |line: &&str| {
            let key = line.trim_start_matches([' ', '\t', '-', '{']).split(':').next();
            key.is_some_and(|key| CAUSES.contains(&key))
        };
        match (self.loaded(), self.source()) {
            (Some(file), _) => file.content.matches.len(),
            (None, source) => source.map_or(0, |it| it.text().lines().filter(has_cause).count()),
        }
    }

    /// Its name for the way in which [`Member::parse`] reads it.
    pub(super) fn way(&self) -> &'static str {
        match (&self.package, self.audience) {
            (Some(_), Audience::Program) => "espanso: installed, as written",
            (Some(_), _) => "espanso: installed",
            (None, audience) => audience.way(),
        }
    }

    pub(super) fn parse(&self, source: &Source, report: &mut Report) -> ParsedFile {
        let (content, expansion) = read::expanding_match_file(source, self.audience, report);
        let loaded = content.map(|content| LoadedFile::new(source.clone(), content));
        if self.package.is_some() {
            // The user is shown only the errors of an installed package.
            report.retain(|found| found.is_error());
            report.forget_comments();
            // Every check needs this index, and here it is built on all threads.
            loaded.as_ref().map(LoadedFile::trigger_index);
        }
        ParsedFile { source: source.clone(), loaded, expansion }
    }
}
