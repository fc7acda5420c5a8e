//! Values that Espanso passes over because they are not text.

use manifest_core::words::quote;
use manifest_core::{Report, Spanned, declare_rules};

use crate::Param;
use crate::render::scope::Defined;
use crate::yaml::scalar;

declare_rules! {
    SKIPPED_VALUE = Rule::warning("espanso/skipped-value", "Espanso skips a value because it is not text.")
        .why("In `choices`, `args`, and a form field's `values` and `default`, an unquoted number or \
              boolean is left out in silence.")
        .example(
            "package.yml",
            "global_vars:\n  - {name: toss, type: random, params: {choices: [heads, 2]}}",
            "global_vars:\n  - {name: toss, type: random, params: {choices: [heads, \"2\"]}}",
        );
}

/// Warns about a value that Espanso leaves out because it is not text.
pub(super) fn check_is_text(
    defined: Defined<'_>,
    key: &str,
    value: &Spanned<Param>,
    report: &mut Report,
) {
    if matches!(value.value, Param::String(_) | Param::Invalid) {
        return;
    }
    let is_scalar = matches!(value.value, Param::Bool(_) | Param::Number(_));
    let (source, what) = (defined.source, value.describe());
    let message = format!(
        "Espanso skips {} in `{key}`, because it is {what}",
        quote(source.slice(value.span))
    );
    let fix = if is_scalar { scalar::add_quotes(source, value.span) } else { None };
    let hint = match &value.value {
        Param::Mapping(item) if item.get("label").or(item.get("id")).is_some() => {
            "write plain text here; only a variable of type `choice` takes items with `label` and `id`"
        }
        Param::Null => "write a value, or remove the item",
        _ => "put it in quotes",
    };
    report
        .add(&SKIPPED_VALUE, source.at(value.span), message)
        .hint(hint)
        .unsafe_fix("Put the text in quotes", fix);
}
