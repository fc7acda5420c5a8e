//! Unknown keys. They are ignored in silence, unless one looks like a slip.

use manifest_core::declare_rules;
use manifest_core::tree::{Reader, Stray};
use manifest_core::words::quote;

use crate::file_names::MANIFEST_FILE;
use crate::keys;

declare_rules! {
    MISSPELT = Rule::warning("kintsu/misspelt-key", "An unknown key is close to a known one.")
        .why("Unknown keys are ignored, so the value is lost.")
        .example(MANIFEST_FILE, r#"package.keyword = ["shop"]"#, r#"package.keywords = ["shop"]"#);
    MISPLACED = Rule::warning("kintsu/misplaced-key", "A known key is in the wrong table.")
        .why("It is unknown there, so the value is lost.")
        .example(MANIFEST_FILE, "[package]\nexclude = []", "[files]\nexclude = []");
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum TableKind {
    Root,
    Package,
    Files,
    /// An author, a dependency or a `{ path }`.
    Inner,
}

pub(super) fn report(strays: Vec<Stray<'_>>, table: TableKind, reader: &mut Reader<'_>) {
    for stray in strays {
        let (name, key) = (stray.field.name, quote(stray.field.name));
        if table != TableKind::Inner
            && let Some(home) = home_of(name)
        {
            let advice = format!("move it {home}");
            stray.report(&MISPLACED, format!("{key} is ignored here"), Some(&advice), reader);
        } else if stray.meant.is_some() {
            let message = format!("the key {key} is not known, and is ignored");
            let advice = "there is only `exclude`: list the files to leave out";
            stray.report(&MISSPELT, message, (name == "include").then_some(advice), reader);
        }
    }
}

fn home_of(key: &str) -> Option<&'static str> {
    Some(match key {
        "version" => "to `[package]`, or for the file's format above the first table",
        _ if keys::TOP.has(key) => "to the top level, as a table of its own",
        _ if keys::FILES.has(key) => "to `[files]`",
        _ if keys::PACKAGE.has(key) => "to `[package]`",
        _ => return None,
    })
}
