//! The parameters that make a variable fail.

use manifest_core::words::{list, quote};
use manifest_core::{Span, Spanned};

use super::date;
use super::scope::Defined;
use crate::keys::{Needs, SHELLS, TYPES};
use crate::yaml::scalar;
use crate::{Param, Params};

/// A parameter that is missing or wrong.
pub(crate) struct ParamFault {
    pub(crate) span: Span,
    pub(crate) message: String,
    pub(crate) hint: String,
}

/// Says whether the text of a parameter is not known, and so cannot be judged.
pub(crate) type IsOpen<'o> = &'o dyn Fn(Spanned<&str>) -> bool;

/// The faults of `params`, which are those of `defined`, as written or with references filled in.
pub(crate) fn faults(
    defined: Defined<'_>,
    params: &Params,
    is_open: IsOpen<'_>,
) -> Vec<ParamFault> {
    let mut check = ParamCheck { defined, faults: Vec::new() };
    let Some((kind, needs, _)) = TYPES.into_iter().find(|(kind, ..)| defined.variable.is(kind))
    else {
        return Vec::new();
    };
    if let Some(key) = needs.key() {
        check.required(params, key, needs);
    }
    let fixed = |key| params.text(key).filter(|text| !is_open(*text));
    match (kind, fixed("format"), fixed("shell")) {
        ("date", Some(format), _) => check.date_format(format),
        ("shell", _, Some(shell)) if !SHELLS.contains(&shell) => {
            let message = format!("Espanso knows no shell {}", quote(*shell));
            check.fail(shell.span, message, format!("write {}", list(SHELLS, "or")));
        }
        _ => {}
    }
    check.faults
}

struct ParamCheck<'p> {
    defined: Defined<'p>,
    faults: Vec<ParamFault>,
}

impl ParamCheck<'_> {
    fn fail(&mut self, span: Span, message: String, hint: impl Into<String>) {
        self.faults.push(ParamFault { span, message, hint: hint.into() });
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
                    return;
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

    fn date_format(&mut self, format: Spanned<&str>) {
        if let Some((offset, written)) = date::first_invalid_specifier(&format) {
            let span = scalar::locate(self.defined.source, format.span, offset, written);
            let message = format!(
                "{} in the date format {} is not a specifier",
                quote(written),
                quote(*format)
            );
            let hint =
                "use strftime's specifiers, such as `%Y-%m-%d %H:%M`, and `%%` for a percent sign";
            self.fail(span, message, hint);
        }
    }
}
