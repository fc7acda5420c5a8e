//! Keys that the client does not know, and what the author meant by each.

use manifest_core::tree::{Field, Fields, Node, Reader, Stray, Value};
use manifest_core::words::quote;
use manifest_core::{Diagnostic, Fix, Rule, Source, declare_rules};

use super::values::Read;

declare_rules! {
    UNKNOWN_KEY = Rule::warning("crosspack/unknown-key", "A key is not one that the client knows here.")
        .why("The client drops it in silence, so whatever it was meant to do does not happen.")
        .example("demo.toml", r#"licence = "MIT""#, r#"license = "MIT""#);
}

const TOP_LEVEL_KEYS: [&str; 13] = [
    "name",
    "version",
    "description",
    "license",
    "homepage",
    "provides",
    "dependencies",
    "conflicts",
    "replaces",
    "source_build",
    "services",
    "integrations",
    "shell_init",
];

const ARTIFACT_KEYS: [&str; 10] = [
    "target",
    "url",
    "sha256",
    "size",
    "archive",
    "strip_components",
    "artifact_root",
    "binaries",
    "completions",
    "gui_apps",
];

/// Reports the keys of `table` that the client would drop.
pub(super) fn warn(strays: &[Stray<'_>], table: Field<'_>, reader: &mut Reader<'_>) {
    for stray in strays {
        let fix = rename(stray, table, reader.source());
        add(&UNKNOWN_KEY, stray, table, ", which the client ignores", reader).fix(fix);
    }
}

/// Reports the keys of a `table` in which the client allows no unknown one.
pub(super) fn refuse(
    rule: &'static Rule,
    strays: &[Stray<'_>],
    table: Field<'_>,
    reader: &mut Reader<'_>,
) {
    for stray in strays {
        add(rule, stray, table, &format!(" in {}", quote(table.name)), reader);
    }
}

/// Reads a key that has two names, and reports under `rule` if both are written.
pub(super) fn aliased<T>(
    fields: &mut Fields<'_, '_, '_>,
    [key, alias]: [&'static str; 2],
    rule: &'static Rule,
    read: impl Read<T>,
) -> Option<T> {
    let (own, other) = (fields.get(key), fields.get(alias));
    if let Some((own, other)) = own.zip(other) {
        (fields.reader().add(
            rule,
            other.key_span(),
            format!("`{alias}` is another name for `{key}`"),
        ))
        .label_here(own.key_span(), "already given here")
        .hint("keep one of the two");
    }
    read(own.or(other)?, fields.reader())
}

fn add<'r>(
    rule: &'static Rule,
    stray: &Stray<'_>,
    table: Field<'_>,
    remark: &str,
    reader: &'r mut Reader<'_>,
) -> &'r mut Diagnostic {
    let hint = match (advice(table.name, stray.field.name), stray.meant) {
        (Some(advice), _) => advice.to_owned(),
        (None, Some(meant)) => format!("did you mean `{meant}`?"),
        (None, None) => "remove it, or make it a comment".to_owned(),
    };
    let message = format!("unknown key {}{remark}", quote(stray.field.name));
    reader.add(rule, stray.field.key_span(), message).hint(hint)
}

/// What to say about a key that is real, but not in this place or this dialect.
fn advice(table: &str, key: &str) -> Option<&'static str> {
    Some(match (table, key) {
        ("", "version") => "remove it: each release has its own version",
        ("", "integrations" | "shell_init") | ("artifacts", "asset") => {
            "only the split layout, with `packages/` and `releases/`, has this key"
        }
        ("", "binaries" | "completions" | "gui_apps") => {
            "this belongs to an artifact: start its header with `artifacts.`"
        }
        ("", "url") | ("artifacts", "name") => return None,
        ("" | "binaries" | "completions" | "gui_apps" | "file_associations" | "protocols", key)
            if ARTIFACT_KEYS.contains(&key) =>
        {
            "this is a key of an artifact: move it directly below its `[[artifacts]]`"
        }
        ("gui_apps", "name" | "description") => return None,
        (_, key) if TOP_LEVEL_KEYS.contains(&key) => {
            "this is a top-level key: move it above the first table header"
        }
        _ => return None,
    })
}

/// The fix for a clear slip of the fingers.
fn rename(stray: &Stray<'_>, table: Field<'_>, file: &Source) -> Option<Fix> {
    let (written, meant) = (stray.field.name, stray.meant?);
    let distance = strsim::osa_distance(&written.to_lowercase().replace('-', "_"), meant);
    let is_clear = distance <= if meant.len() < 6 { 0 } else { meant.len() / 6 };
    let is_safe = advice(table.name, written).is_none()
        && table.node.get(meant).is_none()
        && is_named_once(stray.field.node, file);
    (is_clear && is_safe).then(|| Fix::replace(stray.field.key_span(), meant))
}

/// Whether no further header or dotted key repeats the key of `node`.
fn is_named_once(node: &Node<'_>, file: &Source) -> bool {
    let is_inline =
        |node: &Node<'_>| node.tables().all(|table| file.slice(table.span).starts_with('{'));
    match &node.value {
        _ if is_inline(node) => true,
        Value::List(items) => matches!(&items[..], [only] if is_named_once(only, file)),
        Value::Table(entries) => {
            file.slice(node.span).starts_with('[')
                && entries.iter().all(|entry| is_inline(&entry.value))
        }
        _ => true,
    }
}
