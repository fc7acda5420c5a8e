//! The keys of `schema.toml`.

use manifest_core::keys::Type::{self, Either, List, Map, Narrowed, Pattern, Usually};
use manifest_core::keys::{Document, FILLED, Key, Referent, SEMVER, TEXT, Table};

pub(crate) static DOCUMENTS: &[&Document] = &[&MANIFEST];

pub(crate) static MANIFEST: Document = Document::new("kintsu", "Kintsu package manifest", &TOP);

const WORD: Type = Pattern("^[a-z][a-z0-9-]*[a-z0-9]$");
const PROSE: Type = Either(&[
    TEXT,
    Type::Table(&Table::open(&[
        Key::required("path", TEXT, "A UTF-8 file with the text.").naming(Referent::File(&[]))
    ])),
]);

pub(crate) static TOP: Table = Table::open(&[
    Key::required(
        "version",
        Usually(&["v1"], &Pattern("^v[1-9][0-9]*$")),
        "The format of this file, not the package's version.",
    ),
    Key::required("package", Type::Table(&PACKAGE), "What the package is."),
    Key::optional(
        "dependencies",
        Narrowed(
            &Map(&Either(&[FILLED, Type::Table(&DEPENDENCY)])),
            r#"{"propertyNames": {"pattern": "^[a-z][a-z0-9-]*[a-z0-9]$", "maxLength": 128}}"#,
        ),
        "The packages that this one needs, by name, each with a requirement such as `^1.2`.",
    ),
    Key::optional("files", Type::Table(&FILES), "Which files below `schema/` are compiled."),
]);

pub(crate) static PACKAGE: Table = Table::open(&[
    Key::required(
        "name",
        Narrowed(&WORD, r#"{"maxLength": 128}"#),
        "The name. With `_` for `-`, it is also the root namespace.",
    ),
    Key::required("version", SEMVER, "The package's semantic version."),
    Key::optional("description", PROSE, "What the types are for."),
    Key::optional("authors", List(&Type::Table(&AUTHOR)), "Who wrote the package."),
    Key::optional("repository", TEXT, "The URL of the source repository."),
    Key::optional("homepage", TEXT, "The URL of the web site."),
    Key::optional("keywords", List(&WORD), "Words to find the package by."),
    Key::optional("license", PROSE, "The licence, as an SPDX expression.")
        .naming(Referent::License),
    Key::optional("license_text", PROSE, "The licence in full."),
    Key::optional("readme", PROSE, "The documentation."),
]);

static AUTHOR: Table = Table::open(&[
    Key::required("name", TEXT, "The author's name."),
    Key::required("email", TEXT, "The author's email address."),
]);

static DEPENDENCY: Table = Table::open(&[
    Key::optional("path", FILLED, "The package's folder, from that of this file.").naming(Referent::Folder),
    Key::optional("version", FILLED, "The versions that will do, written as for Cargo: `^1.2`."),
    Key::optional("registry", FILLED, "The name or URL of its registry."),
    Key::optional("git", FILLED, "A repository with the package at its root."),
    Key::optional("branch", FILLED, "A branch of the repository."),
    Key::optional("tag", FILLED, "A tag of the repository."),
    Key::optional("rev", FILLED, "The hash of a commit."),
    Key::optional("ref", FILLED, "The compiler's key for a tag, branch or commit."),
    Key::optional("name", TEXT, "Read by the compiler, and never used."),
])
.such_that(
    r#"{
        "oneOf": [{"required": ["git"]}, {"anyOf": [{"required": ["path"]}, {"required": ["version"]}]}],
        "not": {"anyOf": [{"required": ["branch", "tag"]}, {"required": ["branch", "rev"]}, {"required": ["tag", "rev"]}]}
    }"#,
);

pub(crate) static FILES: Table = Table::open(&[Key::optional(
    "exclude",
    List(&TEXT),
    "Patterns for the files below `schema/` to leave out. `*` also matches `/`.",
)]);
