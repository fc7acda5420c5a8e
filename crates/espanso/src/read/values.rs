//! Text, switches and lists, as Espanso reads them.

use manifest_core::tree::{self, Field, Fields, Reader, Value};
use manifest_core::words::{nearest, quote};
use manifest_core::{Fix, Repeats, Source, Spanned};

use super::shape::{MISSING_KEY, WRONG_TYPE};
use crate::yaml::{UNPORTABLE_YAML, scalar};

/// The field `key`, unless it is absent or has no value.
#[inline]
pub(super) fn present<'n>(fields: &mut Fields<'_, '_, 'n>, key: &'static str) -> Option<Field<'n>> {
    fields.get(key).filter(|field| !scalar::is_null(field.node))
}

/// Reads `key` if it has a value.
pub(crate) fn optional<'n, T>(
    fields: &mut Fields<'_, '_, 'n>,
    key: &'static str,
    read: impl FnOnce(Field<'n>, &mut Reader<'_>) -> Option<T>,
) -> Option<T> {
    read(present(fields, key)?, fields.reader())
}

/// Reads the optional list `key`, and sets `has_gaps` if any of it was lost to a fault.
pub(super) fn complete_list<'n, T>(
    fields: &mut Fields<'_, '_, 'n>,
    key: &'static str,
    has_gaps: &mut bool,
    read: impl FnMut(Field<'n>, &mut Reader<'_>) -> Option<T>,
) -> Vec<T> {
    let Some(field) = present(fields, key) else { return Vec::new() };
    let items = items(field, fields.reader(), read);
    *has_gaps |= field.node.as_list().is_none_or(|written| written.len() != items.len());
    items
}

/// The items of a list that `read` can make sense of.
pub(super) fn items<'n, T>(
    field: Field<'n>,
    reader: &mut Reader<'_>,
    mut read: impl FnMut(Field<'n>, &mut Reader<'_>) -> Option<T>,
) -> Vec<T> {
    let mut repeats = Repeats::from_now(reader.report());
    let read_item = |item: Field<'n>, reader: &mut Reader<'_>| {
        let value = read(item, reader);
        repeats.thin(reader.report());
        value
    };
    tree::list_of(read_item)(field, reader).unwrap_or_default()
}

pub(crate) fn string(field: Field<'_>, reader: &mut Reader<'_>) -> Option<Spanned<String>> {
    if let Some(text) = field.node.as_str() {
        return Some(field.span().with(text.to_owned()));
    }
    let source = reader.source();
    let found = reader.wrong_type(field, "text");
    if is_unquoted_template(source.slice(field.span())) {
        found
            .hint("put it in quotes; without them, YAML reads the brackets")
            .safe_fix("Put the text in quotes", scalar::add_quotes(source, field.span()));
    } else {
        found.hint("write one value, in quotes");
    }
    None
}

/// Whether `written` is `{{name}}` or `[[name]]`, which YAML reads as nested collections.
pub(super) fn is_unquoted_template(written: &str) -> bool {
    let inside = |open, close| written.strip_prefix(open)?.strip_suffix(close);
    let inside: Option<&str> = inside("{{", "}}").or_else(|| inside("[[", "]]"));
    inside.is_some_and(|name| name.trim().chars().all(|c| c.is_alphanumeric() || "_.".contains(c)))
}

/// Reads text that must be there and have a value.
pub(super) fn required_string(
    field: Field<'_>,
    reader: &mut Reader<'_>,
) -> Option<Spanned<String>> {
    if !scalar::is_null(field.node) {
        return string(field, reader);
    }
    let hint = empty_value_hint(field, reader.source());
    reader
        .add(&MISSING_KEY, field.key_span(), format!("{} has no value", field.subject()))
        .hint(hint);
    None
}

/// Says why a value that looks present is empty to YAML.
pub(super) fn empty_value_hint(field: Field<'_>, source: &Source) -> &'static str {
    let key = field.key_span();
    let rest = source.slice((key.end()..source.line_at(key.end()).end()).into());
    match rest.trim_start_matches([':', ' ', '\t']).chars().next() {
        Some('#') => "put the value in quotes; without them `#` starts a comment",
        Some('&' | '!') => {
            "put the value in quotes; without them `&` and `!` start an anchor and a tag"
        }
        Some('~' | 'n' | 'N') => {
            "put the value in quotes; without them `~` and `null` mean no value"
        }
        _ => "write a value after the colon",
    }
}

pub(crate) fn boolean(field: Field<'_>, reader: &mut Reader<'_>) -> Option<bool> {
    match scalar::plain(field.node) {
        Some("true") => Some(true),
        Some("false") => Some(false),
        _ => report_odd_boolean(field, reader),
    }
}

/// Reports a switch that is not plainly `true` or `false`, and gives what Espanso 2.4 makes of it.
fn report_odd_boolean(field: Field<'_>, reader: &mut Reader<'_>) -> Option<bool> {
    let text = field.node.as_str();
    let meant = text.and_then(scalar::boolean);
    let fix = meant.map(|meant| Fix::replace(field.span(), meant.to_string()));
    let is_short = field.span().range().len() <= "\"false\"".len();
    let fix = if is_short { fix } else { None };
    let title = if meant == Some(true) { "Write `true`" } else { "Write `false`" };
    match (text, meant, &field.node.value) {
        (Some(text), Some(meant), Value::Plain(_)) => {
            let message = format!("Espanso before 2.4 cannot read {} as a boolean", quote(text));
            reader
                .add(&UNPORTABLE_YAML, field.span(), message)
                .hint(format!("write `{meant}`"))
                .safe_fix(title, fix);
        }
        _ => {
            let shown = text
                .map_or("a collection".to_owned(), |_| quote(reader.source().slice(field.span())));
            let message = format!("{} must be `true` or `false`, not {shown}", field.subject());
            let found = reader
                .add(&WRONG_TYPE, field.span(), message)
                .hint("write `true` or `false`, without quotes")
                .safe_fix(title, fix);
            let guessed = match text.unwrap_or_default().to_lowercase().as_str() {
                "yes" | "on" | "1" => Some("true"),
                "no" | "off" | "0" => Some("false"),
                other if meant.is_none() => nearest(other, ["true", "false"]),
                _ => None,
            };
            if is_short && let Some(word) = guessed {
                found.unsafe_fix(format!("Write `{word}`"), Fix::replace(field.span(), word));
            }
            return None;
        }
    }
    meant
}
