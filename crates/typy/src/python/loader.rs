//! Correct Python that fails only because typy never puts the file's module in `sys.modules`.

use std::collections::HashSet;

use manifest_core::words::quote;
use manifest_core::{Report, Source, declare_rules};
use ruff_python_ast::{Expr, ExprSubscript, Stmt};

use super::behaviour::{Behaviour, NEEDS_A_RUN};
use super::common::{callee, literal_text, span_of};
use super::model::{Model, pydantic_name};
use super::module::{Class, Module, Reach};
use super::value::Value;
use crate::file_names::PYTHON_FILE;

declare_rules! {
    UNREGISTERED = Rule::error("typy/unregistered-module", "The code needs its own module in `sys.modules`, where typy never puts it.")
        .why("Loading the file fails under typy, though Python alone runs it. pydantic looks the \
              module up for a generic model that is subscripted outside a class, and `dataclass` \
              for a quoted or postponed annotation. It is only a warning in code that may not run.")
        .example(
            PYTHON_FILE,
            "from pydantic import RootModel\n\nclass Stops(RootModel[list[str]]): ...",
            "from pydantic import RootModel\n\nclass Stops(RootModel):\n    root: list[str]",
        );
}

pub(super) fn check(
    module: &Module<'_>,
    behaviour: &Behaviour<'_, '_>,
    source: &Source,
    report: &mut Report,
) {
    let mut own = Report::default();
    check_subscripts(module, source, &mut own);
    for class in module.classes.iter().filter(|class| class.reach != Reach::Tried) {
        check_dataclass(class, module, source, &mut own);
    }
    // The file may register a module itself.
    if behaviour.binds_unseen_names && !own.diagnostics().is_empty() {
        report.skip(NEEDS_A_RUN, 1);
    } else {
        report.merge(own);
    }
}

fn check_subscripts(module: &Module<'_>, source: &Source, report: &mut Report) {
    let mut made = HashSet::new();
    for used in &module.library_uses {
        let Expr::Subscript(subscript) = used.expr else { continue };
        let hint = match &used.subject {
            Value::Class(index) if is_generic_model(*index, module) => {
                "subscript it only in the type of a field, or write a model that is not generic"
            }
            subject if pydantic_name(subject) == Some("RootModel") => {
                "derive a class from plain `RootModel`, and write the type in it as `root: …`"
            }
            _ => continue,
        };
        // pydantic keeps each model that it has made, and looks nothing up for it again.
        let text = source.slice(span_of(subscript));
        let is_new = made.insert(text);
        if is_new && !used.is_in_class && gives_a_type(subscript, module) {
            let message =
                format!("under typy, pydantic cannot make {} outside a class", quote(text));
            report
                .add(&UNREGISTERED, source.at(span_of(subscript)), message)
                .severity(used.reach.severity())
                .hint(hint);
        }
    }
}

fn is_generic_model(class: usize, module: &Module<'_>) -> bool {
    let own = &module.classes[class];
    let is_generic = own.definition.type_params.is_some()
        || own
            .bases
            .iter()
            .any(|it| matches!(it, Value::Imported(name) if name == "typing.Generic"));
    is_generic && Model::of(module, class).is_some_and(|model| model.is_known)
}

/// `Box[T]` only hands the type variable on, and makes no model.
fn gives_a_type(subscript: &ExprSubscript, module: &Module<'_>) -> bool {
    let is_type = |it: &Expr| match it {
        Expr::Name(name) if module.overview.loosely_bound.contains(name.id.as_str()) => false,
        Expr::Name(_) => module.evaluate(it) != Value::Unknown,
        _ => true,
    };
    match &*subscript.slice {
        Expr::Tuple(parts) => parts.elts.iter().any(is_type),
        only => is_type(only),
    }
}

fn check_dataclass(class: &Class<'_>, module: &Module<'_>, source: &Source, report: &mut Report) {
    let is_dataclass = class.definition.decorator_list.iter().any(|decorator| {
        matches!(module.evaluate(callee(&decorator.expression)), Value::Imported(name)
            if matches!(&*name, "dataclasses.dataclass" | "pydantic.dataclasses.dataclass"))
    });
    if !is_dataclass {
        return;
    }
    let is_postponed = module.overview.postpones_annotations;
    let annotations = class.definition.body.iter().filter_map(Stmt::as_ann_assign_stmt);
    for annotation in annotations.map(|it| &*it.annotation) {
        let span = span_of(annotation);
        let text = if is_postponed { Some(source.slice(span)) } else { literal_text(annotation) };
        if !text.is_some_and(starts_with_bare_name) {
            continue;
        }
        let (form, cure) = match is_postponed {
            true => ("postponed", "remove `from __future__ import annotations`"),
            false => ("quoted", "drop the quotes"),
        };
        let message = format!(
            "under typy, the dataclass {} cannot have a {form} annotation",
            quote(class.definition.name.as_str())
        );
        report
            .add(&UNREGISTERED, source.at(span), message)
            .severity(class.reach.severity())
            .hint(cure);
        return;
    }
}

/// `dataclass` asks whether such a name means `ClassVar`. For `typing.Any` it is more careful.
fn starts_with_bare_name(annotation: &str) -> bool {
    let text = annotation.trim_start();
    let rest = text.trim_start_matches(|c: char| c == '_' || c.is_alphanumeric());
    rest.len() < text.len() && !rest.trim_start().starts_with('.')
}
