//! `cargo xtask api`: compares each library with every release that had it.
//!
//! `cargo semver-checks` can build both sides itself, but it builds each crate's dependencies anew.
//! Here rustdoc describes a whole workspace at once, with the dependencies that Clippy has checked.

use std::fs;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use toml_edit::{DocumentMut, Item};

use crate::metadata::Metadata;
use crate::{cargo, tools};

/// The libraries, by their folders in `crates`.
const LIBRARIES: [&str; 9] =
    ["core", "download", "crosspack", "espanso", "foton", "kintsu", "typy", "check", "lsp"];

/// Each release, and how many of the [`LIBRARIES`] it had. A comparison passes over the items that a
/// release hid, so the latest release alone is not enough.
const RELEASES: [(&str, usize); 2] = [("4b1058c", 7), ("8d8599c", 9)];

pub(crate) fn compare() -> Result<()> {
    let target = Metadata::read()?.target_directory;
    let (scratch, manifest) = (tempfile::tempdir()?, read_manifest(xtask::root())?);
    let current = scratch.path().join("current");
    describe(xtask::root(), &target, &current)?;

    let mut breaks = Vec::new();
    for (commit, count) in RELEASES {
        let (tree, released) = (target.join("releases").join(commit), scratch.path().join(commit));
        export(commit, &tree, &manifest)?;
        describe(&tree, &target, &released)?;
        for library in &LIBRARIES[..count] {
            let file = format!("manifest_{library}.json");
            let mut own = failed_lints(&released.join(&file), &current.join(&file), &manifest)?;
            own.extend(lost_features(&tree, library)?);
            breaks.extend(own.iter().map(|it| format!("manifest-{library} since {commit}: {it}")));
        }
    }
    ensure!(breaks.is_empty(), "programs would break:\n{}", breaks.join("\n"));
    Ok(())
}

fn read_manifest(folder: &Path) -> Result<DocumentMut> {
    let path = folder.join("Cargo.toml");
    let text = fs::read_to_string(&path).with_context(|| format!("cannot read {}", path.display()));
    Ok(text?.parse()?)
}

/// Writes the files of `commit` into `tree`, made fit to share the build folder with the `current` ones.
fn export(commit: &str, tree: &Path, current: &DocumentMut) -> Result<()> {
    let archive = cargo::in_checkout("git").args(["archive", commit]).output()?;
    ensure!(archive.status.success(), "git lacks the commit {commit}; fetch the whole history");
    if tree.exists() {
        fs::remove_dir_all(tree)?;
    }
    tar::Archive::new(&archive.stdout[..]).unpack(tree)?;

    let mut manifest = read_manifest(tree)?;
    // With the same profile its dependencies are built already.
    manifest["profile"] = current["profile"].clone();
    // With the same version, such as `0.1.0`, Cargo would take its crates for the current ones.
    let version = &mut manifest["workspace"]["package"]["version"];
    *version = format!("{}+{commit}", version.as_str().context("it has no version")?).into();
    Ok(fs::write(tree.join("Cargo.toml"), manifest.to_string())?)
}

/// Has rustdoc describe each library of the workspace in `tree`, as a JSON file in the folder `into`.
fn describe(tree: &Path, target: &Path, into: &Path) -> Result<()> {
    let mut doc = cargo::command("doc");
    doc.current_dir(tree).env("CARGO_TARGET_DIR", target);
    doc.env("RUSTDOC", xtask::root().join("xtask/rustdoc-json")).env("JSON_FOLDER", into);
    // No crate has examples, but with this the dependencies have the features that Clippy gave them.
    doc.args(["--workspace", "--lib", "--examples"]);
    // The features of these two would only add to the build.
    doc.args(["--exclude=manifest-web-bind", "--exclude=manifest-fuzz"]);
    // Cargo runs rustdoc again only if what it expects is missing.
    if target.join("doc").exists() {
        fs::remove_dir_all(target.join("doc"))?;
    }
    tools::run(doc.args(["--no-deps", "--all-features"]))
}

/// The lints of `cargo semver-checks` that fail, less those that the `manifest` allows.
fn failed_lints(released: &Path, current: &Path, manifest: &DocumentMut) -> Result<Vec<String>> {
    let mut check = cargo::command("semver-checks");
    check.args(["--release-type", "minor", "--color", "never"]);
    check.arg("--baseline-rustdoc").arg(released).arg("--current-rustdoc").arg(current);
    let output = check.output()?;
    let [listing, log] = [&output.stdout, &output.stderr].map(|it| String::from_utf8_lossy(it));

    // Given JSON files, it does not read its settings. Each failure starts as in
    // `--- failure function_missing: pub fn removed or renamed ---`.
    let levels = &manifest["workspace"]["metadata"]["cargo-semver-checks"]["lints"];
    let failures = Vec::from_iter(listing.split("--- failure ").skip(1));
    ensure!(output.status.success() || !failures.is_empty(), "the comparison failed:\n{log}");
    let mut refused = Vec::new();
    for failure in failures {
        let lint = failure.split(':').next().unwrap_or_default();
        if levels.get(lint).and_then(Item::as_str) != Some("allow") {
            refused.push(failure.to_owned());
        }
    }
    Ok(refused)
}

/// The features that `library` has in the released `tree`, and that are gone or now turn on less.
fn lost_features(tree: &Path, library: &str) -> Result<Vec<String>> {
    let folder = Path::new("crates").join(library);
    let released = read_manifest(&tree.join(&folder))?;
    let current = read_manifest(&xtask::root().join(&folder))?;
    let Some(features) = released.get("features").and_then(Item::as_table) else {
        return Ok(Vec::new());
    };
    let mut lost = Vec::new();
    for (name, then) in features {
        let Some(now) = current.get("features").and_then(|it| it.get(name)?.as_array()) else {
            lost.push(format!("the feature `{name}` is gone"));
            continue;
        };
        for other in then.as_array().into_iter().flatten().filter_map(|it| it.as_str()) {
            if features.contains_key(other) && !now.iter().any(|it| it.as_str() == Some(other)) {
                lost.push(format!("the feature `{name}` no longer turns on `{other}`"));
            }
        }
    }
    Ok(lost)
}
