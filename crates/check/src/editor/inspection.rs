//! All that a user hands over at once: a folder, an archive or one file.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use manifest_core::files::{Layered, Memory, is_hidden_folder, name_of, parent_of};
use manifest_core::tree::Syntax;
use manifest_core::{
    Files, Found, Level, LoneKind, Reading, Report, Safety, Subject, Target, TargetKind, rules,
};

use super::coverage::{Coverage, Reads};
use super::kinds::detect_surely;
use crate::checker::{Checker, Keeping};
use crate::selection::Selection;
use crate::settings::Settings;

/// Something that was handed over whole, as to a web page.
///
/// ```
/// use manifest_check::editor::{Inspection, detect};
/// use manifest_check::{Files, Memory, Safety};
///
/// let files = Memory::from_iter([("pasted", "[package]\nname = 'shop'\nversion = '1.0.0'\n")]);
/// let kind = detect(&files.peek("pasted".as_ref()).unwrap()).unwrap();
/// let inspection = Inspection::of_lone_file(&files, "pasted".as_ref(), kind);
///
/// // The missing `schema` folder is no fault of this file.
/// assert_eq!(inspection.findings().diagnostics().len(), 1);
/// assert!(inspection.fix_all(Safety::Safe).get("pasted").unwrap().starts_with(b"version ="));
/// ```
pub struct Inspection<'f> {
    checker: Checker<'f>,
    selection: Selection,
    settings_faults: Report,
    /// The files that could be ours, going by their names or their keys.
    candidates: Vec<PathBuf>,
    /// The files that are judged without their neighbours.
    alone: BTreeSet<PathBuf>,
}

impl<'f> Inspection<'f> {
    /// A folder or an archive, as `manifest check` takes it. If a folder holds no package, each file
    /// in it counts as named. A file that is surely ours and lies in no package is checked alone.
    ///
    /// The empty path stands for files that came without a folder. No rule then speaks of its name.
    pub fn new(files: &'f dyn Files, path: &Path) -> Self {
        let (settings, settings_faults) = Settings::load_or_default(files, path);
        let checker =
            Checker::new(files, Settings { working_directory: PathBuf::new(), ..settings });
        let selection = checker.find(&[path], Reading::Named);
        let mut candidates = Vec::new();
        for entry in files.descendants(path, &|it| it.name() != ".git").unwrap_or_default() {
            // What lies in `.github` is seldom ours, and nor is `work.txt`. There the keys must tell.
            let has_our_name = may_be_ours(&entry.path);
            let has_our_keys =
                || files.peek(&entry.path).as_ref().and_then(detect_surely).is_some();
            if !entry.is_folder()
                && (has_our_name && !is_hidden(&entry.path, path)
                    || (has_our_name || is_plain_text(&entry.path)) && has_our_keys())
            {
                candidates.push(entry.path);
            }
        }
        let mut inspection =
            Self { checker, selection, settings_faults, candidates, alone: BTreeSet::new() };
        inspection.add_outsiders(path);
        inspection
    }

    /// One file, with no complaint about its missing neighbours.
    pub fn of_lone_file(files: &'f dyn Files, path: &Path, kind: &'static LoneKind) -> Self {
        let mut inspection = Self {
            checker: Checker::new(files, Settings::new("")),
            selection: Selection::default(),
            settings_faults: Report::default(),
            candidates: vec![path.to_owned()],
            alone: BTreeSet::new(),
        };
        inspection.add_alone(path, kind);
        inspection
    }

