//! The files of a new package.

use manifest_core::NewFile;

use crate::file_names::{MANIFEST_FILE, PYTHON_FILE};
use crate::read::{BUILT_IN_NAMES, NAME};

const TYPST: &str = r#"// typy writes this file for each render, from the fields of the class in template.py.
#import "typy_data.typ": typy_data

= #typy_data.title

#typy_data.text
"#;

/// A package that passes, packs and renders.
pub(crate) fn package(name: &str) -> Vec<NewFile> {
    let mut name = NAME.closest(name);
    if BUILT_IN_NAMES.contains(&name.as_str()) {
        name.insert_str(0, "my-");
    }
    let class = class_name(&name);
    let manifest = format!(
        r#"{{
  "manifest_version": 1,
  "name": "{name}",
  "version": "0.1.0",
  "description": "What the template is for, in one line.",
  "author": "Example Author <author@example.com>",
  "typy_compatibility": ">=0.7.0"
}}
"#
    );
    let python = format!(
        r#"from pathlib import Path

from typy.templates import Template


class {class}(Template):
    title: str
    text: str = ""

    __template_name__ = "{name}"
    # typy starts with main.typ there, which may use every file beside it.
    __template_path__ = Path(__file__).parent / "templates"
"#
    );
    vec![
        NewFile::new(MANIFEST_FILE, manifest),
        NewFile::new(PYTHON_FILE, python),
        NewFile::new("templates/main.typ", TYPST),
    ]
}

fn class_name(package: &str) -> String {
    let words = package.split('-').filter_map(|word| word.split_at_checked(1));
    let name: String = words.map(|(first, rest)| first.to_uppercase() + rest).collect();
    let is_usable = name.starts_with(char::is_alphabetic)
        && !matches!(name.as_str(), "Template" | "Path" | "None" | "True" | "False");
    if is_usable { name } else { format!("My{name}") }
}
