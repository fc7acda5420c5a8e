//! Types that pydantic must look up by name, which it cannot under typy's loader.

use std::collections::HashSet;

use manifest_core::words::quote;
use manifest_core::{Report, Source, declare_rules};
use ruff_python_ast::Expr;

use super::common::{model_with, span_of};
use super::model::{Field, Model};
use super::module::Module;
use super::value::Value;
use crate::file_names::PYTHON_FILE;

declare_rules! {
    POSTPONED_ANNOTATIONS = Rule::warning("typy/postponed-annotations", "A quoted type, or `from __future__ import annotations`, leaves the model undefined.")
        .why("Under typy's loader, pydantic cannot look up the imported or helper types of fields. \
              `model_rebuild()` cures one model, and those inside it.")
        .example(PYTHON_FILE, model_with!("due: \"date\""), model_with!("due: date"));
}

/// The fields of `classes` and of the models inside them, each with the name of its model.
fn fields_from<'a>(module: &Module<'a>, mut classes: Vec<usize>) -> Vec<(Field<'a>, &'a str)> {
    let (mut found, mut seen) = (Vec::new(), HashSet::new());
    while let Some(class) = classes.pop() {
        let Some(model) = seen.insert(class).then(|| Model::of(module, class)).flatten() else {
            continue;
        };
        for field in model.fields() {
            for part in field.expanded_types(module) {
                let quoted = part.as_string_literal_expr().map(|it| it.value.to_str());
                let named = words(quoted.unwrap_or_default()).filter_map(|it| module.lookup(it));
                for value in named.map(|it| it.value.clone()).chain([module.evaluate(part)]) {
                    if let Value::Class(inner) = value {
                        classes.push(inner);
                    }
                }
            }
            found.push((field, model.class().definition.name.as_str()));
        }
    }
    found
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| c != '_' && !c.is_alphanumeric())
}

pub(super) fn check(module: &Module<'_>, template: usize, source: &Source, report: &mut Report) {
    let mut rebuilt = Vec::new();
    for owner in &module.overview.rebuilt {
        // Anything else, such as a loop's variable, may be every model.
        let Value::Class(class) = module.evaluate(owner) else { return };
        rebuilt.push(class);
    }
    let cured = fields_from(module, rebuilt).into_iter().map(|(field, _)| span_of(field.written));
    let cured: HashSet<_> = cured.collect();
    let mut fields = fields_from(module, vec![template]);
    fields.retain(|(field, _)| !cured.contains(&span_of(field.written)));

    let is_postponed = module.overview.postpones_annotations;
    let mut lost = fields.iter().filter_map(|(field, owner)| {
        let is_lost = |word: &str| word != *owner && module.overview.top_level.contains(word);
        let names_one = |text: &str| words(text).any(is_lost);
        let span = span_of(&*field.written.annotation);
        if is_postponed {
            return names_one(source.slice(span)).then_some(span);
        }
        let mut quoted = field.types(module).into_iter().filter_map(Expr::as_string_literal_expr);
        quoted.find(|it| names_one(it.value.to_str())).map(span_of)
    });
    let (spans, cause, cure) = match is_postponed {
        // One line is the cause of them all.
        true => (
            Vec::from_iter(lost.min()),
            "while annotations are postponed",
            "remove `from __future__ import annotations`",
        ),
        false => {
            (lost.by_ref().collect(), "in quotes", "define the type above and drop the quotes")
        }
    };
    let rebuild = quote(format!("{}.model_rebuild()", module.classes[template].definition.name));
    for span in spans {
        let shown = quote(source.slice(span).trim_matches(['"', '\'']));
        report
            .add(
                &POSTPONED_ANNOTATIONS,
                source.at(span),
                format!("typy cannot look up the type {shown} {cause}"),
            )
            .hint(format!("{cure}, or call {rebuild} at the end of the file"));
    }
}
