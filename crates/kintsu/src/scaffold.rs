//! The files of a new package.

use manifest_core::NewFile;

use crate::file_names::{LIB_FILE, MANIFEST_FILE, SCHEMA_FOLDER};
use crate::names;

pub(crate) fn package(name: &str) -> Vec<NewFile> {
    let mut name = names::PACKAGE.length(2, names::LONGEST_STORED).closest(name);
    if names::is_reserved(&name) {
        name.insert_str(0, "my-");
    }
    let manifest = format!(
        r#"version = "v1"

[package]
name = "{name}"
version = "0.1.0"
description = "What the types are for, in one line"

[dependencies]
"#
    );
    vec![
        NewFile::new(MANIFEST_FILE, manifest),
        NewFile::new(format!("{SCHEMA_FOLDER}/{LIB_FILE}"), lib(&name)),
    ]
}

/// The `lib.ks` of the package called `name`.
pub(crate) fn lib(name: &str) -> String {
    format!("#![version(1)]\nnamespace {};\n", names::namespace(name))
}
