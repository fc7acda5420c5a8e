//! The changes that an editor offers. Each is tried first, as for `--fix`.

use std::path::{Path, PathBuf};

use manifest_core::editing::{Addition, Sketch};
use manifest_core::files::{Memory, Overlay};
use manifest_core::fix::proof::Candidate;
use manifest_core::fix::{self, Edit, Offer};
use manifest_core::keys::Document;
use manifest_core::tree::Syntax;
use manifest_core::{
    Diagnostic, Encoding, Files, Fix, Location, Report, Safety, Severity, Source, Span, rules,
};

use super::additions;
use crate::checker::{Checker, Keeping};
use crate::fix::Fixer;
use crate::selection::Selection;

/// Each comment or addition that is offered costs a check.
const MOST_TRIED: usize = 8;

/// Something that the user may choose to do.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Action {
    /// What it does, as an order.
    pub title: String,
    /// What kind of thing that is.
    pub kind: ActionKind,
    /// The finding that it answers, if it answers just one.
    pub finding: Option<Diagnostic>,
    /// What it changes.
    pub change: Change,
}

/// What an [`Action`] does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ActionKind {
    /// It cures one finding.
    Fix(Safety),
    /// It silences one warning with a comment.
    Allow,
    /// It applies every safe fix of the file.
    FixAll,
    /// It adds what one finding misses, for the user to fill in.
    Add,
}

/// Edits to the text of one file.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Change {
    /// The file.
    pub path: PathBuf,
    /// The text that the edits were made for; `None` if the file must be created.
    pub before: Option<Source>,
    /// The edits. They do not overlap.
    pub edits: Vec<Edit>,
}

impl Change {
    pub(super) fn new(source: &Source, edits: Vec<Edit>) -> Self {
        Self { path: source.path().to_owned(), before: Some(source.clone()), edits }
    }

    /// Makes `content` of `before`, and leaves alone the lines that both start and end with. Gives
    /// `None` if only the encoding or the line ends differ, which only the editor can change.
    fn to_content(path: &Path, before: Option<Source>, content: &[u8]) -> Option<Self> {
        let (path, after) = (path.to_owned(), Source::decode(path, content.to_vec()));
        let Some(source) = before else {
            let edits = vec![Edit { span: Span::point(0), text: after.text().to_owned() }];
            return Some(Self { path, before: None, edits });
        };
        let [old, new] =
            [&source, &after].map(|it| Vec::from_iter(it.text().split_inclusive('\n')));
        let ended = |line: &str| match line.strip_suffix('\n') {
            Some(rest) => [rest.strip_suffix('\r').unwrap_or(rest), source.line_end()].concat(),
            None => line.to_owned(),
        };
        let is_same = |(a, b): &(&&str, &&str)| a == b || ended(a) == ended(b);
        let first = old.iter().zip(&new).take_while(is_same).count();
        let last =
            old[first..].iter().rev().zip(new[first..].iter().rev()).take_while(is_same).count();
        let length = |lines: &[&str]| lines.iter().map(|line| line.len()).sum();
        let span = Span::new(length(&old[..first]), length(&old[..old.len() - last]));
        let text = String::from_iter(new[first..new.len() - last].iter().map(|line| ended(line)));
        (source.slice(span) != text).then(|| Self::new(&source, vec![Edit { span, text }]))
    }

    /// The files that it changes, as they would be.
    pub(super) fn applied(&self) -> Option<Memory> {
        let text = fix::apply(self.before.as_ref().map_or("", Source::text), &self.edits)?;
        Some(Memory::from_iter([(&self.path, text)]))
    }
}

/// Which actions an editor asks for.
#[derive(Clone, Copy, Default)]
#[non_exhaustive]
pub struct WantedActions<'w> {
    /// Picks the findings whose fixes, additions and `allow` comments are wanted, by their place.
    pub findings: Option<&'w dyn Fn(&Location) -> bool>,
    /// Whether the action that applies all safe fixes of the file is wanted.
    pub fix_all: bool,
}

pub(super) struct Actions<'a, 'f> {
    pub(super) checker: &'a Checker<'f>,
    pub(super) selection: &'a Selection,
    pub(super) source: &'a Source,
    pub(super) document: Option<&'a Document>,
}

impl Actions<'_, '_> {
    /// Checks once, and tries only what is `wanted`.
    pub(super) fn list(&self, wanted: WantedActions<'_>) -> Vec<Action> {
        self.checker.with_fixer(self.selection, Keeping::Everything, |fixer| {
            let check = fixer.check();
            let mut fix_all = None;
            if wanted.fix_all {
                let is_here = |candidate: &Candidate<'_>| candidate.path() == self.source.path();
                fix_all = self.fix_all(&fixer.changes(Safety::Safe, &check, &is_here));
            }
            let mut actions = Vec::new();
            if let Some(is_wanted) = wanted.findings {
                let report = fixer.report(check, &|it| is_wanted(&it.finding().location));
                actions = self.for_findings(&report, is_wanted, &fixer);
            }
            actions.extend(fix_all);
            actions
        })
    }

