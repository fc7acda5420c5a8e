//! Imports that fail under typy's loader.

use manifest_core::words::quote;
use manifest_core::{Report, Severity, Source, Span, declare_rules};
use ruff_python_ast::Stmt;

use super::common::span_of;
use super::exports::{self, Lack};
use super::module::Module;
use super::origin::Provenance;
use super::overview::bound_name;
use super::undefined;
use super::value::Value;
use crate::contents::Contents;
use crate::file_names::PYTHON_FILE;

declare_rules! {
    LOCAL_IMPORT = Rule::error("typy/local-import", "`template.py` imports another file of the package.")
        .why("typy loads it alone, with the package's folder not on `sys.path`. An import that may \
              never run is only a warning.")
        .example(PYTHON_FILE, "from .money import format_price", "def format_price(cents): ...");
    UNKNOWN_IMPORT = Rule::warning("typy/unknown-import", "`template.py` imports what an installation of typy lacks.")
        .why("A package cannot ask for Python modules, so loading it fails for whoever has only \
              typy, its dependencies and the standard library. The names are those of typy 0.8 \
              and pydantic 2.14. An import inside `try` is fine.")
        .example(PYTHON_FILE, "from typy import DocumentBuilder", "from typy.builder import DocumentBuilder");
}

pub(super) fn check(
    module: &Module<'_>,
    source: &Source,
    contents: &Contents<'_>,
    report: &mut Report,
) {
    for (stmt, context) in &module.overview.imports {
        if !context.is_nested
            && let Some((message, span)) = template_from_elsewhere(stmt)
        {
            undefined::report_template(message, span, source, report);
        } else if let Some(message) = local_import(stmt, module, contents) {
            report
                .add(&LOCAL_IMPORT, source.at(span_of(*stmt)), message)
                .severity(if context.is_nested { Severity::Warning } else { Severity::Error })
                .hint("move that code into `template.py`");
        } else if !context.is_tried {
            for (span, lack) in unknown_parts(stmt, module) {
                report.add(&UNKNOWN_IMPORT, source.at(span), lack.message).hint(lack.hint);
            }
        }
    }
    // After `import pydantic`, its names are attributes.
    for used in module.library_uses.iter().filter(|it| it.expr.is_attribute_expr()) {
        if let Value::Imported(full) = &used.subject
            && full != "typy.Template"
            && let Some((from, name)) = full.rsplit_once('.')
            && let Some(lack) = exports::of_name(from, name)
        {
            report
                .add(&UNKNOWN_IMPORT, source.at(span_of(used.expr)), lack.message)
                .hint(lack.hint);
        }
    }
}

fn template_from_elsewhere(stmt: &Stmt) -> Option<(&'static str, Span)> {
    let import = stmt.as_import_from_stmt().filter(|import| import.level == 0)?;
    let alias = import.names.iter().find(|alias| alias.name.as_str() == "Template")?;
    let module = import.module.as_ref()?;
    match module.as_str() {
        "typy" => Some(("the module `typy` has no `Template`", span_of(alias))),
        "typy.template" => Some(("there is no module `typy.template`", span_of(module))),
        _ => None,
    }
}

/// The modules and names in an import that are not installed.
fn unknown_parts(stmt: &Stmt, module: &Module<'_>) -> Vec<(Span, Lack)> {
    let (modules, names) = match stmt {
        Stmt::Import(import) => (import.names.iter().map(|it| &it.name).collect(), &[][..]),
        Stmt::ImportFrom(import) if import.level == 0 => {
            (Vec::from_iter(&import.module), &import.names[..])
        }
        _ => return Vec::new(),
    };
    let mut found = Vec::new();
    for from in modules {
        if let Some(lack) = exports::of_module(from) {
            found.push((span_of(from), lack));
        } else if Provenance::of(from) != Provenance::Foreign {
            for alias in names {
                // Importing such a name does no harm; a model that has it fails.
                let is_idle = exports::needs_email_validator(&alias.name)
                    && !module.overview.read.contains(bound_name(alias));
                if !is_idle && let Some(lack) = exports::of_name(from, &alias.name) {
                    found.push((span_of(&alias.name), lack));
                }
            }
        } else if !from.starts_with('_') && !module.overview.changes_import_path() {
            let message = format!("the module {} is not installed with typy", quote(from.as_str()));
            let hint = "copy what you need into `template.py`, or import it inside `try`";
            found.push((span_of(from), Lack { message, hint: hint.to_owned() }));
        }
    }
    found
}

/// Says why the import fails, if it does.
fn local_import(stmt: &Stmt, module: &Module<'_>, contents: &Contents<'_>) -> Option<String> {
    let modules: Vec<String> = match stmt {
        Stmt::ImportFrom(import) if import.level > 0 => {
            let fails = !module.overview.bound.contains("__package__");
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
    let own = modules.iter().filter(|name| Provenance::of(name) == Provenance::Foreign).find_map(
        |name| {
            let stem = name.replace('.', "/");
            [format!("{stem}.py"), format!("{stem}/__init__.py")]
                .into_iter()
                .find(|it| contents.has_file(it))
        },
    );
    let own = own?;
    if module.overview.changes_import_path() {
        return None;
    }
    Some(format!("{} cannot be imported, as the package is not on Python's path", quote(own)))
}
