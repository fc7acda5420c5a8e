//! The commands and options of typy.

mod packing;
mod render;
mod verdicts;
mod versions;

use std::process::Command;

use crate::support::{Run, Sandbox};

/// Runs the real typy, which must be on the path, and fails if that does.
fn real_typy(sandbox: &Sandbox, arguments: &str) {
    let mut typy = Command::new("typy");
    typy.args(arguments.split(' ')).current_dir(sandbox.path(""));
    let run = Run::of(typy.env("HOME", sandbox.path("../home")));
    assert_eq!(run.status, 0, "{run:?}");
}

/// A `template.py` with `above` before its class, `body` in it, and `entry` as its path.
fn python(above: &str, body: &str, entry: &str) -> String {
    format!(
        "{above}\nfrom pathlib import Path\nfrom typy.templates import Template\nclass Demo(Template):\n    {}\n    \
         __template_name__ = 'demo'\n    __template_path__ = Path(__file__).parent / '{entry}'\n",
        body.replace('\n', "\n    ")
    )
}

const MANIFEST: &str = r#"{"manifest_version": 1, "name": "demo", "version": "1.0.0",
"description": "A demo.", "author": "Example Author", "typy_compatibility": ">=0.7"}"#;
const SVG: &str = r#"<svg xmlns="http://www.w3.org/2000/svg" width="4" height="4"/>"#;
const IMPORT: &str = "#import \"typy_data.typ\": typy_data\n";

/// A package in `demo` with this `template.py` and these other files.
fn package(python: &str, files: &[(&str, &str)]) -> Sandbox {
    let sandbox = Sandbox::new(&[("demo/manifest.json", MANIFEST), ("demo/template.py", python)]);
    for (name, text) in files {
        sandbox.write(&format!("demo/{name}"), text);
    }
    sandbox
}

fn new_package() -> Sandbox {
    let sandbox = Sandbox::new(&[]);
    assert_eq!(sandbox.run("init typy demo").status, 0);
    sandbox
}

#[test]
fn a_bad_typy_version_is_a_usage_error() {
    let run = new_package().run("check --typy-version latest");
    assert!(run.status == 2 && run.stderr.contains("PEP 440"), "{run:?}");
}

#[test]
fn naming_any_file_of_a_package_checks_it_once() {
    let run = new_package().run("check demo/templates/main.typ demo/manifest.json --format json");
    assert_eq!(run.json()["packages"], serde_json::json!([{"format": "typy", "path": "demo"}]));
}
