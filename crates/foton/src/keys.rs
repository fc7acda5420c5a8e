//! The keys of a manifest, in both dialects.

use manifest_core::keys::Type::{self, Either, FilledList, List, OneOf, Pattern, Usually};
use manifest_core::keys::{Document, FILLED, Key, Referent, TEXT, Table};

pub(crate) static DOCUMENTS: &[&Document] = &[&MANIFEST];

pub(crate) static MANIFEST: Document = Document::new("foton", "foton package manifest", &TOP);

const FILE_NAME: Key =
    Key::optional("file-name", Pattern(r#"^[^/\\:<>"|?*]+$"#), "The name to store the font under.");

pub(crate) static TOP: Table = Table::closed(&[
    Key::required(
        "name",
        Pattern("^[A-Za-z][A-Za-z0-9_-]*$"),
        "The name that users install. Only the specification's dialect allows capitals and `_`.",
    ),
    Key::required(
        "version",
        Pattern(r"^[0-9]+(\.[0-9]+)*(-[a-z]+(-([a-z]+|[0-9]+))*)?$"),
        "Numbers joined by dots, and for a pre-release a suffix such as `-rc-1`.",
    ),
    Key::optional("description", TEXT, "What the fonts are, in one line.").usual(),
    Key::optional("homepage", TEXT, "The fonts' web site."),
    Key::optional("repository", TEXT, "The fonts' source repository."),
    Key::optional(
        "license",
        Usually(&["OFL-1.1"], &TEXT),
        "The fonts' licence, as an SPDX expression.",
    )
    .naming(Referent::License)
    .usual(),
    Key::optional(
        "display-name",
        TEXT,
        "Only in the specification's dialect: the name shown to people.",
    ),
    Key::optional(
        "aliases",
        List(&FILLED),
        "Only in the specification's dialect: other names to find it by.",
    ),
    Key::optional(
        "faces",
        List(&FILLED),
        "Only in the specification's dialect: the full names of the fonts.",
    ),
    Key::required("sources", FilledList(&Type::Table(&SOURCE)), "The downloads."),
]);

pub(crate) static SOURCE: Table = Table::closed(&[
    Key::required("url", TEXT, "An http(s) address that always gives the same bytes."),
    Key::required(
        "hash",
        Pattern("^sha256:[0-9a-fA-F]{64}$"),
        "`sha256:` and the digest of the download.",
    ),
    Key::optional("contents", Type::Table(&CONTENTS), "What the download is.").usual(),
    Key::optional(
        "include",
        List(&FILLED),
        "Only in the specification's dialect: globs for the fonts.",
    ),
    Key::optional(
        "exclude",
        List(&FILLED),
        "Only in the specification's dialect: globs for what to leave out.",
    ),
]);

pub(crate) static CONTENTS: Table = Table::closed(&[
    Key::required("type", OneOf(&["archive", "font-file"]), "A ZIP archive, or a single font."),
    Key::optional(
        "fonts",
        FilledList(&Either(&[FILLED, Type::Table(&RULE)])),
        "The files of an archive to install. A plain string is a path, never a glob.",
    ),
    Key::optional(
        "ignore",
        List(&Either(&[FILLED, Type::Table(&RULE)])),
        "The files of an archive to leave out.",
    ),
    FILE_NAME,
])
.by_type(|kind, key| match key {
    "fonts" | "ignore" => kind != "font-file",
    "file-name" => kind != "archive",
    _ => true,
})
.such_that(
    r#"{
        "if": {"properties": {"type": {"const": "archive"}}},
        "then": {"not": {"required": ["file-name"]}},
        "else": {"not": {"anyOf": [{"required": ["fonts"]}, {"required": ["ignore"]}]}}
    }"#,
);

static RULE: Table = Table::closed(&[
    Key::optional("path", FILLED, "The path of one file in the archive."),
    Key::optional("glob", FILLED, "A pattern for the paths of several files."),
    FILE_NAME,
])
.such_that(r#"{"oneOf": [{"required": ["path"]}, {"required": ["glob"], "maxProperties": 1}]}"#);

/// Whether `key` belongs above the first `[[sources]]`.
pub(crate) fn is_metadata(key: &str) -> bool {
    key != "sources" && TOP.has(key)
}
