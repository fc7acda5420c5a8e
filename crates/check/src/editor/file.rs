//! One file in an editor, and the packages that it belongs to.

use std::path::Path;

use manifest_core::editing::{Completion, Draft, LocalTime, Sketch, Symbol, Uses};
use manifest_core::files::{View, name_of, parent_of};
use manifest_core::keys::Document;
use manifest_core::tree::Syntax;
use manifest_core::{
    Files, Format, Location, Reading, Refusal, Report, Source, Span, Target, rules,
};

use super::actions::{Action, Actions, Change, WantedActions};
use super::help::{self, Help};
use super::opener::Opener;
use super::rename::Rename;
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
    time: Option<LocalTime>,
}

impl<'f> OpenFile<'f> {
    /// [Opens](Opener::open) the file at `path`, with the default options.
    pub fn new(files: &'f dyn Files, path: &Path) -> Option<Self> {
        Opener::default().open(files, path)
    }

    /// [Reopens](Opener::reopen) the file at `path`, with the default options.
    pub fn reopen(files: &'f dyn Files, path: &Path) -> Option<Self> {
        Opener::default().reopen(files, path)
    }

    pub(super) fn read_as(
        reading: Reading,
        files: &'f dyn Files,
        path: &Path,
        opener: &Opener,
    ) -> Option<Self> {
        let folder = parent_of(path);
        let request = Request::by_user(vec![path.to_owned()], reading);
        let way = find::access_to(files, &request);
        let (settings, settings_faults) =
            Settings::load_or_default(&*View::new(files, &way), folder);
        let checker = Checker::new(files, Settings { options: opener.options.clone(), ..settings });
        let mut selection = Selection::default();
        if name_of(path) != SETTINGS_FILE {
            let settings = &checker.settings;
            selection = checker.select(files, &request);
            let is_excluded =
                |it: &Target| settings.excluded.iter().any(|globs| globs.covers(&it.path));
            selection.found.retain(|target| !is_excluded(target));
            // The user sees each fix before it is made, so one may create a file of the registry.
            let registries = selection.targets().iter().filter_map(|it| it.registry.as_deref());
            let registries = Vec::from_iter(registries.map(|root| checker.real_path(root)));
            selection.writable.extend(registries);
            selection.targets().first()?;
        }
        // The user has the file before them, even if it is a link.
        let source = View::of_package(files, path).peek(path)?;
        let files = checker.files_of(&selection);
        Some(Self { checker, selection, files, source, settings_faults, time: opener.time })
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

    /// The fixes, additions and `allow` comments for the findings that `is_wanted` picks. Each has been tried.
    pub fn actions(&self, is_wanted: impl Fn(&Location) -> bool) -> Vec<Action> {
        self.offer(WantedActions { findings: Some(&is_wanted), fix_all: false })
    }

    /// All the safe fixes of this file as one, if it has any.
    pub fn fix_all(&self) -> Option<Action> {
        self.offer(WantedActions { findings: None, fix_all: true }).pop()
    }

    /// What [`actions`](Self::actions) and [`fix_all`](Self::fix_all) give, from one check.
    pub fn offer(&self, wanted: WantedActions<'_>) -> Vec<Action> {
        let Self { checker, selection, source, .. } = self;
        Actions { checker, selection, source, document: self.document() }.list(wanted)
    }

    /// What may be written at `offset`.
    pub fn complete(&self, offset: usize) -> Vec<Completion> {
        let offset = self.source.text().floor_char_boundary(offset);
        let Some(document) = self.document() else { return Vec::new() };
        let Some((format, draft)) = self.owner() else {
            return completion::complete(
                &*self.files,
                &self.source,
                offset,
                document,
                &formats::rules(),
            )
            .unwrap_or_default();
        };
        if let Some(span) = codes::in_comment(&self.source, offset) {
            let rules = format.rules().into_iter().chain(rules::ALL.iter().copied());
            return rules.map(|rule| codes::offer(rule, span)).collect();
        }
        let own = Some(format.complete(&draft, offset)).filter(|own| !own.is_empty());
        own.or_else(|| completion::complete(&*self.files, &self.source, offset, document, &[]))
            .unwrap_or_default()
    }

    /// What the key, the name or the rule's code at `offset` means.
    pub fn help(&self, offset: usize) -> Option<Help> {
        let offset = self.source.text().floor_char_boundary(offset);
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
        let of_name = || {
            let (format, draft) = self.owner()?;
            format.names()?.meaning(&draft, offset, self.time).map(Help::from)
        };
        code.map_or_else(|| help::of_key(part?, document).or_else(of_name), of_rule)
    }

    /// Everywhere that the name at `offset` is written.
    pub fn uses(&self, offset: usize) -> Option<Uses> {
        let (format, draft) = self.owner()?;
        format.names()?.uses(&draft, self.source.text().floor_char_boundary(offset))
    }

    /// The edits that give the name at `offset` the `new` one. They have been tried.
    pub fn rename(&self, offset: usize, new: &str) -> Result<Vec<Change>, Refusal> {
        let names = self.owner().and_then(|(format, _)| format.names());
        let Some((names, uses)) = names.zip(self.uses(offset)) else {
            return Err(Refusal::new(
                "only a variable can be renamed, and only in a file without errors",
            ));
        };
        // A finding that the user has silenced would still show a break.
        let options = self.checker.settings.options.clone();
        let checker = Checker::new(&*self.files, Settings { options, ..Settings::new("") });
        let check = |files: &dyn Files| checker.findings_apart(files, &self.selection).report;
        let old = self.source.slice(uses.span);
        Rename { old, new, uses, names }.tried(&*self.files, &check)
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

    pub(super) fn document(&self) -> Option<&'static Document> {
        match self.owner() {
            Some((format, draft)) => format.document_of(&draft),
            None => self.targets().is_empty().then_some(&settings::DOCUMENT),
        }
    }

    pub(super) fn sketch(&self) -> Option<Sketch<'_>> {
        Some(Sketch::new(self.source.text(), Syntax::of(self.source.path())?))
    }
}
