//! The rules about a file's syntax, keys and types.

use manifest_core::declare_rules;
use manifest_core::tree::{Shape, Syntax};

declare_rules! {
    ENCODING = Rule::error("crosspack/encoding", "The manifest is not UTF-8.")
        .why("The client reads only UTF-8. A byte-order mark and CRLF line ends are fine.");
    SYNTAX = Rule::error("crosspack/syntax", "The manifest is not valid TOML.")
        .why("The client reads TOML 1.1, and cannot load the package.")
        .example("demo.toml", "name = demo", r#"name = "demo""#)
        .syntax();
    MISSING_KEY = Rule::error("crosspack/missing-key", "A required key is missing.")
        .why("A manifest or release needs `name`, `version` and `artifacts`, each with `target`, \
              `url` and `sha256`. A template needs `name` and `artifacts`, each with `target`.");
    WRONG_TYPE = Rule::error("crosspack/wrong-type", "A value has the wrong type, or is out of range.")
        .why("The client cannot load the package.")
        .example("demo.toml", "version = 1.2", r#"version = "1.2.0""#);
    EMPTY_VALUE = Rule::error("crosspack/empty-value", "A value that must say something is blank.")
        .why("A package needs an artifact; an app needs `app_id` and `display_name`, and a file \
              association its `mime_type`.")
        .example("demo.toml", "artifacts = []", "[[artifacts]]\ntarget = \"x86_64-apple-darwin\"");
    INVALID_NAME = Rule::error("crosspack/invalid-name", "The package name cannot be a folder's.")
        .why("The name becomes a folder, in the registry and on the user's machine.")
        .example("demo.toml", r#"name = "tools/demo""#, r#"name = "demo""#);
    INVALID_VERSION = Rule::error("crosspack/invalid-version", "The version is not SemVer.")
        .why("The client cannot load the package. Only the split layout allows zeros in front of \
              the three numbers, as in `24.04.0`.")
        .example("demo.toml", r#"version = "v1.2.0""#, r#"version = "1.2.0""#);
}

pub(super) static SHAPE: Shape =
    Shape::new(Syntax::Toml, &SYNTAX, &MISSING_KEY, &WRONG_TYPE).of(crate::keys::DOCUMENTS);
