//! One file in an editor, and the packages that it belongs to.

use std::path::Path;

use manifest_core::editing::{Completion, Draft, Role, Sketch, Symbol};
use manifest_core::files::{View, name_of, parent_of};
use manifest_core::keys::Document;
use manifest_core::tree::Syntax;
use manifest_core::{Files, Format, Location, Reading, Report, Source, Span, Target, rules};

use super::actions::{Action, Actions, WantedActions};
use super::help::{self, Help};
use super::{codes, completion};
use crate::checker::Checker;
use crate::request::Request;
use crate::selection::Selection;
use crate::settings::{self, SETTINGS_FILE, Settings};
use crate::{find, formats};

/// A file of a package, or a settings file. It is judged under the settings nearest to it.
pub struct OpenFile<'f> {
    checker: Checker<'f>,
    selection: Selection,
    files: View<'f>,
    source: Source,
    /// What is wrong with the settings. The defaults then hold, so that the rest is still checked.
    settings_faults: Report,
}

impl<'f> OpenFile<'f> {
    /// Opens the file at `path`, if it is surely ours. An editor opens all kinds of file, so a name
    /// such as `manifest.json` is not enough.
    pub fn new(files: &'f dyn Files, path: &Path) -> Option<Self> {
        let by_its_keys = || Self::read_as(Reading::Named, files, path).filter(Self::has_our_keys);
        Self::read_as(Reading::Strict, files, path).or_else(by_its_keys)
    }

    /// Like [`OpenFile::new`], for a file that was ours before an edit, and may be half written.
    pub fn reopen(files: &'f dyn Files, path: &Path) -> Option<Self> {
        [Reading::Strict, Reading::Named].into_iter().find_map(|it| Self::read_as(it, files, path))
    }

    fn read_as(reading: Reading, files: &'f dyn Files, path: &Path) -> Option<Self> {
        let folder = parent_of(path);
        let request = Request::by_user(vec![path.to_owned()], reading);
        let way = find::access_to(files, &request);
        let (settings, settings_faults) =
            Settings::load_or_default(&*View::new(files, &way), folder);
        let checker = Checker::new(files, settings);
        let mut selection = Selection::default();
        if name_of(path) != SETTINGS_FILE {
            let settings = &checker.settings;
            selection = checker.select(files, &request);
            let is_excluded =
                |it: &Target| settings.excluded.iter().any(|globs| globs.covers(&it.path));
            selection.found.retain(|target| !is_excluded(target));
            selection.targets().first()?;
        }
        // The user has the file before them, even if it is a link.
        let source = View::of_package(files, path).peek(path)?;
        let files = checker.files_of(&selection);
        Some(Self { checker, selection, files, source, settings_faults })
    }

    /// Whether each key at the top is one of its format's, and one of them is for a table.
    fn has_our_keys(&self) -> bool {
        let Some((document, sketch)) = self.document().zip(self.sketch()) else { return false };
        let written = sketch.root().children().filter(|it| it.role() == Role::Key);
        let keys = written.map(|it| document.top.get(it.text())).collect::<Option<Vec<_>>>();
        keys.is_some_and(|keys| keys.iter().any(|key| !key.value.tables().is_empty()))
    }

    /// Its text.
    pub fn source(&self) -> &Source {
        &self.source
    }

    /// What it belongs to; nothing for a settings file.
    pub fn targets(&self) -> &[Target] {
        self.selection.targets()
    }

    /// The settings file that it is judged under, if there is one.
    pub fn settings_file(&self) -> Option<&Path> {
        self.checker.settings.file.as_deref()
    }

    /// What a check of its targets finds, in all of their files. To be quick it tries no fix, so
    /// take those from [`OpenFile::actions`].
    pub fn findings(&self) -> Report {
        let mut report = self.checker.findings(&*self.files, &self.selection).report;
        report.merge(self.settings_faults.clone());
        report
    }

    /// The fixes and `allow` comments for the findings that `is_wanted` picks. Each has been tried.
    pub fn actions(&self, is_wanted: impl Fn(&Location) -> bool) -> Vec<Action> {
        self.offer(WantedActions { findings: Some(&is_wanted), fix_all: false })
    }

    /// All the safe fixes of this file as one, if it has any.
    pub fn fix_all(&self) -> Option<Action> {
        self.offer(WantedActions { findings: None, fix_all: true }).pop()
    }

    /// What [`actions`](Self::actions) and [`fix_all`](Self::fix_all) give, from one check.
    pub fn offer(&self, wanted: WantedActions<'_>) -> Vec<Action> {
        Actions { checker: &self.checker, selection: &self.selection, source: &self.source }
            .list(wanted)
    }

    /// What may be written at `offset`.
    pub fn complete(&self, offset: usize) -> Vec<Completion> {
        let offset = self.source.text().floor_char_boundary(offset);
        let Some(document) = self.document() else { return Vec::new() };
        let Some((format, draft)) = self.owner() else {
            return completion::complete(&self.source, offset, document, &formats::rules())
                .unwrap_or_default();
        };
        if let Some(span) = codes::in_comment(&self.source, offset) {
            let rules = format.rules().into_iter().chain(rules::ALL.iter().copied());
            return rules.map(|rule| codes::offer(rule, span)).collect();
        }
        let own = Some(format.complete(&draft, offset)).filter(|own| !own.is_empty());
        own.or_else(|| completion::complete(&self.source, offset, document, &[]))
            .unwrap_or_default()
    }

    /// What the key or the rule's code at `offset` means.
    pub fn help(&self, offset: usize) -> Option<Help> {
        let (document, sketch) = (self.document()?, self.sketch()?);
        let part = sketch.at(offset);
        let setting = part.filter(|it| self.targets().is_empty() && codes::is_setting(*it));
        let code =
            setting.map(|it| it.inner_span()).or_else(|| codes::in_comment(&self.source, offset));
        let of_rule = |span: Span| {
            let rule =
                formats::rules().into_iter().find(|it| it.code == self.source.slice(span))?;
            Some(help::of_rule(rule, span))
        };
        code.map_or_else(|| help::of_key(part?, document), of_rule)
    }

    /// Where the name or path at `offset` leads.
    pub fn definition(&self, offset: usize) -> Option<Location> {
        let (format, draft) = self.owner()?;
        format.definition(&draft, self.source.text().floor_char_boundary(offset))
    }

    /// The things that it lists, in order.
    pub fn outline(&self) -> Vec<Symbol> {
        self.owner().map(|(format, draft)| format.outline(&draft)).unwrap_or_default()
    }

    /// The format that has keys for this file.
    fn owner(&self) -> Option<(&dyn Format, Draft<'_>)> {
        self.targets().iter().find_map(|target| {
            let format =
                self.checker.formats().into_iter().find(|it| it.name() == target.format)?;
            let draft = Draft::new(&*self.files, target, &self.source);
            format.document_of(&draft).map(|_| (format, draft))
        })
    }

    fn document(&self) -> Option<&'static Document> {
        match self.owner() {
            Some((format, draft)) => format.document_of(&draft),
            None => self.targets().is_empty().then_some(&settings::DOCUMENT),
        }
    }

    fn sketch(&self) -> Option<Sketch<'_>> {
        Some(Sketch::new(self.source.text(), Syntax::of(self.source.path())?))
    }
}
