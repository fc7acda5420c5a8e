//! Readers for the basic types. A format's own readers have the same signature and build on these.

use super::{Entry, Field, Reader, Syntax, Value};
use crate::fix::string_literal;
use crate::words::quote;
use crate::{Rule, Spanned};

/// Reads a string, and borrows it.
pub fn text<'n>(field: Field<'n>, reader: &mut Reader<'_>) -> Option<Spanned<&'n str>> {
    if let Some(text) = field.node.as_str() {
        return Some(field.span().with(text));
    }
    let hint = match field.node.value {
        Value::Null | Value::List(_) | Value::Table(_) => "write one value, in quotes".to_owned(),
        _ => format!(
            "put it in quotes: {}",
            quote(string_literal(reader.source().slice(field.span())))
        ),
    };
    reader.wrong_type(field, reader.shape.syntax.a_string()).hint(hint);
    None
}

/// Reads a string, and copies it.
pub fn string(field: Field<'_>, reader: &mut Reader<'_>) -> Option<Spanned<String>> {
    Some(text(field, reader)?.map(str::to_owned))
}

/// Reads a boolean.
pub fn boolean(field: Field<'_>, reader: &mut Reader<'_>) -> Option<Spanned<bool>> {
    if let Value::Bool(value) = field.node.value {
        return Some(field.span().with(value));
    }
    reader.wrong_type(field, "a boolean").hint("write `true` or `false`, without quotes");
    None
}

/// Reads an integer.
pub fn integer(field: Field<'_>, reader: &mut Reader<'_>) -> Option<Spanned<i64>> {
    if let Value::Integer(value) = field.node.value {
        return Some(field.span().with(value));
    }
    reader.wrong_type(field, "an integer").hint("write a whole number, without quotes");
    None
}

/// Reads a list with `read` for each item. Bad items are reported, and the good ones kept.
pub fn list_of<'n, T>(
    mut read: impl FnMut(Field<'n>, &mut Reader<'_>) -> Option<T>,
) -> impl FnOnce(Field<'n>, &mut Reader<'_>) -> Option<Vec<T>> {
    move |field, reader| {
        if let Some(items) = field.node.as_list() {
            // A huge list may give no value at all, and a value can be far larger than its item.
            let mut values = Vec::with_capacity(items.len().min(1 << 18));
            values.extend(items.iter().filter_map(|item| read(field.item(item), reader)));
            return Some(values);
        }
        let (syntax, written) = (reader.shape.syntax, reader.source().slice(field.span()));
        let hint = match &field.node.value {
            Value::Table(_) if syntax == Syntax::Toml && written.starts_with('[') => {
                format!(
                    "write the header with two pairs of brackets: {}",
                    quote(format!("[{written}]"))
                )
            }
            Value::Table(_) if syntax == Syntax::Yaml && !written.starts_with('{') => {
                "start each item with `- `".to_owned()
            }
            Value::Table(_) if syntax == Syntax::Toml && !written.starts_with('{') => {
                format!(
                    "start each item with a header such as {}",
                    quote(format!("[[{}]]", field.name))
                )
            }
            Value::Table(entries)
                if syntax == Syntax::Yaml
                    && entries.iter().all(|entry| entry.value.as_str() == Some("")) =>
            {
                "write square brackets in place of the braces".to_owned()
            }
            Value::Null => "write `[]` for none".to_owned(),
            _ => format!("put it in brackets: {}", quote(format!("[{written}]"))),
        };
        reader.wrong_type(field, syntax.a_list()).hint(hint);
        None
    }
}

/// Like [`list_of`], and reports an empty list under `rule`.
pub fn non_empty_list_of<'n, T>(
    rule: &'static Rule,
    read: impl FnMut(Field<'n>, &mut Reader<'_>) -> Option<T>,
) -> impl FnOnce(Field<'n>, &mut Reader<'_>) -> Option<Vec<T>> {
    move |field, reader| {
        if field.node.as_list().is_some_and(<[_]>::is_empty) {
            let message = format!("{} is empty", field.subject());
            reader.add(rule, field.span(), message).hint("list at least one item");
            return None;
        }
        list_of(read)(field, reader)
    }
}

/// Reads a table whose keys are the user's own, with `read` for each entry.
pub fn table_of<'n, T>(
    mut read: impl FnMut(Field<'n>, &mut Reader<'_>) -> Option<T>,
) -> impl FnOnce(Field<'n>, &mut Reader<'_>) -> Option<Vec<T>> {
    move |field, reader| {
        let Some(entries) = field.node.as_table() else {
            let expected = reader.shape.syntax.a_table();
            reader.wrong_type(field, expected).hint("write each name as a key, with its value");
            return None;
        };
        Some(entries.iter().map(Entry::field).filter_map(|entry| read(entry, reader)).collect())
    }
}
