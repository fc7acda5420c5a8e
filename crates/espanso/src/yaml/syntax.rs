//! The rules for a file that cannot be read as YAML.

use manifest_core::declare_rules;

declare_rules! {
    SYNTAX = Rule::error("espanso/syntax", "A file is not valid YAML, or has more than one document.")
        .why("Espanso drops the whole file. An unreadable manifest blocks every package of its repository.")
        .example(
            "package.yml",
            "matches:\n  - trigger: @me\n    replace: me@example.com",
            "matches:\n  - trigger: \"@me\"\n    replace: me@example.com",
        )
        .syntax();
    UNCHECKED_FILE = Rule::warning("espanso/unchecked-file", "A file is valid YAML in a form that `manifest` cannot follow.")
        .why("Espanso reads it, but its content was not checked. Other YAML 1.2 tools refuse it too.");
}
