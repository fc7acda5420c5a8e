use std::path::{Path, PathBuf};

use manifest_core::files::{View, parent_of};
use manifest_core::{Files, Format, Reading, Report, Rule, Safety, Search, Skipped, rules};

use crate::baseline::Baseline;
use crate::fix::{Findings, Fixed, Fixer, Progress};
use crate::formats::Options;
use crate::selection::Selection;
use crate::settings::Settings;
use crate::status::Status;
use crate::{find, formats};

const MAYBE_TRACKED: Skipped = Skipped::new(
    "ignored path",
    "git could not say whether it is tracked; name it, or make `git status` work here",
);

/// Finds, checks and fixes the packages among some files, under one set of settings.
pub struct Checker<'f> {
    pub(crate) files: &'f dyn Files,
    pub(crate) settings: Settings,
    pub(crate) formats: Vec<Box<dyn Format>>,
}

impl<'f> Checker<'f> {
    /// A checker that reads `files`, and nothing else.
    pub fn new(files: &'f dyn Files, settings: Settings) -> Self {
        Self { files, formats: formats::formats(&settings.options), settings }
    }

    /// The settings that it was made with.
    pub fn settings(&self) -> &Settings {
        &self.settings
    }

    /// The formats that it looks for.
    pub fn formats(&self) -> Vec<&dyn Format> {
        self.formats.iter().map(Box::as_ref).collect()
    }

    /// Finds the targets that `paths` mean: those at or below a folder, or those that a file belongs
    /// to. [`Reading::Strict`] is for hooks: it takes a path only if a walk would, lets a deleted
    /// file stand for its package, and passes over the rest.
    pub fn find(&self, paths: &[impl AsRef<Path>], reading: Reading) -> Selection {
        self.find_with(&self.formats(), paths, reading)
    }

    /// Checks the targets. Each fix in the report that needs no choice has been tried: all that
    /// worked still does, and it brings no error.
    pub fn check(&self, selection: &Selection) -> Report {
        self.with_fixer(selection, |fixer| fixer.report())
    }

    /// Works out what fixing would do, with the fixes that are at least as safe as `most`. Write each
    /// of its changes to the [real path](Checker::real_path).
    pub fn fix(&self, selection: &Selection, most: Safety) -> Fixed {
        self.with_fixer(selection, |fixer| fixer.fix(most, Progress::default()))
    }

    /// The files as a check of `selection` sees them.
    pub fn files_of(&self, selection: &Selection) -> View<'f> {
        View::new(self.files, &selection.access)
    }

    /// Where a write to `path` must go, so that a link stays a link.
    pub fn real_path(&self, path: &Path) -> PathBuf {
        let in_real_folder =
            || Some(self.files.canonical(parent_of(path))?.join(path.file_name()?));
        self.files.canonical(path).or_else(in_real_folder).unwrap_or_else(|| path.to_owned())
    }

    /// The status that `report` calls for under these settings.
    pub fn status(&self, report: &Report) -> Status {
        Status::of(report, self.settings.warnings_as_errors)
    }

    pub(crate) fn find_with(
        &self,
        formats: &[&dyn Format],
        paths: &[impl AsRef<Path>],
        reading: Reading,
    ) -> Selection {
        let paths = paths.iter().map(|path| self.settings.absolute(path)).collect();
        let search = Search::new(formats, reading);
        find::select(self.files, search, &self.settings, paths, reading == Reading::Strict, None)
    }

    /// Checks `selection` with `formats`, as it stands in `files`. No fix has been tried.
    pub(crate) fn findings(
        &self,
        formats: &[&dyn Format],
        files: &dyn Files,
        selection: &Selection,
    ) -> Findings {
        let mut report = Search::new(formats, Reading::Strict).check(files, &selection.found);
        let errors = report.errors_of_all_rules(&self.settings.levels);
        report.skip(MAYBE_TRACKED, selection.doubtful);
        let known: Vec<&Rule> =
            formats.iter().flat_map(|it| it.rules()).chain(rules::ALL.iter().copied()).collect();
        selection.baseline.iter().for_each(|baseline| report.merge(baseline.releases.clone()));
        report.settle(&self.settings.levels, Some(&known));
        selection.baseline.iter().for_each(|baseline| baseline.leave_out_existing(&mut report));
        let outliers = report.outliers().clone();
        report.withhold_fixes("it is outside the paths that were named", |path| {
            !outliers.contains(path) && !selection.is_writable(&self.real_path(path))
        });
        Findings { report, errors }
    }

    /// Runs `work` with the formats. For a change, they get only the downloads that it brought in.
    pub(crate) fn with_formats<T>(
        &self,
        baseline: Option<&Baseline>,
        work: impl FnOnce(&[&dyn Format]) -> T,
    ) -> T {
        let Some((baseline, all)) = baseline.zip(self.settings.options.downloads.as_ref()) else {
            return work(&self.formats());
        };
        let downloads = Some(all.limited_to(baseline.downloads.clone()));
        let formats = formats::formats(&Options { downloads, ..self.settings.options.clone() });
        work(&Vec::from_iter(formats.iter().map(Box::as_ref)))
    }

    pub(crate) fn with_fixer<T>(
        &self,
        selection: &Selection,
        work: impl FnOnce(Fixer<'_>) -> T,
    ) -> T {
        let files = self.files_of(selection);
        self.with_formats(selection.baseline.as_ref(), |formats| {
            work(Fixer {
                files: &*files,
                search: Search::new(formats, Reading::Named),
                targets: selection.targets(),
                levels: &self.settings.levels,
                check_all: &|files| self.findings(formats, files, selection),
            })
        })
    }
}
