//! The keys of `manifest.json`.

use manifest_core::keys::Type::{Integer, List, Narrowed, Nullable, Pattern};
use manifest_core::keys::{Document, Key, Referent, SEMVER, TEXT, Table};

pub(crate) static DOCUMENTS: &[&Document] = &[&MANIFEST];

pub(crate) static MANIFEST: Document = Document::new("typy", "typy package manifest", &TOP);

static TOP: Table = Table::open(&[
    Key::required("manifest_version", Integer(1, 1), "The version of this schema."),
    Key::required(
        "name",
        Pattern("^[a-z0-9][a-z0-9-]*[a-z0-9]$"),
        "The name that users install and render.",
    ),
    Key::required("version", SEMVER, "The package's semantic version."),
    Key::required("description", TEXT, "What the template is for, in one line."),
    Key::required("author", TEXT, "A name, and optionally an email address in angle brackets."),
    Key::required(
        "typy_compatibility",
        Pattern(r"^\s*((==|!=|~=|<|>)[^,]*)?(,\s*((==|!=|~=|<|>)[^,]*)?)*$"),
        "The versions of typy that the package works with, such as `>=0.7,<1`.",
    ),
    Key::optional(
        "dependencies",
        Nullable(&List(&Pattern(r"^[a-z0-9][a-z0-9-]*[a-z0-9]@\s*\S"))),
        "Other packages, each as `name@specifier`.",
    ),
    Key::optional("license", Nullable(&TEXT), "The licence, as an SPDX expression such as `MIT`.")
        .naming(Referent::License),
    Key::optional("homepage", Nullable(&TEXT), "The package's web site."),
    Key::optional(
        "keywords",
        Nullable(&List(&Narrowed(&TEXT, r#"{"maxLength": 32}"#))),
        "Words to find the package by.",
    ),
]);
