//! How a tree fits the keys that a format declares.

use super::node::{Entry, Node, Value};
use crate::keys::{Key, Table, Type};
use crate::words;

/// Whether `node` is no value at all. YAML has several ways to write that.
pub(super) fn is_absent(node: &Node<'_>) -> bool {
    match &node.value {
        Value::Plain(text) => matches!(&**text, "" | "~" | "null" | "Null" | "NULL"),
        other => *other == Value::Null,
    }
}

/// The form of `expected` that `node` has, if any. What lies inside `node` is not looked at.
pub(super) fn fits<'t>(node: &Node<'_>, expected: &'t Type) -> Option<&'t Type> {
    match (expected, &node.value) {
        (Type::Usually(_, inner) | Type::Narrowed(inner, _), _) => fits(node, inner),
        (Type::Nullable(_), _) if is_absent(node) => Some(&Type::Any),
        (Type::Nullable(inner), _) => fits(node, inner),
        // What a tool merely puts up with is not what an author means.
        (Type::Either(all), _) => {
            let meant = all.iter().filter(|form| !matches!(form, Type::Any));
            meant.filter_map(|form| fits(node, form)).min_by_key(|form| distance(node, form))
        }
        // An empty value is judged by the format's own reader.
        (_, Value::Plain(text)) if text.is_empty() => Some(&Type::Any),
        (Type::Boolean, Value::Plain(text)) => {
            let is = |word: &str| text == word || text.eq_ignore_ascii_case(word);
            (is("true") || is("false")).then_some(expected)
        }
        (Type::Any, _)
        | (Type::Table(_) | Type::Map(_), Value::Table(_))
        | (Type::List(_) | Type::FilledList(_), Value::List(_))
        | (
            Type::Text | Type::Scalar | Type::Pattern(_) | Type::OneOf(_),
            Value::String(_) | Value::Plain(_),
        )
        | (Type::Boolean, Value::Bool(_))
        | (Type::Integer(..), Value::Integer(_) | Value::Plain(_)) => Some(expected),
        _ => None,
    }
}

/// How far `node` is from `form`, to choose among several forms of a table: how many of its keys the
/// form lacks, and then how many it has but does not look into.
pub(super) fn distance(node: &Node<'_>, form: &Type) -> (usize, usize) {
    let (Type::Table(table), Some(entries)) = (form, node.as_table()) else { return (0, 0) };
    let (mut unknown, mut unread) = (0, 0);
    for entry in entries {
        match table.get(entry.name()) {
            None => unknown += 1,
            Some(Key { value: Type::Any, .. }) => unread += 1,
            Some(_) => {}
        }
    }
    (unknown, unread)
}

/// Whether the tool passes over the key `name`, because `entries` have a rival that it prefers.
pub(super) fn is_outranked(name: &str, entries: &[Entry<'_>], table: &Table) -> bool {
    let mut preferred = table.rivals_of(name).iter().take_while(|rival| **rival != name);
    preferred.any(|rival| has_value(rival, entries))
}

/// Whether `entries` lack the key `name` and all its rivals, and `value` would suit it.
pub(super) fn has_room(name: &str, value: &Node<'_>, entries: &[Entry<'_>], table: &Table) -> bool {
    entries.iter().all(|entry| entry.name() != name)
        && !table.rivals_of(name).iter().any(|rival| has_value(rival, entries))
        && table.get(name).is_some_and(|key| fits(value, &key.value).is_some())
}

/// The key of `table` that the unknown `entry`, one of `entries`, is plainly a slip for.
pub(super) fn key_meant_by(
    entry: &Entry<'_>,
    entries: &[Entry<'_>],
    table: &Table,
) -> Option<&'static Key> {
    let name = entry.name();
    let misspelt =
        || words::nearest(name, table.names()).filter(|meant| words::is_misspelling(name, meant));
    let meant = table.real_name_of(name).or_else(misspelt)?;
    if has_room(meant, &entry.value, entries, table) { table.get(meant) } else { None }
}

fn has_value(name: &str, entries: &[Entry<'_>]) -> bool {
    entries.iter().any(|entry| entry.name() == name && !is_absent(&entry.value))
}
