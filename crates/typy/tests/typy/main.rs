//! The crate's behaviour, through its public API.
#![allow(clippy::unwrap_used, reason = "a helper fails the test that calls it")]

mod archives;
mod limits;
mod manifest;
mod models;
mod packing;
mod python;
mod rendering;
mod typst;
mod words;

use manifest_core::files::Memory;
use manifest_core::{Format, Report, testing};
use manifest_typy::Typy;

/// The package that `init` writes, with some files replaced or added.
fn package(changes: &[(&str, &str)]) -> Memory {
    let new = Typy::default().scaffold("demo");
    // Another class may lack the fields that the new Typst file reads.
    let blank =
        changes.iter().find(|(name, _)| *name == "template.py").map(|_| ("templates/main.typ", ""));
    let files = new
        .iter()
        .map(|file| (&*file.path, &*file.text))
        .chain(blank)
        .chain(changes.iter().copied());
    files.map(|(name, text)| (format!("demo/{name}"), text)).collect()
}

/// A `template.py` whose class has this path.
fn with_path(path: &str) -> String {
    format!(
        "from pathlib import Path\nfrom typy.templates import Template\nclass Demo(Template):\n    \
         __template_name__ = 'demo'\n    __template_path__ = {path}\n"
    )
}

fn check(files: &Memory) -> Report {
    manifest_core::check(&Typy::default(), files, "".as_ref())
}

/// Each finding's severity and code.
fn codes(report: &Report) -> Vec<String> {
    report.diagnostics().iter().map(|it| format!("{} {}", it.severity, it.rule.code)).collect()
}

fn codes_of(changes: &[(&str, &str)]) -> Vec<String> {
    codes(&check(&package(changes)))
}

#[test]
fn the_examples_and_the_new_package_hold() {
    testing::assert_declarations(&Typy::default());
}

#[test]
fn a_new_package_passes_whatever_its_folder_is_called() {
    for name in ["invoice", "3d", "template", "x", "Price List", "é"] {
        let new = Typy::default().scaffold(name);
        let files = new.iter().map(|file| (format!("new/{}", file.path), &*file.text)).collect();
        assert_eq!(codes(&check(&files)), [""; 0], "{name}");
    }
}
