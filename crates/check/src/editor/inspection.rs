//! All that a user hands over at once: a folder, an archive or one file.

use std::path::{Path, PathBuf};

use manifest_core::files::{Entry, Memory, is_hidden_folder};
use manifest_core::tree::Syntax;
use manifest_core::{Files, Found, Level, LoneKind, Reading, Report, Safety, Target, rules};

use crate::checker::Checker;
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
}

impl<'f> Inspection<'f> {
    /// A folder or an archive, as `manifest check` takes it. If a folder holds no package, each file
    /// in it counts as named.
    pub fn new(files: &'f dyn Files, path: &Path) -> Self {
        let (settings, settings_faults) = Settings::load_or_default(files, path);
        let checker =
            Checker::new(files, Settings { working_directory: PathBuf::new(), ..settings });
        let mut selection = checker.find(&[path], Reading::Named);
        if selection.targets().is_empty() {
            let is_visible = |entry: &Entry| !is_hidden_folder(entry.name());
            let inside = files.descendants(path, &is_visible).unwrap_or_default();
            let paths = inside.into_iter().filter(is_visible).map(|entry| entry.path);
            let paths = Vec::from_iter(paths.filter(|path| Syntax::of(path).is_some()));
            selection = checker.find(&paths, Reading::Named);
        }
        Self { checker, selection, settings_faults }
    }

    /// One file, with no complaint about its missing neighbours.
    pub fn of_lone_file(files: &'f dyn Files, path: &Path, kind: &'static LoneKind) -> Self {
        let mut settings = Settings::new("");
        // A comment may be meant for a rule that needs the whole package.
        settings.levels.set(rules::UNUSED_ALLOW.code, Level::Allow);
        let checker = Checker::new(files, settings);
        let owners = checker.formats().into_iter();
        let owners = owners.filter(|it| it.lone_kinds().iter().any(|own| own.name == kind.name));
        let targets = Vec::from_iter(owners.map(|it| Target::lone_file(it.name(), path, kind)));
        let mut selection = Selection { found: Found::from(targets), ..Selection::default() };
        selection.writable.insert(checker.real_path(path));
        Self { checker, selection, settings_faults: Report::default() }
    }

    /// What is wrong with it. Each fix has been tried.
    pub fn findings(&self) -> Report {
        let mut report = self.checker.check(&self.selection);
        report.merge(self.settings_faults.clone());
        report
    }

    /// The files that change if all the fixes are applied that are at least as safe as `most`.
    pub fn fix_all(&self, most: Safety) -> Memory {
        self.checker.fix(&self.selection, most).changes
    }
}
