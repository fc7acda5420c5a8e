//! Completes the name at the cursor, and finds where it is defined.

use std::collections::BTreeSet;

use manifest_core::editing::{Completion, CompletionKind, Draft, Role, Sketch};
use manifest_core::files::{normalize, parent_of};
use manifest_core::tree::Syntax;
use manifest_core::{Location, Source, Span};

use super::neighbours;
use super::visible::{self, Name};
use crate::render::reference::is_word_character;

/// A place at which a name is written.
struct Mention {
    span: Span,
    /// The names that may stand there.
    names: Vec<Name>,
    /// What must follow the name, and is not there yet.
    missing_end: &'static str,
}

pub(crate) fn complete(draft: &Draft<'_>, offset: usize) -> Vec<Completion> {
    let Some(Mention { span, names, missing_end }) = mention(draft, offset) else {
        return Vec::new();
    };
    let mut seen = BTreeSet::new();
    let offer = |name: Name| {
        let mut offer =
            Completion::new(CompletionKind::Variable, name.text, span).about(name.about);
        // A form is of use only with one of its controls.
        offer.text += if name.controls.is_empty() { missing_end } else { "" };
        offer
    };
    names.into_iter().filter(|it| seen.insert(it.text.clone())).map(offer).collect()
}

pub(crate) fn definition(draft: &Draft<'_>, offset: usize) -> Option<Location> {
    let sketch = Sketch::new(draft.source.text(), Syntax::Yaml);
    if let Some(import) = sketch.at(offset).filter(|it| it.path() == ["imports"]) {
        let path = normalize(&parent_of(draft.path()).join(neighbours::path_in(import).value));
        return draft.files.has_file(&path).then(|| Location::file(path));
    }
    name_at(draft, offset).map(|(_, name)| name.place)
}

/// The name that is referred to at `offset`, and where it is written there.
pub(super) fn name_at(draft: &Draft<'_>, offset: usize) -> Option<(Span, Name)> {
    let Mention { span, names, .. } = mention(draft, offset)?;
    Some((span, names.into_iter().find(|it| it.text == draft.source.slice(span))?))
}

fn mention(draft: &Draft<'_>, offset: usize) -> Option<Mention> {
    let source = draft.source;
    let span = word_at(source, offset);
    // With a letter at the cursor there is a part to find. All after it moves, so only its place
    // in the tree is of use.
    let (before, after) = source.text().split_at_checked(offset)?;
    let padded = [before, "x", after].concat();
    let (padded, real) =
        (Sketch::new(&padded, Syntax::Yaml), Sketch::new(source.text(), Syntax::Yaml));
    let part = padded.at(offset)?;
    let nearest_key = part.holders().find(|it| it.role() == Role::Key)?;
    let key = real.at(nearest_key.span().start())?;

    let line = source.line_at(offset);
    let lead = source.slice(Span::new(line.start(), span.start()));
    let tail = source.slice(Span::new(span.end(), line.end())).trim_start();
    let unless = |marks: &[char], end| if tail.starts_with(marks) { "" } else { end };
    let braces = if tail.starts_with("}}") {
        ""
    } else if tail.starts_with('}') {
        "}"
    } else {
        "}}"
    };
    let owner = lead
        .strip_suffix('.')
        .map(|rest| rest.split_at(rest.trim_end_matches(is_word_character).len()));
    let is_reference = |lead: &str| lead.trim_end().ends_with("{{");
    let (names, missing_end) = match (owner, key.text()) {
        (Some((lead, owner)), _) if is_reference(lead) => {
            let form = visible::at(key, draft).into_iter().find(|it| it.text == owner)?;
            (form.controls, braces)
        }
        _ if is_reference(lead) => (visible::at(key, draft), unless(&['.'], braces)),
        (_, "depends_on") => (visible::at(key, draft), ""),
        (_, "form_fields" | "fields") if lead.trim().is_empty() || part.role() == Role::Key => {
            let layout =
                key.parent()?.value_of(if key.text() == "fields" { "layout" } else { "form" })?;
            (visible::controls(layout, source), unless(&[':'], ":"))
        }
        _ => return None,
    };
    Some(Mention { span, names, missing_end })
}

/// The letters and digits around `offset`.
fn word_at(source: &Source, offset: usize) -> Span {
    let (before, after) = source.text().split_at_checked(offset).unwrap_or_default();
    let rest = after.trim_start_matches(is_word_character);
    Span::new(before.trim_end_matches(is_word_character).len(), source.text().len() - rest.len())
}
