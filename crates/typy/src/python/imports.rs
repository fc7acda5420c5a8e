//! Names and imports that fail under typy's loader.

use std::collections::BTreeSet;

use manifest_core::words::quote;
use manifest_core::{Report, Severity, Source, Spanned, declare_rules};
use ruff_python_ast::helpers::any_over_expr;
use ruff_python_ast::{Expr, Stmt};

use super::common::span_of;
use super::module::Module;
use super::origin::Origin;
use crate::contents::Contents;
use crate::file_names::PYTHON_FILE;

declare_rules! {
    UNDEFINED_NAME = Rule::error("typy/undefined-name", "`Path`, `pathlib`, `os` or `Template` is not imported.")
        .why("Loading the file fails. `typy package export` writes `Path` without importing it, \
              and `Template` is in `typy.templates`, not in `typy`.")
        .example(PYTHON_FILE, "from typy import Template", "from typy.templates import Template");
    LOCAL_IMPORT = Rule::error("typy/local-import", "`template.py` imports another file of the package.")
        .why("typy loads it alone, with the package's folder not on `sys.path`. An import that may \
              never run is only a warning.")
        .example(PYTHON_FILE, "from .money import format_price", "def format_price(cents): ...");
    POSTPONED_ANNOTATIONS = Rule::warning("typy/postponed-annotations", "`from __future__ import annotations` leaves the model undefined.")
        .why("Under typy's loader, pydantic cannot look up the imported or helper types of fields.")
        .example(
            PYTHON_FILE,
            "from __future__ import annotations\nfrom datetime import date\nfrom typy.templates import Template\n\nclass Demo(Template):\n    due: date",
            "from datetime import date\nfrom typy.templates import Template\n\nclass Demo(Template):\n    due: date",
        );
}

pub(super) fn check(
    module: &Module<'_>,
    source: &Source,
    contents: &Contents<'_>,
    report: &mut Report,
) {
    report_undefined(&module.undefined_bases, source, report);
    for (stmt, always_runs) in &module.survey.imports {
        let severity = if *always_runs { Severity::Error } else { Severity::Warning };
        if let Some(name) = template_from_elsewhere(stmt).filter(|_| *always_runs) {
            report_undefined(&[name], source, report);
        }
        if let Some(message) = local_import(stmt, module, contents) {
            report
                .add(&LOCAL_IMPORT, source.at(span_of(*stmt)), message)
                .severity(severity)
                .hint("move that code into `template.py`");
        }
    }
}

/// Reports each name at its first use.
pub(super) fn report_undefined(
    names: &[Spanned<&'static str>],
    source: &Source,
    report: &mut Report,
) {
    let mut seen = BTreeSet::new();
    for name in names.iter().filter(|name| seen.insert(name.value)) {
        let import = match name.value {
            "Path" => "from pathlib import Path".to_owned(),
            module @ ("os" | "pathlib") => format!("import {module}"),
            _ => "from typy.templates import Template".to_owned(),
        };
        let (message, verb) = match name.value {
            "typy.Template" => ("the module `typy` has no `Template`".to_owned(), "write"),
            "typy.template" => ("there is no module `typy.template`".to_owned(), "write"),
            other => (format!("`{other}` is never imported"), "add"),
        };
        report
            .add(&UNDEFINED_NAME, source.at(name.span), message)
            .hint(format!("{verb} `{import}`"));
    }
}

fn template_from_elsewhere(stmt: &Stmt) -> Option<Spanned<&'static str>> {
    let import = stmt.as_import_from_stmt().filter(|import| import.level == 0)?;
    let alias = import.names.iter().find(|alias| alias.name.as_str() == "Template")?;
    let module = import.module.as_ref()?;
    match module.as_str() {
        "typy" => Some(span_of(alias).with("typy.Template")),
        "typy.template" => Some(span_of(module).with("typy.template")),
        _ => None,
    }
}

/// Says why the import fails, if it does.
fn local_import(stmt: &Stmt, module: &Module<'_>, contents: &Contents<'_>) -> Option<String> {
    let modules: Vec<String> = match stmt {
        Stmt::ImportFrom(import) if import.level > 0 => {
            let fails = !module.survey.bound.contains("__package__");
            return fails
                .then(|| "a relative import fails, as typy loads this file alone".to_owned());
        }
        Stmt::ImportFrom(import) => {
            let from = import.module.as_ref()?.as_str();
            let inner = import.names.iter().map(|alias| format!("{from}.{}", alias.name));
            std::iter::once(from.to_owned()).chain(inner).collect()
        }
        Stmt::Import(import) => import.names.iter().map(|alias| alias.name.to_string()).collect(),
        _ => return None,
    };
    let own = modules.iter().filter(|name| Origin::of(name) == Origin::Foreign).find_map(|name| {
        let stem = name.replace('.', "/");
        [format!("{stem}.py"), format!("{stem}/__init__.py")]
            .into_iter()
            .find(|it| contents.has_file(it))
    });
    let own = own.filter(|_| !module.survey.changes_import_path())?;
    Some(format!("{} cannot be imported, as the package is not on Python's path", quote(own)))
}

/// Looks at the fields of `classes`, which make up the model.
pub(super) fn check_annotations(
    module: &Module<'_>,
    classes: &BTreeSet<usize>,
    source: &Source,
    report: &mut Report,
) {
    if !module.survey.postpones_annotations || module.survey.rebuilds_model {
        return;
    }
    let is_global = |expr: &Expr| {
        expr.as_name_expr().is_some_and(|it| module.names.contains_key(it.id.as_str()))
    };
    let statements = classes.iter().flat_map(|index| &module.classes[*index].definition.body);
    let field = statements.filter_map(Stmt::as_ann_assign_stmt).find(|field| {
        let written = source.slice(span_of(*field));
        let is_field = !written.starts_with('_') && !written.contains("ClassVar");
        is_field && any_over_expr(&field.annotation, &is_global)
    });
    let Some(span) = field.map(|field| span_of(&*field.annotation)) else { return };
    let message = format!(
        "typy cannot look up the type {} while annotations are postponed",
        quote(source.slice(span))
    );
    report.add(&POSTPONED_ANNOTATIONS, source.at(span), message).hint(
        "remove `from __future__ import annotations`, or call `model_rebuild()` on the class",
    );
}
