//! Turns what went wrong in a render into findings, in the author's own files.

use std::path::Path;

use manifest_core::files::Files;
use manifest_core::fix::apply;
use manifest_core::tree::Node;
use manifest_core::words::{printable, quote};
use manifest_core::{Location, Report, Rule, Source, Span};

use super::UNFIT_DATA;
use super::outcome::{Misfit, RenderFailure, Spot};
use crate::contents::Contents;
use crate::file_names::PYTHON_FILE;
use crate::json;
use crate::pack::{Packed, Rewriting};

/// What the members of the rendered archive come from.
pub(super) enum MemberOrigin<'o, 'f> {
    Archive(&'o Contents<'f>),
    Folder { files: &'o dyn Files, path: &'o Path, packed: &'o Packed },
}

impl MemberOrigin<'_, '_> {
    /// Where `spot` is for the author, or else the package as a whole.
    pub(super) fn locate(&self, spot: Option<&Spot>) -> Location {
        spot.and_then(|spot| self.find(spot)).unwrap_or_else(|| match self {
            Self::Archive(contents) => contents.location(),
            Self::Folder { path, .. } => Location::file(path),
        })
    }

    fn find(&self, spot: &Spot) -> Option<Location> {
        let source = match self {
            Self::Archive(contents) => contents.text(&spot.member, &mut Report::default())?,
            Self::Folder { packed: Packed { rewriting: Some(rewriting), .. }, .. }
                if spot.member == PYTHON_FILE =>
            {
                return before_rewriting(spot, rewriting);
            }
            Self::Folder { files, packed, .. } => {
                let member = packed.files.iter().find(|it| it.name == spot.member)?;
                files.peek(member.source.as_ref()?)?
            }
        };
        Some(source.at(span_in(&source, spot.line, spot.columns)?))
    }
}

/// Some `columns` of a line, or else all of it but its indentation.
fn span_in(source: &Source, line: usize, columns: Option<[usize; 2]>) -> Option<Span> {
    let line = source.line(line.checked_sub(1)?)?;
    let text = source.slice(line);
    let offset = |column| text.char_indices().nth(column).map_or(text.len(), |(at, _)| at);
    let [start, end] =
        columns.map_or([text.len() - text.trim_start().len(), text.len()], |it| it.map(offset));
    Some(Span::new(line.start() + start, line.start() + end))
}

/// Packing may have added an import, and put a path of several lines on one.
fn before_rewriting(spot: &Spot, Rewriting { source, edits }: &Rewriting) -> Option<Location> {
    let rewritten = Source::new(source.path(), apply(source.text(), edits)?);
    let mut offset = span_in(&rewritten, spot.line, None)?.start();
    // Taking back each edit in order puts the next one where it says it is.
    for edit in edits {
        if let Some(past_start) = offset.checked_sub(edit.span.start()) {
            offset = edit.span.end() + past_start.saturating_sub(edit.text.len());
        }
    }
    Some(source.at(span_in(source, source.line_index(offset) + 1, None)?))
}

/// Reports `failure`, unless an error in `report` is on the same line: that knows the cure.
pub(super) fn report_failure(
    rule: &'static Rule,
    failure: &RenderFailure,
    origin: &MemberOrigin<'_, '_>,
    report: &mut Report,
) {
    let place = origin.locate(failure.place.as_ref());
    let line_of = |it: &Location| Some((it.member().map(str::to_owned), it.positions()?.0.line));
    let mut errors = report.diagnostics().iter().filter(|found| found.is_error());
    if place.span().is_some()
        && errors.any(|it| {
            it.location.path() == place.path() && line_of(&it.location) == line_of(&place)
        })
    {
        return;
    }
    let hint = failure
        .hint
        .as_deref()
        .unwrap_or("correct this and render again; a render stops at its first fault");
    report.add(rule, place, printable(&failure.message)).hint(printable(hint));
}

/// Reports each value of `data` that the model refuses.
pub(super) fn report_misfits(
    misfits: &[Misfit],
    data: &Source,
    origin: &MemberOrigin<'_, '_>,
    report: &mut Report,
) {
    let root = json::parse_deeply(data.text());
    let mut reported = Vec::new();
    for misfit in misfits {
        let (name, span) = follow(root.as_ref(), misfit);
        // A union refuses one value once for each of its types.
        if reported.contains(&name) {
            continue;
        }
        let (message, hint) = match (misfit.is_missing, name.is_empty()) {
            (true, _) => (
                format!("the data lacks {}, which the model requires", quote(&name)),
                "add that key",
            ),
            (false, true) => (
                format!("the data does not fit the model: {}", printable(&misfit.message)),
                "correct the data",
            ),
            (false, false) => (
                format!("{} does not fit the model: {}", quote(&name), printable(&misfit.message)),
                "correct the value, or change the field in `template.py`",
            ),
        };
        let found =
            report.add(&UNFIT_DATA, span.map_or_else(|| data.whole(), |it| data.at(it)), message);
        found.hint(hint);
        if let Some(field) = &misfit.field {
            found.label(origin.locate(Some(field)), "the field");
        }
        reported.push(name);
    }
}

/// The name of the value that `misfit` is about, such as `lines.0.price`, and the place of its key.
/// For a value that is missing, that is the place of what should hold it.
fn follow(root: Option<&Node<'_>>, misfit: &Misfit) -> (String, Option<Span>) {
    let Some(mut node) = root else { return (misfit.path.join("."), None) };
    let (mut parts, mut span) = (Vec::new(), Span::new(node.span.start(), node.span.start() + 1));
    for (index, part) in misfit.path.iter().enumerate() {
        let item = || node.as_list()?.get(part.parse::<usize>().ok()?);
        if let Some(entry) = node.entry(part) {
            (span, node) = (entry.key.span, &entry.value);
        } else if let Some(item) = item() {
            (span, node) = (item.span, item);
        } else if index > 0 && !(misfit.is_missing && index + 1 == misfit.path.len()) {
            continue;
        }
        parts.push(part.as_str());
    }
    (parts.join("."), Some(span))
}

/// Reports that typy's own sample data will not do.
pub(super) fn report_unfit_sample(
    misfits: &[Misfit],
    origin: &MemberOrigin<'_, '_>,
    report: &mut Report,
) {
    for misfit in misfits.chunk_by(|a, b| a.path.first() == b.path.first()).map(|same| &same[0]) {
        let subject = misfit.path.first().map_or_else(|| "the model".to_owned(), quote);
        let message =
            format!("typy's sample data does not fit {subject}: {}", printable(&misfit.message));
        report
            .add(&UNFIT_DATA, origin.locate(misfit.field.as_ref()), message)
            .hint("the template may be sound: write real values in a JSON file, and name it with `--data`");
    }
}

pub(super) fn report_unread_data(
    message: &str,
    line: Option<usize>,
    data: &Source,
    report: &mut Report,
) {
    let place =
        line.and_then(|it| span_in(data, it, None)).map_or_else(|| data.whole(), |it| data.at(it));
    report
        .add(&UNFIT_DATA, place, format!("typy cannot read the data: {}", printable(message)))
        .hint("write one JSON object with a key for each field, and save it as UTF-8");
}
