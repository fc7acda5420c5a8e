//! Completes a text that names a licence, a file or a folder.

use manifest_core::editing::{Completion, CompletionKind, Part, Role};
use manifest_core::files::{normalize, parent_of};
use manifest_core::keys::{Document, Referent};
use manifest_core::tree::Syntax;
use manifest_core::values::license;
use manifest_core::{Files, Source, Span};

use crate::editor::types;

/// A name with one of these would need quotes or escapes, and is not offered.
const NEEDS_CARE: [char; 13] = ['"', '\'', '\\', '#', ':', ',', '[', ']', '{', '}', '*', '&', '!'];

/// What may be named at `offset`, if the key around `part` names anything. `part` is from a sketch
/// that has one more letter at `offset`.
pub(super) fn complete(
    files: &dyn Files,
    source: &Source,
    offset: usize,
    part: Part<'_>,
    document: &Document,
) -> Option<Vec<Completion>> {
    let key = types::declaration(part.holders().find(|it| it.role() == Role::Key)?, document)?;
    let (referent, line) = (key.referent?, source.line_at(offset));
    let (outer, inner) = (part.span(), part.inner_span());
    if part.role() != Role::Value
        || outer.start() < line.start()
        || !inner.range().contains(&offset)
    {
        return None;
    }
    let typed = source.slice(Span::new(inner.start(), offset));
    let separators: &[char] = if referent == Referent::License { &[' ', '('] } else { &['/'] };
    let done = &typed[..typed.rfind(separators).map_or(0, |at| at + 1)];
    let rest = source.slice(Span::new(offset, line.end()));
    let quote = source.slice(Span::new(outer.start(), inner.start()));
    let may_have_spaces = referent != Referent::License && inner.end() < outer.end();
    let is_in_name =
        |c: char| c.is_alphanumeric() || "-_.+".contains(c) || may_have_spaces && c == ' ';
    let rest = rest.trim_start_matches(is_in_name);
    let span = Span::new(inner.start() + done.len(), line.end() - rest.len());

    let names = match referent {
        // After `MIT ` comes an operator, and after `WITH ` an exception.
        Referent::License
            if !["", "AND", "OR"]
                .contains(&done.trim_end_matches(separators).rsplit(separators).next()?) =>
        {
            Vec::new()
        }
        Referent::License => {
            let usual = key.value.choices();
            let others = license::identifiers().filter(|name| !usual.contains(name));
            usual.iter().copied().chain(others).map(str::to_owned).collect()
        }
        _ => entries(files, source, done, referent),
    };
    let (opening, closing) = match quote {
        "" if Syntax::of(source.path()) != Some(Syntax::Yaml) => ("\"", "\""),
        _ if inner.end() == outer.end() => ("", quote),
        _ => ("", ""),
    };
    let offer = |name: String| {
        let mut offer = Completion::new(CompletionKind::Value, name, span);
        // After a folder on the way to a file, the text goes on.
        let goes_on = offer.label.ends_with('/') && opening.is_empty();
        offer.text = format!("{opening}{}{}", offer.label, if goes_on { "" } else { closing });
        offer
    };
    Some(names.into_iter().map(offer).collect())
}

/// The names that fit in the `folder` which `source` has written so far.
fn entries(files: &dyn Files, source: &Source, folder: &str, referent: Referent) -> Vec<String> {
    let own = parent_of(source.path());
    let mut names = Vec::new();
    for entry in files.list(&normalize(&own.join(folder))).unwrap_or_default() {
        let name = entry.name();
        if name.starts_with('.')
            || name.contains(NEEDS_CARE)
            || [own, source.path()].contains(&&*entry.path)
        {
            continue;
        }
        match referent {
            Referent::Folder if entry.is_folder() => names.push(name.to_owned()),
            Referent::File(_) if entry.is_folder() => names.push(format!("{name}/")),
            Referent::File(endings)
                if endings.is_empty() || endings.iter().any(|it| name.ends_with(it)) =>
            {
                names.push(name.to_owned());
            }
            _ => {}
        }
    }
    if folder.split('/').all(|part| ["", ".."].contains(&part)) {
        names.push("../".to_owned());
    }
    names
}
