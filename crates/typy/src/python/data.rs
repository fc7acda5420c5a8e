//! The data that typy makes of the template's model, and writes for Typst.

use std::collections::{BTreeSet, HashSet};

use manifest_core::words::quote;
use manifest_core::{Report, Severity, Source, declare_rules};
use ruff_python_ast::Expr;

use super::behaviour::{Behaviour, NEEDS_A_RUN};
use super::common::{model_with, span_of};
use super::model::{Field, Model};
use super::module::Module;
use super::options::{ModelOption, may_be_excluded};
use super::value::Value;
use crate::file_names::PYTHON_FILE;

declare_rules! {
    KEYWORD = Rule::error("typy/keyword-field", "A field has the name of a Typst keyword.")
        .why("typy writes keys without quotes, so its data file does not compile. It is only a \
              warning in a model that the data may leave out.")
        .example(PYTHON_FILE, model_with!("context: str"), model_with!("background: str"));
    UNENCODABLE = Rule::warning("typy/unencodable-field", "typy cannot write a field's type as Typst data.")
        .why("A render fails with \"Cannot encode type\" as soon as the field has a value.")
        .example(PYTHON_FILE, model_with!("tags: set[str]"), model_with!("tags: list[str]"));
    POSTPONED_ANNOTATIONS = Rule::warning("typy/postponed-annotations", "A quoted type, or `from __future__ import annotations`, leaves the model undefined.")
        .why("Under typy's loader, pydantic cannot look up the imported or helper types of fields.")
        .example(PYTHON_FILE, model_with!("due: \"date\""), model_with!("due: date"));
}

/// The keywords of Typst that Python allows as names.
const KEYWORDS: [&str; 9] =
    ["auto", "context", "false", "include", "let", "none", "set", "show", "true"];

/// Each type that typy cannot write, and one to use instead.
const UNENCODABLE_TYPES: [(&str, &str); 12] = [
    ("builtins.bytes", "str"),
    ("builtins.frozenset", "list"),
    ("builtins.set", "list"),
    ("datetime.time", "str"),
    ("decimal.Decimal", "float"),
    ("pydantic.AnyHttpUrl", "str"),
    ("pydantic.AnyUrl", "str"),
    ("pydantic.HttpUrl", "str"),
    ("pydantic.UUID4", "str"),
    ("typing.FrozenSet", "list"),
    ("typing.Set", "list"),
    ("uuid.UUID", "str"),
];

/// With one of these, a value may become anything on its way into the data.
const CONVERTERS: [&str; 3] = ["field_serializer", "PlainSerializer", "WrapSerializer"];

/// Checks the model of the class `template`. Gives the keys of its data, if they are known.
pub(super) fn check(
    module: &Module<'_>,
    behaviour: &Behaviour<'_, '_>,
    template: usize,
    source: &Source,
    report: &mut Report,
) -> Option<BTreeSet<String>> {
    let (models, fields) = reached_from(module, template);
    if !module.overview.rebuilds_model {
        check_lookups(module, &fields, source, report);
    }
    let any_may = |option: ModelOption| models.iter().any(|model| option.may_be_on(model, module));
    let is_reshaped = ["get_data", "model_dump"].iter().any(|name| module.overview.defines(name))
        || behaviour.calls(&["model_serializer"])
        || any_may(ModelOption::SerializesByAlias);
    if is_reshaped {
        report.skip(NEEDS_A_RUN, 1);
        return None;
    }
    let is_converted = behaviour.calls(&CONVERTERS) || any_may(ModelOption::UsesEnumValues);
    for reached in fields.iter().filter(|it| it.is_written) {
        check_name(reached, source, report);
        check_type(module, reached.field, is_converted, source, report);
    }
    let model = models.first()?;
    if !model.is_known || ModelOption::AllowsExtra.may_be_on(model, module) {
        report.skip(NEEDS_A_RUN, 1);
        return None;
    }
    Some(model.keys().into_iter().map(str::to_owned).collect())
}

