use std::path::{Path, PathBuf};

use manifest_core::files::{normalize, relative};
use manifest_core::{Files, Location, Survey};

/// How paths are shown: from the working directory, unless the argument was absolute.
#[derive(Clone, Debug)]
pub struct Spelling {
    working_directory: PathBuf,
    absolute: Vec<PathBuf>,
    relative: Vec<PathBuf>,
    repositories: Vec<PathBuf>,
}

impl Spelling {
    /// The spelling for a run on `arguments`, as the user wrote them.
    pub fn new(arguments: &[impl AsRef<Path>], working_directory: &Path) -> Self {
        let of_kind = |is_absolute| {
            let chosen = arguments
                .iter()
                .map(AsRef::as_ref)
                .filter(|path| path.is_absolute() == is_absolute);
            chosen.map(|path| normalize(&working_directory.join(path))).collect()
        };
        let (absolute, relative) = (of_kind(true), of_kind(false));
        Self {
            working_directory: working_directory.to_owned(),
            absolute,
            relative,
            repositories: Vec::new(),
        }
    }

    /// Has annotations and SARIF start at the repository of the working directory or, for a path
    /// outside that, of an argument. `fallback` stands in for a checkout that has no `.git`.
    pub fn in_repositories(mut self, files: &dyn Files, fallback: Option<PathBuf>) -> Self {
        let survey = Survey::new(files);
        let starts =
            [&self.working_directory].into_iter().chain(&self.absolute).chain(&self.relative);
        let roots = starts.filter_map(|path| survey.repository_of(path));
        self.repositories = roots.map(Path::to_owned).chain(fallback).collect();
        self.repositories.dedup();
        self
    }

    /// `path` from the root of its repository, which is how GitHub knows it.
    pub fn spell_in_repository(&self, path: &Path) -> String {
        let root = self.repositories.iter().find(|root| path.starts_with(root));
        root.map_or_else(|| self.spell(path), |root| relative(path, root))
    }

    /// The file of `place` from the root of its repository, with its line if it has one.
    pub(super) fn spell_place(&self, place: &Location) -> String {
        let mut text = self.spell_in_repository(place.path());
        text.extend(place.member().map(|member| format!("!{member}")));
        text.extend(place.positions().map(|(start, _)| format!(":{}", start.line)));
        text
    }

    /// `path` as reports show it, with `/` between its parts.
    pub fn spell(&self, path: &Path) -> String {
        // A finding can lie beside an argument rather than below it, so the nearest one decides.
        let nearness = |arguments: &[PathBuf]| {
            let shared =
                |other: &PathBuf| path.iter().zip(other).take_while(|(a, b)| a == b).count();
            arguments.iter().map(shared).max()
        };
        let is_absolute = !self.absolute.is_empty()
            && (self.relative.is_empty() || nearness(&self.absolute) > nearness(&self.relative));
        relative(path, if is_absolute { Path::new("") } else { &self.working_directory })
    }
}
