use std::path::{Path, PathBuf};
use std::sync::Arc;

use manifest_core::files::{Layered, Memory, ParseTable, View, parent_of};
use manifest_core::{Files, Format, Reading, Report, Rule, Safety, Search, Skipped, rules};

use crate::baseline::Baseline;
use crate::fix::{Fixed, Fixer, FixesSoFar, Untried};
use crate::formats::Options;
use crate::request::Request;
use crate::selection::Selection;
use crate::settings::Settings;
use crate::snapshot::Snapshot;
use crate::status::Status;
use crate::{find, formats};

/// A plain check of more targets than this frees each package as soon as it is done with it.
const FEW_TARGETS: usize = 4;

const MAYBE_TRACKED: Skipped = Skipped::new(
    "ignored path",
    "git could not say whether it is tracked; name it, or make `git status` work here",
);

/// Finds, checks and fixes the packages among some files, under one set of settings.
pub struct Checker<'f> {
    pub(crate) files: &'f dyn Files,
    pub(crate) settings: Settings,
    pub(crate) formats: Vec<Box<dyn Format>>,
    /// Unless the files have a table of their own, as an editor's do.
    pub(crate) parsed: Arc<ParseTable>,
}

/// Whether a piece of work keeps what it reads, for its own later checks.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Keeping {
    Everything,
    Nothing,
}

impl Keeping {
    /// For a check, which goes back only to the packages that have a fix. In a registry those are
    /// few, and keeping all the others would double the memory. A user's folder is one target.
    pub(crate) fn for_check_of(selection: &Selection) -> Self {
        if selection.count_distinct() <= FEW_TARGETS { Self::Everything } else { Self::Nothing }
    }
}

impl<'f> Checker<'f> {
    /// A checker that reads `files`, and nothing else.
    pub fn new(files: &'f dyn Files, settings: Settings) -> Self {
        Self {
            files,
            formats: formats::formats(&settings.all_options()),
            settings,
            parsed: Arc::default(),
        }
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
        self.select(self.files, &self.request(paths, reading))
    }

    /// Checks the targets. Each fix in the report that needs no choice has been tried: all that
    /// worked still does, and it brings no error.
    pub fn check(&self, selection: &Selection) -> Report {
        let keeping = Keeping::for_check_of(selection);
        self.with_fixer(selection, keeping, |fixer| fixer.report(fixer.check(), &|_| true))
    }

    /// Works out what fixing would do, with the fixes that are at least as safe as `most`. Write each
    /// of its changes to the [real path](Checker::real_path).
    pub fn fix(&self, selection: &Selection, most: Safety) -> Fixed {
        self.with_fixer(selection, Keeping::Everything, |fixer| {
            fixer.fix(most, FixesSoFar::default())
        })
    }

    /// What [`check`](Self::check) finds, and the changes that [`fix`](Self::fix) would make, for
    /// less than the two calls cost.
    pub fn preview(&self, selection: &Selection, most: Safety) -> (Report, Memory) {
        self.with_fixer(selection, Keeping::Everything, |fixer| {
            let first = fixer.check();
            let changes = fixer.changes(most, &first, &|_| true);
            (fixer.report(first, &|_| true), changes)
        })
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

    /// A checker like this one, but for what `change` does to its options.
    pub(crate) fn with_options(&self, change: impl FnOnce(&mut Options)) -> Self {
        let mut settings = self.settings.clone();
        change(&mut settings.options);
        Self { parsed: Arc::clone(&self.parsed), ..Self::new(self.files, settings) }
    }

    /// The checker for a change, which gets only the downloads that the change brought in.
    pub(crate) fn for_change(&self, baseline: &Baseline) -> Self {
        self.with_options(|options| {
            options.is_narrowed_to_change = true;
            if let Some(all) = &mut options.downloads {
                *all = all.limited_to(baseline.downloads.clone());
            }
        })
    }

    /// What a caller of [`Checker::find`] asks for. There, a strict reading means a hook.
    pub(crate) fn request(&self, paths: &[impl AsRef<Path>], reading: Reading) -> Request<'static> {
        let paths = paths.iter().map(|path| self.settings.absolute(path)).collect();
        match reading {
            Reading::Strict => Request::by_hook(paths),
            _ => Request::by_user(paths, reading),
        }
    }

    /// Finds the targets that `request` means among `files`.
    pub(crate) fn select(&self, files: &dyn Files, request: &Request<'_>) -> Selection {
        find::select(files, &self.formats(), &self.settings, request)
    }

    /// Checks `selection` as it stands in `files`.
    pub(crate) fn findings(&self, files: &dyn Files, selection: &Selection) -> Untried {
        let mut found = self.findings_apart(files, selection);
        found.report.fold_causes();
        found
    }

    /// Like [`Checker::findings`], before those of one cause are joined.
    pub(crate) fn findings_apart(&self, files: &dyn Files, selection: &Selection) -> Untried {
        let formats = self.formats();
        let mut report = Search::new(&formats, Reading::Strict).check(files, &selection.found);
        let errors = report.errors_of_all_rules(&self.settings.levels);
        report.skip(MAYBE_TRACKED, selection.doubtful);
        let known: Vec<&Rule> =
            formats.iter().flat_map(|it| it.rules()).chain(rules::ALL.iter().copied()).collect();
        let (comments, mut levels) = (report.comments(), &self.settings.levels);
        if let Some(baseline) = &selection.baseline {
            report.merge(baseline.releases.clone());
            report.add_excuses(baseline.new_among(&comments));
            levels = baseline.levels.as_ref().unwrap_or(levels);
        }
        report.settle_apart(levels, Some(&known));
        if let Some(baseline) = &selection.baseline {
            baseline.leave_out_existing(&mut report);
        }
        let outliers = report.outliers().clone();
        report.withhold_fixes("it is outside the paths that were named", |path| {
            !outliers.contains(path) && !selection.is_writable(&self.real_path(path))
        });
        Untried { report, errors, comments }
    }

    /// Runs `work` on `files`, with what it reads and parses kept if `keeping` says so.
    pub(crate) fn keeping<T>(
        &self,
        keeping: Keeping,
        files: &dyn Files,
        work: impl FnOnce(&dyn Files) -> T,
    ) -> T {
        if keeping == Keeping::Nothing {
            return work(files);
        }
        let snapshot = Snapshot::of(files);
        work(&Layered::new(&Layered::new(files, &snapshot), &*self.parsed))
    }

    pub(crate) fn with_fixer<T>(
        &self,
        selection: &Selection,
        keeping: Keeping,
        work: impl FnOnce(Fixer<'_>) -> T,
    ) -> T {
        let for_change = selection.baseline.as_ref().map(|baseline| self.for_change(baseline));
        let checker = for_change.as_ref().unwrap_or(self);
        self.keeping(keeping, &*self.files_of(selection), |files| {
            work(Fixer {
                files,
                search: Search::new(&checker.formats(), Reading::Named),
                targets: selection.targets(),
                levels: &self.settings.levels,
                check_all: &|files| checker.findings(files, selection),
            })
        })
    }
}
