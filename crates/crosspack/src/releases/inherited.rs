//! Giving a release its own copy of what it takes from its template.
//!
//! A template serves every version, so it stays as it is even if a path in it names one of them.

use manifest_core::fix::string_literal;
use manifest_core::tree::{Node, Value, peek_toml};
use manifest_core::{Source, Span};

/// For `changes` to strings of `template`, the entries that a release needs in their place, such as
/// `binaries = [{ name = "tool", path = "tool-1.1.0" }]`.
///
/// They are entries of the artifact for `target`, or without one of the top table. A list replaces the
/// template's, so it is copied whole.
pub(super) fn own_entries(
    template: &Source,
    target: Option<&str>,
    changes: &[(Span, String)],
) -> Vec<String> {
    let Some(root) = peek_toml(template.text()) else { return Vec::new() };
    let table = match target {
        None => Some(&root),
        Some(_) => (root.get("artifacts").into_iter().flat_map(Node::tables))
            .find(|artifact| artifact.get("target").and_then(Node::as_str) == target),
    };
    let entries = table.and_then(Node::as_table).unwrap_or_default().iter();
    let changed = entries.filter_map(|entry| {
        let new = inline(&entry.value, template, changes);
        (new != inline(&entry.value, template, &[])).then(|| format!("{} = {new}", entry.name()))
    });
    changed.collect()
}

/// `node` as TOML on one line, with `changes` made.
fn inline(node: &Node<'_>, file: &Source, changes: &[(Span, String)]) -> String {
    let changed = changes.iter().find(|(span, _)| *span == node.span).map(|(_, new)| new.as_str());
    match &node.value {
        Value::String(text) => string_literal(changed.unwrap_or(text)),
        Value::List(items) => {
            format!(
                "[{}]",
                Vec::from_iter(items.iter().map(|it| inline(it, file, changes))).join(", ")
            )
        }
        Value::Table(entries) => {
            let entries = entries.iter().map(|entry| {
                format!("{} = {}", file.slice(entry.key.span), inline(&entry.value, file, changes))
            });
            format!("{{ {} }}", Vec::from_iter(entries).join(", "))
        }
        _ => changed.unwrap_or(file.slice(node.span)).to_owned(),
    }
}
