//! Forms: the controls of a layout, their fields, and references to them.

use manifest_core::fix::Edit;
use manifest_core::words::{list, nearest, quote};
use manifest_core::{Fix, Location, Report, Spanned, declare_rules};
use rustc_hash::FxHashSet;

use super::skipped::check_is_text;
use super::undefined::{Lack, Undefined};
use super::usage::Use;
use crate::Param;
use crate::keys::{FIELD, FIELD_TYPES};
use crate::read::report_unknown;
use crate::render::reference::{Reference, boxes, controls, references};
use crate::render::scope::Defined;

declare_rules! {
    FORM_WITHOUT_FIELD = Rule::error("espanso/form-without-field", "A reference to a form names no field.")
        .why("A form has one value for each control, so the match fails.")
        .example(
            "package.yml",
            "matches:\n  - trigger: \":hi\"\n    replace: Hi {{ask}}\n    vars: [{name: ask, type: form, params: {layout: \"[[who]]\"}}]",
            "matches:\n  - trigger: \":hi\"\n    replace: Hi {{ask.who}}\n    vars: [{name: ask, type: form, params: {layout: \"[[who]]\"}}]",
        );
    OLD_FORM_SYNTAX = Rule::error("espanso/old-form-syntax", "A form's controls are written in braces.")
        .why("Since Espanso 2.1 they are written `[[name]]`. Braces now refer to a variable, and the match fails.")
        .example("package.yml", "matches:\n  - trigger: \":hi\"\n    form: Hi {{who}}", "matches:\n  - trigger: \":hi\"\n    form: Hi [[who]]");
    UNKNOWN_CONTROL = Rule::warning("espanso/unknown-control", "A field or a reference names no control of the form's layout.")
        .why("The reference inserts nothing, or the field's settings apply to nothing.")
        .example(
            "package.yml",
            "matches:\n  - trigger: \":hi\"\n    form: Hi [[name]]\n    form_fields: {nmae: {default: you}}",
            "matches:\n  - trigger: \":hi\"\n    form: Hi [[name]]\n    form_fields: {name: {default: you}}",
        );
    INVALID_FIELD = Rule::warning("espanso/invalid-form-field", "A form's field will not be shown as intended.")
        .why("A field is a mapping. Its `type` is `text`, `choice` or `list`, and only the last two take `values`, which they need.")
        .example(
            "package.yml",
            "matches:\n  - trigger: \":size\"\n    form: \"[[size]]\"\n    form_fields: {size: {type: choice}}",
            "matches:\n  - trigger: \":size\"\n    form: \"[[size]]\"\n    form_fields: {size: {type: choice, values: [S, L]}}",
        );
}

/// The names of a form's controls, unless other variables add to its layout.
pub(super) fn fixed_controls(form: Defined<'_>) -> Option<FxHashSet<&str>> {
    let layout =
        form.variable.text("layout").filter(|layout| references(*layout).next().is_none())?;
    // A box that nothing can refer to is reported where it stands, and not again at its field.
    Some(controls(layout).chain(boxes(layout)).map(|control| control.name).collect())
}

/// The references in a layout without controls that must have been meant as controls.
pub(super) fn old_controls(
    defined: Defined<'_>,
    is_undefined: impl Fn(&str) -> bool,
) -> Vec<Reference<'_>> {
    let variable = defined.variable;
    let layout = variable.text("layout").filter(|layout| {
        variable.is("form") && variable.inject_vars && controls(*layout).next().is_none()
    });
    layout
        .into_iter()
        .flat_map(references)
        .filter(|old| old.field.is_none() && is_undefined(old.name))
        .collect()
}