    /// Takes in the files that the check of the folder at `root` would pass over. Beside a package,
    /// only those at the top count: further down, `server/config/default.yml` is some other tool's.
    fn add_outsiders(&mut self, root: &Path) {
        let has_packages = !self.targets().is_empty();
        if !has_packages {
            let paths = Vec::from_iter(self.candidates.iter().filter(|it| !is_zip(it)));
            self.selection = self.checker.find(&paths, Reading::Named);
        }
        let packages = self.targets().iter().filter(|it| it.kind == TargetKind::Package);
        // Whoever hands over `base.yml` and `default.yml` side by side means both, although
        // Espanso would read no config there.
        let is_loose =
            |it: &&Target| it.path == Path::new("") && it.subject() == Some(Subject::Folder);
        let packages = BTreeSet::from_iter(packages.filter(|it| !is_loose(it)).map(Target::path));
        let mut outsiders = Vec::new();
        for path in &self.candidates {
            if (!has_packages || parent_of(path) == root)
                && !path.ancestors().any(|up| packages.contains(up))
                && let Some(kind) = self.checker.files.peek(path).as_ref().and_then(detect_surely)
            {
                outsiders.push((path.clone(), kind));
            }
        }
        if outsiders.is_empty() {
            return;
        }
        // A package may read a file outside itself, through an import.
        let reads = Reads::default();
        let report = self.checker.keeping(Keeping::Everything, self.checker.files, |files| {
            self.checker.findings(&Layered::new(files, &reads), &self.selection).report
        });
        let read = reads.finish(&report);
        for (path, kind) in outsiders.into_iter().filter(|(path, _)| !read.contains(path)) {
            self.add_alone(&path, kind);
        }
    }

    fn add_alone(&mut self, path: &Path, kind: &'static LoneKind) {
        let owners = self.checker.formats().into_iter();
        let owners = owners.filter(|it| it.lone_kinds().iter().any(|own| own.name == kind.name));
        let targets = Vec::from_iter(owners.map(|it| Target::lone_file(it.name(), path, kind)));
        self.selection.found.merge(Found::from(targets));
        self.selection.writable.insert(self.checker.real_path(path));
        // A comment may be meant for a rule that needs the whole package.
        self.checker.settings.levels.set(rules::UNUSED_ALLOW.code, Level::Allow);
        self.alone.insert(path.to_owned());
    }

    /// What is checked.
    pub fn targets(&self) -> &[Target] {
        self.selection.targets()
    }

    /// What is wrong with it. Each fix has been tried.
    pub fn findings(&self) -> Report {
        self.findings_and_coverage().0
    }

    /// Its [findings](Self::findings), and the files that those are a verdict on.
    pub fn findings_and_coverage(&self) -> (Report, Coverage) {
        let (reads, keeping) = (Reads::default(), Keeping::for_check_of(&self.selection));
        let mut report = self.checker.with_fixer(&self.selection, keeping, |fixer| {
            fixer.report((fixer.check_all)(&Layered::new(fixer.files, &reads)), &|_| true)
        });
        report.merge(self.settings_faults.clone());
        let mut checked = reads.finish(&report);
        checked.extend(self.checker.settings.file.clone());
        let doubtful =
            self.candidates.iter().filter(|it| !checked.contains(*it)).cloned().collect();
        (report, Coverage { checked, alone: self.alone.clone(), doubtful })
    }

    /// The files that change if all the fixes are applied that are at least as safe as `most`.
    pub fn fix_all(&self, most: Safety) -> Memory {
        self.checker.fix(&self.selection, most).changes
    }
}

/// Whether a file of this name could be a manifest, or an archive that holds one.
fn may_be_ours(path: &Path) -> bool {
    Syntax::of(path).is_some() || is_zip(path) || name_of(path).ends_with(".typy")
}

fn is_zip(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("zip"))
}

/// Whether a walk from `root` would pass over `path`.
fn is_hidden(path: &Path, root: &Path) -> bool {
    path.ancestors().take_while(|up| *up != root).any(|up| is_hidden_folder(name_of(up)))
}

/// Whether `path` is named as Notepad or a forgetful user would name a file.
fn is_plain_text(path: &Path) -> bool {
    path.extension().is_none_or(|extension| extension.eq_ignore_ascii_case("txt"))
}
