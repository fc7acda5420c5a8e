//! Keys that foton refuses, and what the author meant by each.

use manifest_core::tree::{Fields, Node, Reader, Stray};
use manifest_core::words::quote;
use manifest_core::{Fix, declare_rules};

use crate::Dialect;

declare_rules! {
    UNKNOWN_KEY = Rule::error("foton/unknown-key", "A key is not one that foton knows here.")
        .why("foton refuses unknown keys at every level, the other dialect's keys among them.")
        .example("manifest.toml", r#"licence = "OFL-1.1""#, r#"license = "OFL-1.1""#);
}

const TOP_LEVEL_KEYS: [&str; 9] = [
    "name",
    "version",
    "description",
    "homepage",
    "repository",
    "license",
    "display-name",
    "aliases",
    "faces",
];

/// The table that a key was found in.
#[derive(Clone, Copy)]
enum Table {
    Top(Dialect),
    Source(Dialect),
    Contents,
    Rule,
}

/// The unknown keys of one table.
#[must_use]
pub(super) struct Unknown<'n> {
    table: Table,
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
    let below: Vec<_> = TOP_LEVEL_KEYS.into_iter().filter(is_below).collect();
    below.iter().for_each(|key| fields.excuse(key));
    Unknown { table: Table::Top(dialect), strays: fields.finish_strictly(), below }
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
    Unknown { table: Table::Source(dialect), strays: fields.finish_strictly(), below: Vec::new() }
}

pub(super) fn finish_contents<'n>(mut fields: Fields<'_, '_, 'n>) -> Unknown<'n> {
    fields.synonyms(&[
        ("include", "fonts"),
        ("files", "fonts"),
        ("exclude", "ignore"),
        ("kind", "type"),
    ]);
    Unknown { table: Table::Contents, strays: fields.finish_strictly(), below: Vec::new() }
}

pub(super) fn finish_rule<'n>(mut fields: Fields<'_, '_, 'n>) -> Unknown<'n> {
    fields.synonyms(&[("pattern", "glob"), ("name", "file-name"), ("rename", "file-name")]);
    Unknown { table: Table::Rule, strays: fields.finish_strictly(), below: Vec::new() }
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
        for &Stray { field, meant, .. } in &self.strays {
            let hint = match (advice(self.table, field.name), meant) {
                (Some(advice), _) => advice.to_owned(),
                (None, Some(meant)) => format!("did you mean `{meant}`?"),
                (None, None) => "remove it, or make it a comment".to_owned(),
            };
            let respelt = meant.filter(|meant| *meant == field.name.replace('_', "-"));
            reader
                .add(&UNKNOWN_KEY, field.key_span(), format!("unknown key {}", quote(field.name)))
                .hint(hint)
                .fix(respelt.map(|key| Fix::replace(field.key_span(), key)));
        }
    }
}

/// What to say about a key that is real, but not in this place or this dialect.
fn advice(table: Table, key: &str) -> Option<&'static str> {
    use Dialect::{Current, Spec};
    Some(match (table, key) {
        (Table::Top(Current), "display-name" | "display_name" | "title" | "aliases" | "faces") => {
            "remove it: with `contents` in a source, this is the current dialect, which has no such key"
        }
        (Table::Top(_), "contents") => "write `[sources.contents]`, below its `[[sources]]`",
        (Table::Source(_), "content") => "did you mean `contents`?",
        (Table::Source(Current), "include" | "files" | "fonts") => {
            "list the files as `fonts` under `[sources.contents]`"
        }
        (Table::Source(Current), "exclude" | "ignore") => {
            "list the files as `ignore` under `[sources.contents]`"
        }
        (Table::Source(Spec), "files" | "fonts") => {
            "list the files as `fonts` under `[sources.contents]`, with `type = \"archive\"`"
        }
        (Table::Source(Spec), "ignore") => {
            "list the files as `ignore` under `[sources.contents]`, with `type = \"archive\"`"
        }
        (Table::Source(_), "type" | "file-name") => "move it under `[sources.contents]`",
        (Table::Contents, "url" | "hash") => "move it above `[sources.contents]`",
        (Table::Source(_) | Table::Contents, key) if TOP_LEVEL_KEYS.contains(&key) => {
            "this is a top-level key: move it above the first `[[sources]]`"
        }
        _ => return None,
    })
}