/// The fact that `form` has the `old` controls, with the fix for all of them.
pub(super) fn as_undefined<'p>(form: Defined<'_>, old: &[Reference<'p>]) -> Option<Undefined<'p>> {
    let first = old.first()?;
    // Each is searched for after the one before, as the same name may stand twice.
    let mut rest = first.scalar;
    let edits = old.iter().map(|old| {
        let span = form.source.narrow(rest, old.written);
        rest = (span.end()..rest.end()).into();
        (form.source.slice(span) == old.written)
            .then(|| Edit { span, text: format!("[[{}]]", old.name) })
    });
    let fix = edits.collect::<Option<_>>().map(Fix::Edits);
    let place = form.source.at(first.span(form.source));
    Some(Undefined {
        name: first.name,
        place,
        lack: Lack::OldControl { written: first.written, fix },
    })
}

/// Whether a reference to a form with these `controls` names one of them, or may.
pub(super) fn is_sound(reference: Reference<'_>, controls: Option<&FxHashSet<&str>>) -> bool {
    reference.field.is_some_and(|field| controls.is_none_or(|controls| controls.contains(field)))
}

/// Reports a reference that is not [sound](is_sound).
pub(super) fn report_reference(
    reference: Reference<'_>,
    form: Defined<'_>,
    usage: Use,
    place: Location,
    report: &mut Report,
) {
    let Some(field) = reference.field else {
        let example = first_controls(form).next().unwrap_or("field");
        let message = format!(
            "{} is a form, so a reference must name one of its fields",
            quote(reference.name)
        );
        usage
            .fail(&FORM_WITHOUT_FIELD, place, message, report)
            .label(form.name_location(), "the form")
            .hint(format!("write `{{{{{}.{example}}}}}`", reference.name));
        return;
    };
    report_unknown_control(form, field, place, report);
}

/// A few controls from the start of the layout, for a suggestion.
fn first_controls(form: Defined<'_>) -> impl Iterator<Item = &str> {
    /// Reading all of a huge layout for each of many wrong names would be quadratic.
    const SEARCHED: usize = 4096;
    let start = form
        .variable
        .text("layout")
        .map(|layout| layout.map(|text| &text[..text.floor_char_boundary(SEARCHED)]));
    start.into_iter().flat_map(controls).map(|control| control.name)
}

fn report_unknown_control(form: Defined<'_>, name: &str, place: Location, report: &mut Report) {
    let hint = match nearest(name, first_controls(form)) {
        Some(meant) => format!("did you mean {}?", quote(meant)),
        None => format!("add {} to the layout, or remove this", quote(format!("[[{name}]]"))),
    };
    let found = report
        .add(&UNKNOWN_CONTROL, place, format!("the form has no control {}", quote(name)))
        .hint(hint);
    if let Some(layout) = form.variable.text("layout") {
        found.label(form.source.at(layout.span), "its layout");
    }
}

pub(super) fn check_fields(form: Defined<'_>, report: &mut Report) {
    let Some(fields) = form.variable.params.as_ref().and_then(|params| params.get("fields")) else {
        return;
    };
    let Param::Mapping(fields) = &fields.value else {
        return report_not_mapping(form, "fields", fields, report);
    };
    let controls = fixed_controls(form);
    for (name, field) in fields.iter() {
        if controls.as_ref().is_some_and(|controls| !controls.contains(name.as_str())) {
            report_unknown_control(form, name, form.source.at(name.span), report);
        }
        check_field(form, name, field, report);
    }
}

fn check_field(
    form: Defined<'_>,
    name: &Spanned<String>,
    field: &Spanned<Param>,
    report: &mut Report,
) {
    let Param::Mapping(settings) = &field.value else {
        return report_not_mapping(form, name, field, report);
    };
    report_unknown(form.source, settings, &Vec::from_iter(FIELD.names()), &FIELD, report);
    let given = |key| settings.get(key).filter(|value| !matches!(value.value, Param::Null));
    if let Some(default) = given("default") {
        check_is_text(form, "default", default, report);
    }
    if let Some(Param::List(values)) = given("values").map(|values| &values.value) {
        values.iter().for_each(|value| check_is_text(form, "values", value, report));
    }
    let is_text_box =
        given("type").is_none_or(|kind| Param::text(kind).is_some_and(|kind| *kind == "text"));
    if let Some((key, _)) = settings.iter().find(|(key, _)| is_text_box && key.value == "values") {
        let message = format!(
            "the field {} ignores `values`, because its `type` is not `choice` or `list`",
            quote(&**name)
        );
        report
            .add(&INVALID_FIELD, form.source.at(key.span), message)
            .hint("give the field `type: choice`, or remove `values`");
    }
    let Some(kind) = given("type").and_then(Param::text).filter(|kind| !form.is_dynamic(*kind))
    else {
        return;
    };
    let place = form.source.at(kind.span);
    if !FIELD_TYPES.contains(&kind) {
        let message = format!("there is no field type {}", quote(*kind));
        report
            .add(&INVALID_FIELD, place, message)
            .hint(format!("write {}", list(FIELD_TYPES, "or")));
    } else if *kind != "text" && given("values").is_none() {
        let message = format!("the field {} has nothing to choose from", quote(&**name));
        report.add(&INVALID_FIELD, place, message).hint("list the options under `values`");
    }
}

fn report_not_mapping(form: Defined<'_>, name: &str, value: &Spanned<Param>, report: &mut Report) {
    // A field that is listed without settings is a plain box, as its author meant.
    if !matches!(value.value, Param::Invalid | Param::Null) {
        let message = format!(
            "Espanso ignores {}, which is {} and not a mapping",
            quote(name),
            value.describe()
        );
        report
            .add(&INVALID_FIELD, form.source.at(value.span), message)
            .hint("indent settings such as `default: …` below it");
    }
}
