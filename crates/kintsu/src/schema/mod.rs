//! The files below `schema/`. Of their language, only namespaces, `use` and the names of types are read.

mod exclusion;
mod loading;
mod namespace;
mod outline;
mod schemas;
mod tokens;
mod top_level;

use std::path::Path;

use manifest_core::editing::Addition;
use manifest_core::files::{Entry, Files, Kind, ReadError, relative};
use manifest_core::words::quote;
use manifest_core::{Encoding, Fix, Location, Report, Rule, declare_rules};

pub(crate) use self::exclusion::{from_schema_folder, read_pattern};
pub(crate) use self::loading::SUGGESTIONS;
pub(crate) use self::outline::{Outline, Use};
pub(crate) use self::schemas::{Exports, Schemas};
use crate::file_names::{LIB_FILE, SCHEMA_FOLDER};
use crate::{Manifest, scaffold, shape};

declare_rules! {
    MISSING_LIB = Rule::error("kintsu/missing-lib", "There is no `schema/lib.ks`.")
        .why("The compiler starts with that file. For a package that `resolve` fetches, this is a warning.");
}

pub(crate) fn rules() -> Vec<&'static Rule> {
    [RULES, exclusion::RULES, loading::RULES, namespace::RULES, top_level::RULES].concat()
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

/// Reads the sources of the package in `folder`, with every rule that needs no other package.
pub(crate) fn check(
    files: &dyn Files,
    folder: &Path,
    manifest: Option<&Manifest>,
    report: &mut Report,
) -> Option<Schemas> {
    let root = folder.join(SCHEMA_FOLDER);
    let names = list(files, folder, report);
    if !names.iter().any(|name| name == LIB_FILE) {
        if files.kind(&root) != Some(Kind::Refused) {
            report_missing(files, folder, &names, manifest, report);
        }
        return None;
    }
    let patterns = manifest.map_or(&[][..], |manifest| &manifest.files.exclude);
    let schemas = Schemas::read(files, folder, names, patterns, report)?;
    check_encoding(&schemas.lib, report);
    if !top_level::check(&schemas.lib, report) {
        return None;
    }
    namespace::check_root(&schemas.lib, manifest.and_then(|it| it.package.name.as_deref()), report);
    loading::check(&schemas, files, &root, manifest, report);
    // Without a manifest, any of these may be excluded.
    if manifest.is_some() {
        for (file, outline) in schemas.loaded() {
            check_encoding(outline, report);
            namespace::check_loaded(file, outline, report);
        }
    }
    Some(schemas)
}

fn check_encoding(outline: &Outline, report: &mut Report) {
    if outline.file.encoding() != Encoding::Utf8 {
        report.wrong_encoding(&shape::ENCODING, &outline.file);
    }
}

fn report_missing(
    files: &dyn Files,
    folder: &Path,
    names: &[String],
    manifest: Option<&Manifest>,
    report: &mut Report,
) {
    let slip = names.iter().find(|name| name.eq_ignore_ascii_case(LIB_FILE) || *name == "main.ks");
    let found = report.add(&MISSING_LIB, Location::file(folder), "there is no `schema/lib.ks`");
    if let Some(slip) = slip {
        found.hint(format!("rename {} to `{LIB_FILE}`", quote(slip)));
    } else if files.has_file(&folder.join(LIB_FILE)) {
        found.hint("move `lib.ks` into `schema/`");
    } else {
        let create = |name: &String| Addition::Text {
            title: "Create `schema/lib.ks`".to_owned(),
            fix: Fix::Write {
                path: folder.join(SCHEMA_FOLDER).join(LIB_FILE),
                content: scaffold::lib(name).into_bytes(),
            },
        };
        let name = manifest.and_then(|it| it.package.name.as_deref());
        found.hint("add it, with the line `namespace NAME;`").lacks(name.map(create));
    }
}

/// The `.ks` files of the package in `folder`: sorted, relative to `schema/`, and less those that
/// `manifest` excludes. Of these, the compiler reads `lib.ks` and those that it loads.
///
/// ```
/// use manifest_kintsu::manifest_core::files::Memory;
///
/// let manifest = manifest_kintsu::parse("files.exclude = ['*.old.ks']").value.unwrap();
/// let files = Memory::from_iter([("a/schema/lib.ks", ""), ("a/schema/api/cart.old.ks", "")]);
/// assert_eq!(manifest_kintsu::sources(&files, "a".as_ref(), &manifest), ["lib.ks"]);
/// ```
pub fn sources(files: &dyn Files, folder: &Path, manifest: &Manifest) -> Vec<String> {
    let exclusion = exclusion::Exclusion::as_specified(&manifest.files.exclude);
    let mut names = list(files, folder, &mut Report::default());
    names.retain(|name| !exclusion.excludes(name));
    names
}