/// A field of the template, or of a model inside it.
struct ReachedField<'a> {
    field: Field<'a>,
    owner: &'a str,
    /// Whether it can get into the data.
    is_written: bool,
    /// Whether it is in the data of every render.
    is_always_written: bool,
}

/// The template's model and then those inside it, and the fields of them all.
fn reached_from<'m, 'a>(
    module: &'m Module<'a>,
    template: usize,
) -> (Vec<Model<'m, 'a>>, Vec<ReachedField<'a>>) {
    let (mut models, mut found, mut seen) = (Vec::new(), Vec::new(), HashSet::new());
    let mut waiting = vec![(template, true, true)];
    while let Some((class, is_written, is_always)) = waiting.pop() {
        let Some(model) = seen.insert(class).then(|| Model::of(module, class)).flatten() else {
            continue;
        };
        for field in model.fields() {
            let is_written = is_written && !may_be_excluded(field, module);
            let is_always_written = is_always && model.is_known;
            for part in field.types(module) {
                if let Value::Class(inner) = module.evaluate(part) {
                    let is_required = field.written.value.is_none()
                        && std::ptr::eq(part, &*field.written.annotation);
                    waiting.push((inner, is_written, is_always_written && is_required));
                }
            }
            let owner = model.class().definition.name.as_str();
            found.push(ReachedField { field, owner, is_written, is_always_written });
        }
        models.push(model);
        // A model that is required one way and optional another counts as required.
        if let Some(required) = waiting.iter().rposition(|(_, written, always)| *written && *always)
        {
            let last = waiting.len() - 1;
            waiting.swap(required, last);
        }
    }
    (models, found)
}

fn check_name(reached: &ReachedField<'_>, source: &Source, report: &mut Report) {
    let Field { name, written } = reached.field;
    if KEYWORDS.contains(&name) {
        let message =
            format!("the field `{name}` is a keyword in Typst, so its data does not compile");
        report
            .add(&KEYWORD, source.at(span_of(&*written.target)), message)
            .severity(if reached.is_always_written { Severity::Error } else { Severity::Warning })
            .hint(format!(
                "rename it; with `Field(alias=\"{name}\")`, callers can keep the old name"
            ));
    }
}

fn check_type(
    module: &Module<'_>,
    field: Field<'_>,
    is_converted: bool,
    source: &Source,
    report: &mut Report,
) {
    for part in field.types(module) {
        let cure = match module.evaluate(part) {
            Value::Imported(name) => {
                let known = UNENCODABLE_TYPES.iter().find(|(refused, _)| *refused == name);
                known.map(|(_, other)| format!("use `{other}`"))
            }
            Value::Class(index) => {
                matches!(&module.classes[index].bases[..], [Value::Imported(base)] if base == "enum.Enum")
                    .then(|| "derive it from `str` or `int` as well as `Enum`".to_owned())
            }
            _ => None,
        };
        let Some(cure) = cure else { continue };
        if is_converted {
            return report.skip(NEEDS_A_RUN, 1);
        }
        let span = span_of(part);
        let message = format!("typy cannot write {} as Typst data", quote(source.slice(span)));
        let hint = format!("{cure}, or convert the value in `get_data`");
        report.add(&UNENCODABLE, source.at(span), message).hint(hint);
    }
}

/// Reports the types that pydantic must look up by name, which it cannot under typy's loader.
fn check_lookups(
    module: &Module<'_>,
    fields: &[ReachedField<'_>],
    source: &Source,
    report: &mut Report,
) {
    let is_postponed = module.overview.postpones_annotations;
    let mut lost = fields.iter().filter_map(|ReachedField { field, owner, .. }| {
        let is_lost = |word: &str| word != *owner && module.overview.top_level.contains(word);
        let names_one =
            |text: &str| text.split(|c: char| c != '_' && !c.is_alphanumeric()).any(is_lost);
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
    for span in spans {
        let shown = quote(source.slice(span).trim_matches(['"', '\'']));
        report
            .add(
                &POSTPONED_ANNOTATIONS,
                source.at(span),
                format!("typy cannot look up the type {shown} {cause}"),
            )
            .hint(format!("{cure}, or call `model_rebuild()` on the class"));
    }
}
