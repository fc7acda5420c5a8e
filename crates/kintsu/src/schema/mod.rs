//! The files below `schema/`. Of their language, only namespaces and `use` are read.

mod exclusion;
mod imports;
mod namespace;
mod outline;

use std::collections::HashSet;
use std::path::Path;

use manifest_core::files::{Entry, Files, Kind, ReadError, relative};
use manifest_core::words::quote;
use manifest_core::{Encoding, Location, Report, Rule, declare_rules};

pub(crate) use self::exclusion::{Exclusion, from_schema_folder, read_pattern};
pub(crate) use self::outline::Outline;
use crate::file_names::{LIB_FILE, SCHEMA_FOLDER};
use crate::loaded::Loaded;
use crate::{Manifest, shape};

declare_rules! {
    MISSING_LIB = Rule::error("kintsu/missing-lib", "There is no `schema/lib.ks`.")
        .why("The compiler starts with that file. For a package that `resolve` fetches, this is a warning.");
}

pub(crate) fn rules() -> Vec<&'static Rule> {
    [RULES, exclusion::RULES, imports::RULES, namespace::RULES].concat()
}

/// Every `.ks` file of the package in `folder`, relative to `schema/`, sorted by the parts of its path.
pub(crate) fn list(files: &dyn Files, folder: &Path, report: &mut Report) -> Vec<String> {
    let root = folder.join(SCHEMA_FOLDER);
    let mut found = Vec::new();
    let mut add = |listed: Result<Vec<Entry>, _>| match listed {
        Ok(entries) => found.extend(entries),
        Err((_, ReadError::NotFound)) => {}
        Err((path, why)) => drop(report.unreadable(Location::file(path), &why)),
    };
    // A namespace's own folder is entered even if it is a link.
    let top = files.list(&root).map_err(|why| (root.clone(), why));
    for folder in top.iter().flatten().filter(|entry| entry.is_folder()) {
        add(files.descendants(&folder.path, &|_| true));
    }
    add(top);
    // Editors mark a file that is open with a hidden link to nothing.
    let is_marker = |entry: &Entry| entry.kind == Kind::Refused && entry.name().starts_with('.');
    found.retain(|entry| !entry.is_folder() && entry.name().ends_with(".ks") && !is_marker(entry));
    found.sort_by(|a, b| a.path.cmp(&b.path));
    found.iter().map(|entry| relative(&entry.path, &root)).collect()
}

/// Checks the sources, and gives the first name of each `use` inside a namespace.
pub(crate) fn check(
    files: &dyn Files,
    folder: &Path,
    package: Option<&Loaded>,
    report: &mut Report,
) -> HashSet<String> {
    let root = folder.join(SCHEMA_FOLDER);
    let names = list(files, folder, report);
    if !names.iter().any(|name| name == LIB_FILE) {
        if files.kind(&root) != Some(Kind::Refused) {
            report_missing(files, folder, &names, report);
        }
        return HashSet::new();
    }
    let Some(file) = report.read_text(files, &root.join(LIB_FILE)) else { return HashSet::new() };
    if file.encoding() != Encoding::Utf8 {
        report.wrong_encoding(&shape::ENCODING, &file);
    }
    let lib = Outline::of(file);
    let manifest = package.map(|package| &package.manifest);
    namespace::check(&lib, manifest.and_then(|it| it.package.name.as_deref()), report);

    let patterns = manifest.map_or(&[][..], |manifest| &manifest.files.exclude);
    let sources = imports::Sources {
        files,
        root: &root,
        names: &names,
        exclusion: Exclusion::as_specified(patterns),
    };
    imports::check_loaded(&lib, &sources, package, report);
    manifest
        .map(|manifest| imports::check_inner(lib, &sources, manifest, report))
        .unwrap_or_default()
}

fn report_missing(files: &dyn Files, folder: &Path, names: &[String], report: &mut Report) {
    let slip = names.iter().find(|name| name.eq_ignore_ascii_case(LIB_FILE) || *name == "main.ks");
    let hint = match slip {
        Some(slip) => format!("rename {} to `{LIB_FILE}`", quote(slip)),
        None if files.has_file(&folder.join(LIB_FILE)) => "move `lib.ks` into `schema/`".to_owned(),
        None => "add it, with the line `namespace NAME;`".to_owned(),
    };
    report.add(&MISSING_LIB, Location::file(folder), "there is no `schema/lib.ks`").hint(hint);
}

/// The files that the package in `folder` compiles: sorted, relative to `schema/`, and less those
/// that `manifest` excludes.
///
/// ```
/// use manifest_kintsu::manifest_core::files::Memory;
///
/// let manifest = manifest_kintsu::parse("files.exclude = ['*.old.ks']").value.unwrap();
/// let files = Memory::from_iter([("a/schema/lib.ks", ""), ("a/schema/api/cart.old.ks", "")]);
/// assert_eq!(manifest_kintsu::sources(&files, "a".as_ref(), &manifest), ["lib.ks"]);
/// ```
pub fn sources(files: &dyn Files, folder: &Path, manifest: &Manifest) -> Vec<String> {
    let exclusion = Exclusion::as_specified(&manifest.files.exclude);
    let mut names = list(files, folder, &mut Report::default());
    names.retain(|name| !exclusion.excludes(name));
    names
}
