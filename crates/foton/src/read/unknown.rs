//! Keys that foton refuses, and what the author meant by each.

use manifest_core::tree::{Fields, Node, Reader, Stray};
use manifest_core::words::{list, quote};
use manifest_core::{Fix, declare_rules};

use crate::{Dialect, keys};

declare_rules! {
    UNKNOWN_KEY = Rule::error("foton/unknown-key", "A key is not one that foton knows here.")
        .why("foton refuses unknown keys at every level, the other dialect's keys among them.")
        .example("manifest.toml", r#"licence = "OFL-1.1""#, r#"license = "OFL-1.1""#);
}

/// The table that a key was found in.
#[derive(Clone, Copy)]
enum TableKind {
    Top(Dialect),
    Source(Dialect),
    /// A source that also holds the keys of its `contents`.
    HeadlessSource(Dialect),
    Contents,
    Rule,
}

/// The unknown keys of one table.
#[must_use]
pub(super) struct Unknown<'n> {
    table: TableKind,
    strays: Vec<Stray<'n>>,
    /// Top-level keys that stand in a source instead.
    below: Vec<&'static str>,
}

pub(super) fn finish_top_level<'n>(
    mut fields: Fields<'_, '_, 'n>,
    root: &Node<'_>,
    dialect: Dialect,
) -> Unknown<'n> {
    fields.synonyms(&[("title", "display-name"), ("url", "homepage"), ("repo", "repository")]);
    let sources = root.get("sources").into_iter().flat_map(Node::tables);
    let tables: Vec<_> =
        sources.flat_map(|source| [Some(source), source.get("contents")]).collect();
    let is_below = |key: &&str| tables.iter().flatten().any(|table| table.get(key).is_some());
    let below: Vec<_> =
        keys::TOP.names().filter(|key| keys::is_metadata(key)).filter(is_below).collect();
    below.iter().for_each(|key| fields.excuse(key));
    Unknown { table: TableKind::Top(dialect), strays: fields.finish_strictly(), below }
}

pub(super) fn finish_source<'n>(
    mut fields: Fields<'_, '_, 'n>,
    source: &Node<'_>,
    dialect: Dialect,
) -> Unknown<'n> {
    fields.synonyms(&[("sha256", "hash"), ("checksum", "hash"), ("digest", "hash")]);
    let contents = source.get("contents");
    for key in
        ["url", "hash"].into_iter().filter(|key| contents.is_some_and(|c| c.get(key).is_some()))
    {
        fields.excuse(key);
    }
    let table = if has_lost_header(source) { TableKind::HeadlessSource } else { TableKind::Source };
    Unknown { table: table(dialect), strays: fields.finish_strictly(), below: Vec::new() }
}

pub(super) fn finish_contents<'n>(mut fields: Fields<'_, '_, 'n>) -> Unknown<'n> {
    fields.synonyms(&[
        ("include", "fonts"),
        ("files", "fonts"),
        ("exclude", "ignore"),
        ("kind", "type"),
    ]);
    Unknown { table: TableKind::Contents, strays: fields.finish_strictly(), below: Vec::new() }
}

pub(super) fn finish_rule<'n>(mut fields: Fields<'_, '_, 'n>) -> Unknown<'n> {
    fields.synonyms(&[("pattern", "glob"), ("name", "file-name"), ("rename", "file-name")]);
    Unknown { table: TableKind::Rule, strays: fields.finish_strictly(), below: Vec::new() }
}

impl Unknown<'_> {
    pub(super) fn is_empty(&self) -> bool {
        self.strays.is_empty()
    }

    /// The known keys that the author tried to write.
    pub(super) fn meant(&self) -> Vec<&'static str> {
        self.strays
            .iter()
            .filter_map(|stray| stray.meant)
            .chain(self.below.iter().copied())
            .collect()
    }

    pub(super) fn report(&self, reader: &mut Reader<'_>) {
        let (table, is_headless) = match self.table {
            TableKind::HeadlessSource(dialect) => (TableKind::Source(dialect), true),
            table => (table, false),
        };
        let (headless, others): (Vec<_>, Vec<_>) = self
            .strays
            .iter()
            .partition(|stray| is_headless && keys::CONTENTS.has(stray.field.name));
        report_lost_header(&headless, reader);
        for stray in others {
            let Stray { field, meant, .. } = stray;
            let message = format!("unknown key {}", quote(field.name));
            let found = stray.report(&UNKNOWN_KEY, message, advice(table, field.name), reader);
            // `file_name` for `file-name` is no guess.
            if let Some(key) = meant.filter(|meant| *meant == field.name.replace('_', "-")) {
                let fix = Fix::replace(field.key_span(), key);
                found.fix(None).safe_fix(format!("Rename the key to `{key}`"), fix);
            }
        }
    }
}

/// One forgotten line is one error, however many keys it leaves in the wrong table.
fn report_lost_header(strays: &[Stray<'_>], reader: &mut Reader<'_>) {
    let Some(first) = strays.first() else { return };
    let names = || strays.iter().map(|stray| stray.field.name);
    let (keys, them) = if strays.len() == 1 { ("key", "it") } else { ("keys", "them") };
    let rest = if names().any(|name| name == "type") { "" } else { ", with `type = \"archive\"`" };
    reader
        .add(
            &UNKNOWN_KEY,
            first.field.key_span(),
            format!("unknown {keys} {}", list(names(), "and")),
        )
        .hint(format!("move {them} under `[sources.contents]`{rest}"));
}

/// What to say about a key that is real, but not in this place or this dialect.
fn advice(table: TableKind, key: &str) -> Option<&'static str> {
    use Dialect::{Current, Spec};
    Some(match (table, key) {
        (
            TableKind::Top(Current),
            "display-name" | "display_name" | "title" | "aliases" | "faces",
        ) => {
            "remove it: with `contents` in a source, this is the current dialect, which has no such key"
        }
        (TableKind::Top(_), "contents") => "write `[sources.contents]`, below its `[[sources]]`",
        (TableKind::Source(_), "content") => "did you mean `contents`?",
        (TableKind::Source(Current), "include" | "files" | "fonts") => {
            "list the files as `fonts` under `[sources.contents]`"
        }
        (TableKind::Source(Current), "exclude" | "ignore") => {
            "list the files as `ignore` under `[sources.contents]`"
        }
        (TableKind::Source(Spec), "files") => {
            "list the files as `fonts` under `[sources.contents]`, with `type = \"archive\"`"
        }
        (TableKind::Source(Spec), "ignore") => {
            "list the files as `ignore` under `[sources.contents]`, with `type = \"archive\"`"
        }
        (TableKind::Source(_), "type" | "file-name") => "move it under `[sources.contents]`",
        (TableKind::Contents, "url" | "hash") => "move it above `[sources.contents]`",
        (TableKind::Source(_) | TableKind::Contents, key) if keys::is_metadata(key) => {
            "this is a top-level key: move it above the first `[[sources]]`"
        }
        _ => return None,
    })
}

/// Whether the keys of `contents` stand beside `url`, as they do if its header was forgotten.
pub(super) fn has_lost_header(source: &Node<'_>) -> bool {
    source.get("contents").is_none() && source.get("type").or(source.get("fonts")).is_some()
}