    fn for_findings(
        &self,
        report: &Report,
        is_wanted: &dyn Fn(&Location) -> bool,
        fixer: &Fixer<'_>,
    ) -> Vec<Action> {
        let wanted =
            Vec::from_iter(report.diagnostics().iter().filter(|it| is_wanted(&it.location)));
        let mut actions = Vec::new();
        for found in &wanted {
            actions.extend(found.fixes().filter_map(|offer| Self::fix(found, offer, fixer.files)));
        }
        // While a slip is unmended, the other findings are about text that is not there yet.
        let is_unsound =
            |it: &Diagnostic| it.is_about_syntax() && it.location.path() == self.source.path();
        if !report.diagnostics().iter().any(is_unsound) {
            let lacking = wanted.iter().filter(|found| found.addition().is_some()).take(MOST_TRIED);
            actions.extend(lacking.filter_map(|found| self.add(found, report, fixer)));
        }
        for warning in wanted.iter().filter(|found| !found.is_error()).take(MOST_TRIED) {
            actions.extend(self.allow(warning, report, fixer));
        }
        actions
    }

    fn fix_all(&self, changes: &Memory) -> Option<Action> {
        let path = self.source.path();
        let change = Change::to_content(path, Some(self.source.clone()), changes.get(path)?)?;
        let title = "Apply all safe fixes in this file".to_owned();
        Some(Action { title, kind: ActionKind::FixAll, finding: None, change })
    }

    fn fix(found: &Diagnostic, offer: Offer<'_>, files: &dyn Files) -> Option<Action> {
        let change = change_of(found, offer.fix, files)?;
        let (title, kind) = (offer.title.to_owned(), ActionKind::Fix(offer.safety));
        Some(Action { title, kind, finding: Some(found.clone()), change })
    }

    /// Adds what `found`, one of `before`, lacks, if that ends it and the files still parse.
    fn add(&self, found: &Diagnostic, before: &Report, fixer: &Fixer<'_>) -> Option<Action> {
        let (title, changes) = match found.addition()? {
            Addition::Text { title, fix } => {
                (title.clone(), vec![change_of(found, fix, fixer.files)?])
            }
            Addition::Key(name) if found.location.path() == self.source.path() => {
                let edits =
                    additions::of_key(name, found.location.span(), self.source, self.document?);
                let changes = edits.into_iter().map(|edit| Change::new(self.source, vec![edit]));
                (format!("Add the key `{name}`"), changes.collect())
            }
            _ => return None,
        };
        let count = |report: &Report, is_counted: &dyn Fn(&Diagnostic) -> bool| {
            report.diagnostics().iter().filter(|it| is_counted(it)).count()
        };
        let is_alike = |it: &Diagnostic| it.rule == found.rule && it.message == found.message;
        let helps = |change: &Change| {
            let Some(changed) = change.applied() else { return false };
            let after = (fixer.check_all)(&Overlay::new(fixer.files, &changed)).report;
            count(&after, &is_alike) < count(before, &is_alike)
                && count(&after, &Diagnostic::is_about_syntax)
                    <= count(before, &Diagnostic::is_about_syntax)
        };
        let change = changes.into_iter().find(helps)?;
        Some(Action { title, kind: ActionKind::Add, finding: Some(found.clone()), change })
    }

    /// A comment for `found`, one of `before`, if it silences that and changes nothing else.
    fn allow(&self, found: &Diagnostic, before: &Report, fixer: &Fixer<'_>) -> Option<Action> {
        if found.rule == &rules::UNUSED_ALLOW {
            return None;
        }
        let source = found.location.source().filter(|it| it.path() == self.source.path())?;
        let edit = comment(found, source)?;
        let moved = found.location.span().map(|span| span.start() + edit.text.len());
        let change = Change::new(source, vec![edit]);
        let after = (fixer.check_all)(&Overlay::new(fixer.files, &change.applied()?)).report;
        let remains = after.diagnostics().iter().any(|it| {
            (it.rule, it.location.path()) == (found.rule, source.path())
                && it.location.span().map(Span::start) == moved
        });
        let is_worse = after.count(Severity::Error) > before.count(Severity::Error)
            || after.diagnostics().len() > before.diagnostics().len();
        (!remains && !is_worse).then(|| Action {
            title: format!("Allow `{}` here", found.rule.code),
            kind: ActionKind::Allow,
            finding: Some(found.clone()),
            change,
        })
    }
}

/// `fix`, one of those of `found`, as edits.
fn change_of(found: &Diagnostic, fix: &Fix, files: &dyn Files) -> Option<Change> {
    match fix {
        Fix::Edits(_) | Fix::EditsIn { .. } => {
            found.edits_of(fix).map(|(source, edits)| Change::new(source, edits.to_vec()))
        }
        Fix::Write { path, content } if !is_in_a_code_page(found) => {
            Change::to_content(path, files.peek(path), content)
        }
        // Only the editor can change how it saves a file.
        _ => None,
    }
}

/// The editor has chosen a code page for such a file, and another reading would garble its text.
fn is_in_a_code_page(found: &Diagnostic) -> bool {
    found.location.source().is_some_and(|source| source.encoding() == Encoding::Legacy)
}

/// A comment on a line of its own, above the finding or above the text of several lines that holds it.
fn comment(found: &Diagnostic, source: &Source) -> Option<Edit> {
    let syntax = Syntax::of(source.path()).filter(|it| *it != Syntax::Json)?;
    let mut line = source.line_at(found.location.span().map_or(0, Span::start));
    let sketch = Sketch::new(source.text(), syntax);
    while let Some(text) = sketch.at(line.start()).filter(|it| it.span().start() < line.start()) {
        line = source.line_at(text.span().start());
    }
    let written = source.slice(line);
    let indent = &written[..written.len() - written.trim_start().len()];
    let text = format!("{indent}# manifest: allow({}){}", found.rule.code, source.line_end());
    Some(Edit { span: Span::point(line.start()), text })
}
