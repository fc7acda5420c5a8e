//! The parameters that each type of variable needs.

use manifest_core::words::{list, nearest, quote};
use manifest_core::{Location, Report, Span, Spanned, declare_rules};

use super::scope::Defined;
use super::skipped::check_is_text;
use super::usage::Use;
use super::{date, form};
use crate::keys::{Needs, PARAMS, SHELLS, TYPES};
use crate::read::report_unknown;
use crate::yaml::scalar;
use crate::{Param, Params};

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
        .why("The variable gets no value, so the match fails every time it is typed.")
        .example(
            "package.yml",
            "matches:\n  - trigger: \":now\"\n    replace: \"{{now}}\"\n    vars: [{name: now, type: time}]",
            "matches:\n  - trigger: \":now\"\n    replace: \"{{now}}\"\n    vars: [{name: now, type: date}]",
        );
}

struct ParamCheck<'j, 'p> {
    defined: Defined<'p>,
    usage: Use,
    report: &'j mut Report,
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
    let mut check = ParamCheck { defined, usage, report };
    if let Some(key) = required {
        check.required(params, key, needs);
    }
    match kind.as_str() {
        "date" => check.date_format(),
        "shell" => check.shell(),
        "form" => form::check_fields(defined, report),
        _ => {}
    }
}

/// An unknown type does harm only where an evaluated `reference` names the variable.
pub(super) fn check_type(defined: Defined<'_>, reference: Option<&Location>, report: &mut Report) {
    let is_unknown = |kind: &&Spanned<String>| TYPES.iter().all(|(name, ..)| *name != kind.value);
    let Some(kind) = defined.variable.kind.as_ref().filter(is_unknown) else { return };
    let usage = if reference.is_some() { Use::Evaluated } else { Use::Dormant };
    let names = TYPES.map(|(name, ..)| name);
    let hint = nearest(kind, names).map_or_else(
        || format!("write {}", list(names, "or")),
        |meant| format!("did you mean `{meant}`?"),
    );
    let message = format!("there is no variable type {}", quote(&**kind));
    let found = usage.fail(&UNKNOWN_TYPE, defined.source.at(kind.span), message, report).hint(hint);
    if let Some(reference) = reference {
        found.label(reference.clone(), "used here");
    }
}

impl ParamCheck<'_, '_> {
    fn fail(&mut self, span: Span, message: String, hint: impl Into<String>) {
        self.usage
            .fail(&INVALID_PARAMS, self.defined.source.at(span), message, self.report)
            .hint(hint);
    }

    /// A value's type, with the value itself if it is a scalar.
    fn describe(&self, value: &Spanned<Param>) -> String {
        match &value.value {
            Param::String(text) => format!("the text {}", quote(text)),
            Param::Number(text) => format!("the number {}", quote(text)),
            Param::Bool(_) => {
                format!("the boolean {}", quote(self.defined.source.slice(value.span)))
            }
            other => other.describe().to_owned(),
        }
    }

    fn required(&mut self, params: &Params, key: &str, needs: Needs) {
        let variable = self.defined.variable;
        let Some(value) = params.get(key).filter(|value| !matches!(value.value, Param::Null))
        else {
            let message =
                format!("the variable {} lacks the parameter `{key}`", quote(&*variable.name));
            return self.fail(
                variable.span(),
                message,
                format!("give `{key}` a value under `params`"),
            );
        };
        let (expected, hint) = match (needs, &value.value) {
            (_, Param::Invalid) | (Needs::Text(_) | Needs::Options(_), Param::String(_)) => return,
            (Needs::Options(_), Param::List(items)) => {
                return items.iter().for_each(|item| self.option(item));
            }
            (Needs::Strings(_), Param::List(items)) => {
                if items.iter().any(|item| matches!(item.value, Param::String(_) | Param::Invalid))
                {
                    return items
                        .iter()
                        .for_each(|item| check_is_text(self.defined, key, item, self.report));
                }
                return self.fail(
                    value.span,
                    format!("`{key}` has no item that is text"),
                    "list at least one, and put numbers in quotes",
                );
            }
            (Needs::Strings(_), _) => ("a list", "write a list such as `[first, second]`"),
            (Needs::Options(_), _) => ("text or a list", "write a list such as `[first, second]`"),
            (_, Param::Number(_) | Param::Bool(_)) => ("text", "put it in quotes"),
            _ => ("text", "write one value, in quotes"),
        };
        self.fail(
            value.span,
            format!("`{key}` must be {expected}, not {}", self.describe(value)),
            hint,
        );
    }

    fn option(&mut self, item: &Spanned<Param>) {
        let is_text =
            |value: &Spanned<Param>| matches!(value.value, Param::String(_) | Param::Invalid);
        match &item.value {
            Param::Mapping(option) => {
                if let Some(key) =
                    ["id", "label"].into_iter().find(|key| !option.get(key).is_some_and(is_text))
                {
                    let span = option.get(key).map_or(item.span, |value| value.span);
                    self.fail(
                        span,
                        format!("this item of `values` needs `{key}` as text"),
                        "give it both `id` and `label`, and put numbers in quotes",
                    );
                }
            }
            _ if is_text(item) => {}
            _ => self.fail(
                item.span,
                format!("an item of `values` must be text, not {}", self.describe(item)),
                "put it in quotes",
            ),
        }
    }

    fn fixed_text(&self, key: &str) -> Option<Spanned<String>> {
        let text =
            self.defined.variable.text(key).filter(|text| !self.defined.is_dynamic(*text))?;
        Some(text.map(str::to_owned))
    }

    fn date_format(&mut self) {
        let Some(format) = self.fixed_text("format") else { return };
        if let Some((offset, written)) = date::first_invalid_specifier(&format) {
            let span = scalar::locate(self.defined.source, format.span, offset, written);
            let message = format!(
                "{} in the date format {} is not a specifier",
                quote(written),
                quote(&*format)
            );
            self.fail(
                span,
                message,
                "use strftime's specifiers, such as `%Y-%m-%d %H:%M`, and `%%` for a percent sign",
            );
        }
    }

    fn shell(&mut self) {
        let Some(shell) = self.fixed_text("shell") else { return };
        if !SHELLS.contains(&shell.as_str()) {
            let message = format!("Espanso knows no shell {}", quote(&*shell));
            self.fail(shell.span, message, format!("write {}", list(SHELLS, "or")));
        } else if shell.value == "fish" {
            let place = self.defined.source.at(shell.span);
            self.report
                .add(&NEWER_SHELL, place, "Espanso before 2.4 knows no shell `fish`")
                .hint("to support older releases, write the command for `sh` or `bash`");
        }
    }
}
