//! Imports that fail under typy's loader.

use manifest_core::words::{nearest, quote};
use manifest_core::{Report, Severity, Source, Span, declare_rules};
use ruff_python_ast::Stmt;

use super::common::span_of;
use super::module::Module;
use super::origin::{BUILT_IN_TEMPLATES, Provenance};
use super::undefined;
use crate::contents::Contents;
use crate::file_names::PYTHON_FILE;

declare_rules! {
    LOCAL_IMPORT = Rule::error("typy/local-import", "`template.py` imports another file of the package.")
        .why("typy loads it alone, with the package's folder not on `sys.path`. An import that may \
              never run is only a warning.")
        .example(PYTHON_FILE, "from .money import format_price", "def format_price(cents): ...");
    UNKNOWN_IMPORT = Rule::warning("typy/unknown-import", "`template.py` imports what an installation of typy lacks.")
        .why("A package cannot ask for Python modules, so loading it fails for whoever has only \
              typy, its dependencies and the standard library. An import inside `try` is fine.")
        .example(PYTHON_FILE, "from typy import DocumentBuilder", "from typy.builder import DocumentBuilder");
}

/// The modules of typy that templates are known to use. It has others.
const TYPY_MODULES: [&str; 2] = ["typy.templates", "typy.builder"];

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
            for (span, message, hint) in unknown_parts(stmt, module) {
                report.add(&UNKNOWN_IMPORT, source.at(span), message).hint(hint);
            }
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

/// The modules and names in an import that are not installed, each with a message and a hint.
fn unknown_parts(stmt: &Stmt, module: &Module<'_>) -> Vec<(Span, String, String)> {
    let (modules, names) = match stmt {
        Stmt::Import(import) => (import.names.iter().map(|it| &it.name).collect(), &[][..]),
        Stmt::ImportFrom(import) if import.level == 0 => {
            (Vec::from_iter(&import.module), &import.names[..])
        }
        _ => return Vec::new(),
    };
    let mut found = Vec::new();
    for from in modules {
        let slip = nearest(from, TYPY_MODULES).filter(|meant| *meant != from.as_str());
        if let Some(meant) = slip {
            let message = format!("there is no module {}", quote(from.as_str()));
            found.push((span_of(from), message, format!("write `{meant}`")));
        } else if Provenance::of(from) != Provenance::Foreign {
            found.extend(names.iter().filter_map(|alias| {
                let hint = lacking_in_typy(from, &alias.name)?;
                let message = format!("the module `{from}` has no {}", quote(alias.name.as_str()));
                Some((span_of(&alias.name), message, hint))
            }));
        } else if !from.starts_with('_') && !module.overview.changes_import_path() {
            let message = format!("the module {} is not installed with typy", quote(from.as_str()));
            let hint = "copy what you need into `template.py`, or import it inside `try`";
            found.push((span_of(from), message, hint.to_owned()));
        }
    }
    found
}

/// What to write instead, if `module` is typy's and is known to lack `name`.
fn lacking_in_typy(module: &str, name: &str) -> Option<String> {
    let templates = || BUILT_IN_TEMPLATES.into_iter().chain(["Template"]);
    let is_template = templates().any(|it| it == name);
    match (module, nearest(name, templates())) {
        ("typy", _) if is_template => Some("import it from `typy.templates`".to_owned()),
        ("typy", _) if name == "DocumentBuilder" => {
            Some("import it from `typy.builder`".to_owned())
        }
        ("typy", _) if name == "template" => Some("write `templates`".to_owned()),
        ("typy", _) if name.starts_with(char::is_uppercase) => {
            Some("import it from the module of typy that defines it".to_owned())
        }
        ("typy.templates", _) if is_template => None,
        ("typy.templates", Some(meant)) => Some(format!("write `{meant}`")),
        ("typy.templates", _) if name.ends_with("Template") => {
            Some("import `Template`, or a built-in such as `ReportTemplate`".to_owned())
        }
        _ => None,
    }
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
