//! The rules about a file's syntax, keys and types.

use manifest_core::declare_rules;
use manifest_core::tree::{Shape, Syntax};

use crate::file_names::MANIFEST_FILE;

declare_rules! {
    ENCODING = Rule::error("kintsu/encoding", "A file is not UTF-8.")
        .why("The compiler fails without naming the cause. A byte-order mark is fine in TOML, but \
              not in a `.ks` file.");
    SYNTAX = Rule::error("kintsu/syntax", "The manifest is not valid TOML.")
        .why("The compiler reads TOML 1.1, and cannot load the package.")
        .example(MANIFEST_FILE, "version = v1", r#"version = "v1""#)
        .syntax();
    WORKSPACE = Rule::error("kintsu/workspace", "The manifest is that of a workspace.")
        .why("Kintsu's documents describe workspaces, but the compiler does not read them.")
        .example(MANIFEST_FILE, r#"resolver = "v1""#, "version = \"v1\"\n[package]");
    MISSING_KEY = Rule::error("kintsu/missing-key", "A required key is missing.")
        .why("A manifest needs `[package]` with `name` and `version`, and an author needs `name`.")
        .example(MANIFEST_FILE, "[package]\nname = \"shop\"", "[package]\nname = \"shop\"\nversion = \"1.0.0\"");
    WRONG_TYPE = Rule::error("kintsu/wrong-type", "A value has the wrong type.")
        .why("The compiler cannot load the package.")
        .example(MANIFEST_FILE, r#"package.keywords = "shop""#, r#"package.keywords = ["shop"]"#);
}

pub(crate) static SHAPE: Shape =
    Shape::new(Syntax::Toml, &SYNTAX, &MISSING_KEY, &WRONG_TYPE).of(crate::keys::DOCUMENTS);
