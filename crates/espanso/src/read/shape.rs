//! The rules about a file's syntax, keys and types.

use manifest_core::declare_rules;
use manifest_core::keys::Document;
use manifest_core::tree::{Shape, Syntax};

use crate::yaml::{self};

declare_rules! {
    ENCODING = Rule::error("espanso/encoding", "A file is not UTF-8, or the manifest starts with a byte-order mark.")
        .why("Espanso reads only UTF-8. It skips a byte-order mark in a match file, but in the manifest \
              it fails with a misleading \"missing field\".");
    MISSING_KEY = Rule::error("espanso/missing-key", "A required key is missing, or has no value.")
        .why("A manifest needs `name`, `title`, `description`, `version` and `author`. A variable needs \
              `name` and `type`, or Espanso drops the whole file.")
        .example("package.yml", "global_vars:\n  - name: paste", "global_vars:\n  - name: paste\n    type: clipboard");
    WRONG_TYPE = Rule::error("espanso/wrong-type", "A key or a value has the wrong type.")
        .why("Espanso drops the whole file, with all its other matches.")
        .example(
            "package.yml",
            "matches:\n  - trigger: [\":hi\", \":hello\"]\n    replace: Hello",
            "matches:\n  - triggers: [\":hi\", \":hello\"]\n    replace: Hello",
        );
}

/// The shape of a YAML file that is one of `documents`.
pub(crate) const fn shape_of(documents: &'static [&'static Document]) -> Shape {
    Shape::new(Syntax::Yaml, &yaml::SYNTAX, &MISSING_KEY, &WRONG_TYPE)
        .of(documents)
        .judged_by(yaml::sense)
}

pub(crate) static SHAPE: Shape = shape_of(&[&crate::keys::MATCHES]);
