//! How well a tree fits the keys that a format declares.

use std::hash::{Hash, Hasher};

use rustc_hash::{FxHashSet, FxHasher};

use super::language::Sense;
use crate::keys::{Table, Type};
use crate::tree::node::{Entry, Node, Value};
use crate::tree::reader::Shape;

/// The values of `root`, and its oddities as the kind of file that it fits best.
pub fn sense_of(root: &Node<'_>, shape: &Shape) -> Sense {
    // Under the wrong kind of file a whole list is one unknown key, which would hide all that is in it.
    let fits = shape.documents.iter().map(|document| {
        let entries = root.as_table().unwrap_or_default().iter();
        let unknown = entries.filter(|entry| document.top.get(entry.name()).is_none()).count();
        (unknown, misfits(root, &Type::Table(document.top)))
    });
    let best = fits.min_by_key(|(unknown, misfits)| (*unknown, misfits.len()));
    let mut hasher = FxHasher::default();
    hash(root, &mut hasher);
    let mut read = Vec::new();
    for document in shape.documents {
        read_keys(root, &[document.top], &mut read);
    }
    Sense { oddities: best.unwrap_or_default().1, read, values: hasher.finish() }
}

/// Adds the offsets of the keys in `node` that one of `tables` declares.
fn read_keys(node: &Node<'_>, tables: &[&Table], read: &mut Vec<usize>) {
    for entry in node.tables().flat_map(|table| table.as_table().unwrap_or_default()) {
        if let Some(key) = tables.iter().find_map(|table| table.get(entry.name())) {
            read.push(entry.key.span.start());
            read_keys(&entry.value, &key.value.tables(), read);
        }
    }
}

/// The offsets of the keys that are unknown or repeated, and of the values of another type.
fn misfits(node: &Node<'_>, expected: &Type) -> Vec<usize> {
    match (expected, &node.value) {
        // An empty value is judged by the format's own reader.
        (_, Value::Plain(text)) if text.is_empty() => Vec::new(),
        // Nobody means `a"`, and no list of free values is meant to take in a table.
        (_, Value::Plain(text)) if text.matches('"').count() % 2 == 1 => vec![node.span.start()],
        (Type::Any, Value::List(items)) => {
            items.iter().filter(|it| it.as_str().is_none()).map(|it| it.span.start()).collect()
        }
        (Type::Any, _) | (Type::Nullable(_), Value::Null) => Vec::new(),
        (Type::Table(table), Value::Table(entries)) => table_misfits(entries, table),
        (Type::Map(inner), Value::Table(entries)) => {
            entries.iter().flat_map(|entry| misfits(&entry.value, inner)).collect()
        }
        (Type::List(inner) | Type::FilledList(inner), Value::List(items)) => {
            items.iter().flat_map(|item| misfits(item, inner)).collect()
        }
        (Type::Usually(_, inner) | Type::Nullable(inner) | Type::Narrowed(inner, _), _) => {
            misfits(node, inner)
        }
        // What a tool merely puts up with is not what an author means.
        (Type::Either(all), _) => {
            let meant = all.iter().filter(|it| !matches!(it, Type::Any));
            meant.map(|it| misfits(node, it)).min_by_key(Vec::len).unwrap_or_default()
        }
        (
            Type::Text | Type::Scalar | Type::Pattern(_) | Type::OneOf(_),
            Value::String(_) | Value::Plain(_),
        )
        | (Type::Boolean, Value::Bool(_) | Value::Plain(_))
        | (Type::Integer(..), Value::Integer(_) | Value::Plain(_)) => Vec::new(),
        _ => vec![node.span.start()],
    }
}

fn table_misfits(entries: &[Entry<'_>], table: &Table) -> Vec<usize> {
    let mut seen = FxHashSet::default();
    let of_entry = |entry| match table.get(Entry::name(entry)).filter(|key| seen.insert(key.name)) {
        Some(key) => misfits(&entry.value, &key.value),
        None => vec![entry.key.span.start()],
    };
    entries.iter().flat_map(of_entry).collect()
}

fn hash(node: &Node<'_>, hasher: &mut FxHasher) {
    match &node.value {
        Value::List(items) => items.iter().for_each(|item| hash(item, hasher)),
        Value::Table(entries) => {
            entries.iter().flat_map(|it| [&it.key, &it.value]).for_each(|it| hash(it, hasher))
        }
        Value::String(text) | Value::Plain(text) => text.hash(hasher),
        other => format!("{other:?}").hash(hasher),
    }
    // This marks the end, so that nesting counts.
    node.as_list().is_some().hash(hasher);
}
