//! The crate's behaviour, through its public API.
#![allow(clippy::unwrap_used, reason = "a helper fails the test that calls it")]

mod acceptance;
mod graphs;
mod manifests;
#[cfg(feature = "fetch")]
mod resolving;
mod robustness;
mod sources;

use manifest_core::files::Memory;
use manifest_core::{Report, testing};
use manifest_kintsu::Kintsu;

/// A manifest that ends inside `[dependencies]`; `id` is `name@version`.
fn manifest(id: &str, dependencies: &str) -> String {
    let (name, version) = id.split_once('@').unwrap();
    format!(
        "version = 'v1'\n[package]\nname = '{name}'\nversion = '{version}'\n[dependencies]\n{dependencies}\n"
    )
}

/// Packages, each in a folder with its name.
fn packages(all: &[(&str, &str)]) -> Memory {
    let mut files = Memory::default();
    for (id, dependencies) in all {
        let name = id.split('@').next().unwrap();
        files.insert(format!("{name}/schema.toml"), manifest(id, dependencies));
        files.insert(
            format!("{name}/schema/lib.ks"),
            format!("namespace {};\n", name.replace('-', "_")),
        );
    }
    files
}

fn check(files: &Memory) -> Report {
    manifest_core::check(&Kintsu::default(), files, "".as_ref())
}

fn codes(report: &Report) -> Vec<&'static str> {
    report.diagnostics().iter().map(|found| found.rule.code).collect()
}

#[test]
fn the_examples_and_the_new_package_hold() {
    testing::assert_declarations(&Kintsu::default());
}
