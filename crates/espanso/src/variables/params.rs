//! The type and the parameters of one variable.

use manifest_core::words::{list, nearest, quote};
use manifest_core::{Location, Report, Spanned, declare_rules};

use super::skipped::check_is_text;
use super::usage::Use;
use super::{dates, form};
use crate::Param;
use crate::keys::{Needs, PARAMS, TYPES};
use crate::read::report_unknown;
use crate::render::params::{ParamFault, faults};
use crate::render::scope::Defined;

declare_rules! {
    INVALID_PARAMS = Rule::error("espanso/invalid-params", "A variable lacks a parameter that it needs, or has a wrong one.")
        .why("The package loads, and the match then fails every time it is typed. Inside `params` an \
              unquoted `42` or `true` is not text.")
        .example(
            "package.yml",
            "matches:\n  - trigger: \":now\"\n    replace: \"{{now}}\"\n    vars: [{name: now, type: date, params: {format: \"%H:%i\"}}]",
            "matches:\n  - trigger: \":now\"\n    replace: \"{{now}}\"\n    vars: [{name: now, type: date, params: {format: \"%H:%M\"}}]",
        );
    NEWER_SHELL = Rule::note("espanso/newer-shell", "A `shell` variable needs Espanso 2.4.")
        .why("Older releases do not know `fish`, and the match fails there.")
        .example(
            "package.yml",
            "global_vars:\n  - {name: host, type: shell, params: {cmd: hostname, shell: fish}}",
            "global_vars:\n  - {name: host, type: shell, params: {cmd: hostname, shell: sh}}",
        );
    UNKNOWN_TYPE = Rule::error("espanso/unknown-variable-type", "A match refers to a variable whose type does not exist.")
        .why("The variable gets no value, so the match fails every time it is typed. Among `global_vars`, the type \
              `global` gives none either.")
        .example(
            "package.yml",
            "matches:\n  - trigger: \":now\"\n    replace: \"{{now}}\"\n    vars: [{name: now, type: time}]",
            "matches:\n  - trigger: \":now\"\n    replace: \"{{now}}\"\n    vars: [{name: now, type: date}]",
        );
}

/// Judges the parameters of a variable whose type is known.
pub(super) fn check(defined: Defined<'_>, usage: Use, report: &mut Report) {
    let (Some(kind), Some(params)) = (&defined.variable.kind, &defined.variable.params) else {
        return;
    };
    let Some((_, needs, optional)) = TYPES.into_iter().find(|(name, ..)| *name == kind.value)
    else {
        return;
    };
    let required = needs.key();
    let known = Vec::from_iter(required.into_iter().chain(optional.iter().copied()));
    report_unknown(defined.source, params, &known, &PARAMS, report);
    let is_open = |text: Spanned<&str>| defined.is_dynamic(text);
    for ParamFault { span, message, hint } in faults(defined, params, &is_open) {
        usage.fail(&INVALID_PARAMS, defined.source.at(span), message, report).hint(hint);
    }
    // A list without any text is a fault as a whole.
    if let Needs::Strings(key) = needs
        && let Some(Param::List(items)) = params.get(key).map(|list| &list.value)
        && items.iter().any(|item| matches!(item.value, Param::String(_) | Param::Invalid))
    {
        items.iter().for_each(|item| check_is_text(defined, key, item, report));
    }
    match (kind.as_str(), params.text("shell")) {
        ("date", _) => dates::check(defined, params, report),
        ("form", _) => form::check_fields(defined, report),
        ("shell", Some(shell)) if *shell == "fish" => {
            report
                .add(
                    &NEWER_SHELL,
                    defined.source.at(shell.span),
                    "Espanso before 2.4 knows no shell `fish`",
                )
                .hint("to support older releases, write the command for `sh` or `bash`");
        }
        _ => {}
    }
}

/// A type that gives no value does harm only where an evaluated `reference` names the variable.
pub(super) fn check_type(
    defined: Defined<'_>,
    is_global: bool,
    reference: Option<&Location>,
    report: &mut Report,
) {
    let Some(kind) = &defined.variable.kind else { return };
    let names = TYPES.map(|(name, ..)| name);
    let (message, hint) = if is_global && kind.value == "global" {
        let name = quote(&*defined.variable.name);
        (
            format!(
                "the type `global` gives {name} no value, since it works only in a match's `vars`"
            ),
            "write `type: echo`, and the text as `echo` under `params`".to_owned(),
        )
    } else if names.contains(&kind.as_str()) {
        return;
    } else {
        let hint = nearest(kind, names).map_or_else(
            || format!("write {}", list(names, "or")),
            |meant| format!("did you mean `{meant}`?"),
        );
        (format!("there is no variable type {}", quote(&**kind)), hint)
    };
    let usage = if reference.is_some() { Use::Evaluated } else { Use::Dormant };
    let found = usage.fail(&UNKNOWN_TYPE, defined.source.at(kind.span), message, report).hint(hint);
    if let Some(reference) = reference {
        found.label(reference.clone(), "used here");
    }
}
