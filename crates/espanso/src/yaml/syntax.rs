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
    TYPING_SLIP = Rule::warning("espanso/typing-slip", "A file loads, but does not say what it seems to.")
        .why("Curly quotes and invisible characters become part of a trigger, `#` starts a comment, and a backslash in \
              double quotes makes a control character.")
        .example(
            "package.yml",
            "matches:\n  - trigger: “:hi”\n    replace: Hello",
            "matches:\n  - trigger: \":hi\"\n    replace: Hello",
        );
    UNCHECKED_FILE = Rule::warning("espanso/unchecked-file", "A file is valid YAML in a form that `manifest` cannot follow.")
        .why("Espanso reads it, but its content was not checked. Other YAML 1.2 tools refuse it too.");
}
