//! The names that a reference at some place of a match file can hold.

use manifest_core::editing::{Draft, Part, Sketch};
use manifest_core::tree::Syntax;
use manifest_core::words::quote;
use manifest_core::{Location, Source, Span};

use super::neighbours;
use crate::pattern::group_names;
use crate::render::reference::{SHORT_FORM, control_names};

/// A variable, a group of a regex, or a control of a form.
pub(super) struct Name {
    pub(super) text: String,
    pub(super) about: String,
    pub(super) place: Location,
    /// The lines that define it, if it is a variable.
    pub(super) lines: Option<Location>,
    /// Its controls, if it is a form.
    pub(super) controls: Vec<Name>,
}

impl Name {
    fn new(text: &str, about: impl Into<String>, place: Location) -> Self {
        Self {
            text: text.to_owned(),
            about: about.into(),
            place,
            lines: None,
            controls: Vec::new(),
        }
    }
}

/// The names in reach at `part` of the draft. Of two with one text, the first counts.
pub(super) fn at(part: Part<'_>, draft: &Draft<'_>) -> Vec<Name> {
    let one = part.holders().find(|it| it.path() == ["matches"]);
    let mut names = one.map(|one| of_match(one, draft.source)).unwrap_or_default();
    for source in neighbours::with_globals(draft) {
        let sketch = Sketch::new(source.text(), Syntax::Yaml);
        let scope = format!("global, in {}", quote(source.name()));
        names.extend(
            sketch.root().items_of("global_vars").filter_map(|it| variable(it, &scope, &source)),
        );
    }
    names
}

fn of_match(one: Part<'_>, source: &Source) -> Vec<Name> {
    // Such an entry only says when a global variable is evaluated.
    let own = one.items_of("vars").filter(|it| it.text_of("type") != Some("global"));
    let mut names = Vec::from_iter(own.filter_map(|it| variable(it, "of this match", source)));
    if let Some(regex) = one.value_of("regex") {
        for group in group_names(regex.text()) {
            let span = source.narrow(source.narrow(regex.span(), &format!("<{group}>")), group);
            names.push(Name::new(group, "A group of the regex", source.at(span)));
        }
    }
    names.extend(one.value_of("form").map(|layout| Name {
        controls: controls(layout, source),
        ..Name::new(SHORT_FORM, "The match's form", source.at(layout.span()))
    }));
    names
}

fn variable(item: Part<'_>, scope: &str, source: &Source) -> Option<Name> {
    let name = item.value_of("name")?;
    let about = match item.text_of("type") {
        Some(kind) => format!("A variable of type {}, {scope}", quote(kind)),
        None => format!("A variable without a type, {scope}"),
    };
    let [first, last] = [item.span().start(), item.whole_span().end()].map(|it| source.line_at(it));
    let lines = Some(source.at(Span::new(first.start(), last.end())));
    let layout = item.get("params").and_then(|it| it.value_of("layout"));
    let controls = layout.map(|it| controls(it, source)).unwrap_or_default();
    Some(Name { lines, controls, ..Name::new(name.text(), about, source.at(name.inner_span())) })
}

/// The controls in a form's `layout`.
pub(super) fn controls(layout: Part<'_>, source: &Source) -> Vec<Name> {
    let start = layout.inner_span().start();
    let name = |(text, span): (&str, Span)| {
        let place = source.at(Span::new(start + span.start(), start + span.end()));
        Name::new(text, "A control of the form", place)
    };
    control_names(layout.text()).map(name).collect()
}
