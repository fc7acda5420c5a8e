//! The keys of `.manifest.toml`.

use manifest_core::keys::Type::{self, List, Map, OneOf};
use manifest_core::keys::{Document, Key, TEXT, Table};

pub(crate) static DOCUMENT: Document = Document::new("settings", "manifest's settings", &TOP);

/// The key whose own keys are codes of rules.
pub(crate) const RULES_KEY: &str = "rules";

pub(super) const OLDEST_CLIENT: &str = "oldest-client";
pub(super) const SIGNS_AFTER_MERGE: &str = "signs-after-merge";

pub(super) const LEVEL_NAMES: [&str; 3] = ["allow", "warn", "deny"];

const RULES: Key = Key::optional(
    RULES_KEY,
    Map(&OneOf(&LEVEL_NAMES)),
    "The level of each rule, by its code. A code may end in `*`.",
);

pub(super) static TOP: Table = Table::closed(&[
    Key::optional(
        "exclude",
        List(&TEXT),
        "Globs for the packages to leave out, from this file's folder.",
    ),
    RULES,
    Key::optional("overrides", List(&Type::Table(&OVERRIDE)), "Other levels for some paths."),
    Key::optional("crosspack", Type::Table(&CROSSPACK), "How a Crosspack registry is kept."),
]);

pub(super) static CROSSPACK: Table = Table::closed(&[
    Key::optional(
        OLDEST_CLIENT,
        TEXT,
        "The version of the oldest client that the registry serves. What it fails on is an error.",
    ),
    Key::optional(
        SIGNS_AFTER_MERGE,
        Type::Boolean,
        "Whether a manifest may have no signature yet, as with `--allow-unsigned`.",
    ),
]);

pub(super) static OVERRIDE: Table = Table::closed(&[
    Key::required("paths", List(&TEXT), "Globs for the paths that these levels hold for."),
    RULES.demanded(),
]);
