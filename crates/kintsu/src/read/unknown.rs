//! Unknown keys. They are ignored in silence, unless one looks like a slip.

use manifest_core::declare_rules;
use manifest_core::tree::{Reader, Stray};
use manifest_core::words::quote;

use crate::MANIFEST_FILE;

declare_rules! {
    MISSPELT = Rule::warning("kintsu/misspelt-key", "An unknown key is close to a known one.")
        .why("Unknown keys are ignored, so the value is lost.")
        .example(MANIFEST_FILE, r#"package.keyword = ["shop"]"#, r#"package.keywords = ["shop"]"#);
    MISPLACED = Rule::warning("kintsu/misplaced-key", "A known key is in the wrong table.")
        .why("It is unknown there, so the value is lost.")
        .example(MANIFEST_FILE, "[package]\nexclude = []", "[files]\nexclude = []");
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Table {
    Root,
    Package,
    Files,
    /// An author, a dependency or a `{ path }`.
    Inner,
}

pub(super) fn report(strays: Vec<Stray<'_>>, table: Table, reader: &mut Reader<'_>) {
    for Stray { field, meant, .. } in strays {
        let key = quote(field.name);
        if let Some(home) = home_of(field.name).filter(|_| table != Table::Inner) {
            reader
                .add(&MISPLACED, field.key_span(), format!("{key} is ignored here"))
                .hint(format!("move it {home}"));
        } else if let Some(meant) = meant {
            let message = format!("the key {key} is not known, and is ignored");
            let hint = match field.name {
                "include" => "there is only `exclude`: list the files to leave out".to_owned(),
                _ => format!("write `{meant}`"),
            };
            reader.add(&MISSPELT, field.key_span(), message).hint(hint);
        }
    }
}

fn home_of(key: &str) -> Option<&'static str> {
    Some(match key {
        "package" | "dependencies" | "files" => "to the top level, as a table of its own",
        "version" => "to `[package]`, or for the file's format above the first table",
        "exclude" => "to `[files]`",
        "name" | "description" | "authors" | "repository" | "homepage" | "keywords" | "license"
        | "license_text" | "readme" => "to `[package]`",
        _ => return None,
    })
}
