//! The changes that an editor offers. Each is tried first, as for `--fix`.

use std::path::{Path, PathBuf};

use manifest_core::editing::Sketch;
use manifest_core::files::{Memory, Overlay};
use manifest_core::fix::proof::Candidate;
use manifest_core::fix::{self, Edit, Offer};
use manifest_core::tree::Syntax;
use manifest_core::{
    Diagnostic, Encoding, Files, Fix, Location, Report, Safety, Severity, Source, Span, rules,
};

use crate::checker::{Checker, Keeping};
use crate::fix::Fixer;
use crate::selection::Selection;

/// Each comment that is offered costs a check.
const MOST_COMMENTS: usize = 8;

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
    fn new(source: &Source, edits: Vec<Edit>) -> Self {
        Self { path: source.path().to_owned(), before: Some(source.clone()), edits }
    }

    /// Makes `content` of `before`, and leaves alone the lines that both start and end with. Gives
    /// `None` if only the encoding differs, which is no edit.
    fn to_content(path: &Path, before: Option<Source>, content: &[u8]) -> Option<Self> {
        let after = Source::decode(path, content.to_vec());
        let (old, new) = (before.as_ref().map_or("", Source::text), after.text());
        let lines = |text| str::split_inclusive(text, '\n');
        let length_if_same = |(a, b): (&str, &str)| (a == b).then_some(a.len());
        let start: usize = lines(old).zip(lines(new)).map_while(length_if_same).sum();
        let ends = lines(&old[start..]).rev().zip(lines(&new[start..]).rev());
        let end: usize = ends.map_while(length_if_same).sum();
        let edit = Edit {
            span: Span::new(start, old.len() - end),
            text: new[start..new.len() - end].to_owned(),
        };
        (old != new).then(|| Self {
            path: path.to_owned(),
            before: before.clone(),
            edits: vec![edit],
        })
    }
}

/// Which actions an editor asks for.
#[derive(Clone, Copy, Default)]
#[non_exhaustive]
pub struct WantedActions<'w> {
    /// Picks the findings whose fixes and `allow` comments are wanted, by their place.
    pub findings: Option<&'w dyn Fn(&Location) -> bool>,
    /// Whether the action that applies all safe fixes of the file is wanted.
    pub fix_all: bool,
}

pub(super) struct Actions<'a, 'f> {
    pub(super) checker: &'a Checker<'f>,
    pub(super) selection: &'a Selection,
    pub(super) source: &'a Source,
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
        for warning in wanted.iter().filter(|found| !found.is_error()).take(MOST_COMMENTS) {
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
        let change = match offer.fix {
            Fix::Edits(_) | Fix::EditsIn { .. } => {
                let (source, edits) = found.edits_of(offer.fix)?;
                Change::new(source, edits.to_vec())
            }
            Fix::Write { .. } if is_in_a_code_page(found) => return None,
            Fix::Write { path, content } => Change::to_content(path, files.peek(path), content)?,
            // Only the editor can change how it saves a file.
            _ => return None,
        };
        let (title, kind) = (offer.title.to_owned(), ActionKind::Fix(offer.safety));
        Some(Action { title, kind, finding: Some(found.clone()), change })
    }

    /// A comment for `found`, one of `before`, if it silences that and changes nothing else.
    fn allow(&self, found: &Diagnostic, before: &Report, fixer: &Fixer<'_>) -> Option<Action> {
        if found.rule == &rules::UNUSED_ALLOW {
            return None;
        }
        let source = found.location.source().filter(|it| it.path() == self.source.path())?;
        let edit = comment(found, source)?;
        let changed = Memory::from_iter([(source.path(), fix::apply(source.text(), [&edit])?)]);
        let after = (fixer.check_all)(&Overlay::new(fixer.files, &changed)).report;

        let moved = found.location.span().map(|span| span.start() + edit.text.len());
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
            change: Change::new(source, vec![edit]),
        })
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
