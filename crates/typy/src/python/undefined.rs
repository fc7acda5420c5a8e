//! Names that loading the file needs, and does not have.

use std::collections::HashSet;

use manifest_core::words::{nearest, quote};
use manifest_core::{Report, Severity, Source, Span, declare_rules};

use super::behaviour::{Behaviour, NEEDS_A_RUN};
use super::common::span_of;
use super::module::{Module, Reach};
use super::origin::{is_built_in, usual_import};
use super::value::Value;
use crate::file_names::PYTHON_FILE;

declare_rules! {
    UNDEFINED_NAME = Rule::error("typy/undefined-name", "`template.py` uses a name that it never imports or defines.")
        .why("Loading the file fails. `typy package export` writes `Path` without importing it, \
              and `Template` is in `typy.templates`, not in `typy`. It is only a warning in code \
              that may not run, and for a name that is defined too late.")
        .example(PYTHON_FILE, "from typy import Template", "from typy.templates import Template");
}

/// Looking for a near miss reads every name, and after a few the author has the idea.
const NEAR_MISSES: usize = 100;

/// Reports each name once, at its first use that surely runs.
pub(super) fn check(
    module: &Module<'_>,
    behaviour: &Behaviour<'_, '_>,
    source: &Source,
    report: &mut Report,
) {
    for used in module.library_uses.iter().filter(|it| it.expr.is_attribute_expr()) {
        let is_template = matches!(&used.subject, Value::Imported(name) if name == "typy.Template");
        if is_template && used.reach == Reach::Always {
            let message = "the module `typy` has no `Template`";
            report_template(message, span_of(used.expr), source, report);
        }
    }
    let overview = module.overview;
    let mut unbound = Vec::from_iter(&module.unbound);
    unbound.sort_by_key(|(name, reach)| (*reach, name.span));
    let mut seen = HashSet::new();
    for (name, reach) in unbound {
        let is_late = overview.top_level.contains(name.value);
        if is_built_in(name)
            || overview.loosely_bound.contains(name.value)
            || is_late && *reach != Reach::Always
            || !seen.insert(name.value)
        {
            continue;
        }
        if behaviour.binds_unseen_names || overview.bound.contains("*") {
            return report.skip(NEEDS_A_RUN, 1);
        }
        let (fault, hint) = match (is_late, usual_import(name)) {
            (true, _) => (
                "is not defined when this line runs",
                "define or import it above, outside any `if`".to_owned(),
            ),
            (_, Some(import)) => ("is never imported", format!("add `{import}`")),
            _ => ("is never imported or defined", advice(name, module, seen.len())),
        };
        let is_sure = *reach == Reach::Always && !is_late;
        report
            .add(&UNDEFINED_NAME, source.at(name.span), format!("{} {fault}", quote(name.value)))
            .severity(if is_sure { Severity::Error } else { Severity::Warning })
            .hint(hint);
    }
}

fn advice(name: &str, module: &Module<'_>, reported: usize) -> String {
    let common = ["True", "False", "None", "str", "int", "float", "bool", "list", "dict"];
    let known = module.names.keys().copied().chain(common);
    let meant = match name {
        "null" => Some("None"),
        "string" | "String" => Some("str"),
        _ if reported <= NEAR_MISSES => nearest(name, known),
        _ => None,
    };
    match meant {
        Some(meant) => format!("write {}, or import the name", quote(meant)),
        None => "import or define it; if it is meant as text, put it in quotes".to_owned(),
    }
}

/// Reports a way to `Template` that does not exist.
pub(super) fn report_template(message: &str, span: Span, source: &Source, report: &mut Report) {
    report
        .add(&UNDEFINED_NAME, source.at(span), message)
        .hint("write `from typy.templates import Template`");
}
