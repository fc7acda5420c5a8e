//! The rules about a file's syntax, keys and types.

use manifest_core::tree::{self, Field, Reader, Shape, Syntax, Value};
use manifest_core::words::quote;
use manifest_core::{Fix, Spanned, declare_rules};

declare_rules! {
    ENCODING = Rule::error("foton/encoding", "The manifest is not UTF-8.")
        .why("foton reads only UTF-8. A byte-order mark and CRLF line ends are fine.");
    SYNTAX = Rule::error("foton/syntax", "The manifest is not valid TOML.")
        .why("foton reads TOML 1.1, and cannot load the package.")
        .example("manifest.toml", "name = example-sans", r#"name = "example-sans""#)
        .syntax();
    MISSING_KEY = Rule::error("foton/missing-key", "A required key is missing.")
        .why("A manifest needs `name`, `version` and `sources`; a source needs `url`, `hash` and, \
              in the current dialect, `contents` with a `type`.");
    WRONG_TYPE = Rule::error("foton/wrong-type", "A value has the wrong type.")
        .why("foton cannot load the package. The usual cause is a version without quotes.")
        .example("manifest.toml", "version = 2.10", r#"version = "2.10""#);
    EMPTY_LIST = Rule::error("foton/empty-list", "`sources`, `fonts` or `include` is empty.")
        .why("Such a package could install nothing, so foton refuses it.")
        .example("manifest.toml", "sources = []", "[[sources]]\nurl = \"https://example.com/a.zip\"");
    INVALID_NAME = Rule::error("foton/invalid-name", "The package name is not valid.")
        .why("A name is a lower-case letter followed by lower-case letters, digits and hyphens.")
        .example("manifest.toml", r#"name = "Example Sans""#, r#"name = "example-sans""#);
    OUTDATED_NAME = Rule::warning("foton/outdated-name", "The name has capitals or `_`.")
        .why("The specification's dialect allowed them, but the current one does not, so migrating \
              the manifest renames the package.")
        .example("manifest.toml", r#"name = "Example_Sans""#, r#"name = "example-sans""#);
    INVALID_VERSION = Rule::error("foton/invalid-version", "The version is not in foton's grammar.")
        .why("A version is numbers joined by dots. A pre-release adds lower-case words and numbers, \
              each after a hyphen, and the first a word. It is not SemVer.")
        .example("manifest.toml", r#"version = "v3.1-beta2""#, r#"version = "3.1-beta-2""#);
    SPEC_DIALECT = Rule::note("foton/spec-dialect", "The manifest is in the specification's dialect.")
        .why("It is valid, but no released foton reads it. Under a registry's `packages` folder, \
              where foton will try to, this is a warning.")
        .example(
            "manifest.toml",
            "[[sources]]\ninclude = [\"A.ttf\"]",
            "[[sources]]\ncontents = { type = \"archive\", fonts = [\"A.ttf\"] }",
        );
}

pub(super) static SHAPE: Shape =
    Shape::new(Syntax::Toml, &SYNTAX, &MISSING_KEY, &WRONG_TYPE).of(crate::keys::DOCUMENTS);

/// Reads a string. A number can safely be quoted as it stands.
pub(super) fn text<'n>(field: Field<'n>, reader: &mut Reader<'_>) -> Option<Spanned<&'n str>> {
    if !matches!(field.node.value, Value::Integer(_) | Value::Float(_)) {
        return tree::text(field, reader);
    }
    let quoted = format!("\"{}\"", reader.source().slice(field.span()));
    let hint = format!("put it in quotes: {}", quote(&quoted));
    reader
        .wrong_type(field, "a string")
        .hint(hint)
        .safe_fix("Put the number in quotes", Fix::replace(field.span(), quoted));
    None
}
