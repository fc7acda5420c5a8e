//! Keys that the client does not know, and what the author meant by each.

use manifest_core::tree::{Field, Fields, Reader, Stray};
use manifest_core::words::quote;
use manifest_core::{Rule, declare_rules};

use super::values::Read;
use crate::keys;

declare_rules! {
    UNKNOWN_KEY = Rule::warning("crosspack/unknown-key", "A key is not one that the client knows here.")
        .why("The client drops it in silence, so whatever it was meant to do does not happen.")
        .example("demo.toml", r#"licence = "MIT""#, r#"license = "MIT""#);
}

/// Reports the keys of `table` that the client would drop.
pub(super) fn warn(strays: &[Stray<'_>], table: Field<'_>, reader: &mut Reader<'_>) {
    for stray in strays {
        let message = format!("unknown key {}, which the client ignores", quote(stray.field.name));
        stray.report(&UNKNOWN_KEY, message, advice(table.name, stray.field.name), reader);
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
        let message = format!("unknown key {} in {}", quote(stray.field.name), quote(table.name));
        stray.report(rule, message, advice(table.name, stray.field.name), reader);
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
            if keys::ARTIFACT.has(key) =>
        {
            "this is a key of an artifact: move it directly below its `[[artifacts]]`"
        }
        ("gui_apps", "name" | "description") => return None,
        (_, key) if keys::RELEASE.has(key) && key != "artifacts" => {
            "this is a top-level key: move it above the first table header"
        }
        _ => return None,
    })
}
