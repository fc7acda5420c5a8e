//! Reads the manifest of a package from git or a registry.

use std::path::{Path, PathBuf};

use manifest_core::files::{Memory, name_of, parent_of, relative, with_slashes};
use manifest_core::words::quote;
use manifest_core::{Report, Source, declare_rules, tree};

use super::fault::ResolveFault;
use crate::file_names::MANIFEST_FILE;
use crate::loaded::Loaded;
use crate::{Dependency, Origin, names, read};

declare_rules! {
    UNUSABLE = Rule::error("kintsu/unusable-package", "A package from git or a registry cannot be used.")
        .why("Its manifest is missing or broken, or it needs a path outside itself. It is only a \
              warning where an older version will do.")
        .conditional();
}

pub(super) const HINT: &str = "use another version of it, or tell its authors";

/// Reads the package `name` in `folder` of `files`. Findings show it as an archive at `shown_as`.
///
/// The user cannot mend it, so the only faults are those that stop a resolution.
pub(super) fn load(
    files: &Memory,
    folder: &Path,
    name: &str,
    shown_as: PathBuf,
    subject: &str,
) -> Result<Loaded, ResolveFault> {
    let unusable = |reason: &str| {
        ResolveFault::new(&UNUSABLE, format!("{subject} cannot be used: {reason}"), HINT)
    };
    let path = folder.join(MANIFEST_FILE);
    let member = with_slashes(&path);
    let bytes = files.get(&path).ok_or_else(|| {
        let mut fault = unusable(&format!("it has no {}", quote(&member)));
        if let Some(folder) = folder_of(name, files) {
            fault.hint = format!(
                "the package is in {}, but must be at the root; clone the repository, and use `path`",
                quote(folder)
            );
        }
        fault
    })?;
    let (file, mut report) =
        (Source::decode_member(shown_as, &member, bytes.to_vec()), Report::default());
    let manifest = read::manifest(&file, &mut report).ok().filter(|manifest| {
        let package = &manifest.package;
        package.name.is_some()
            && package.version.is_some()
            && manifest.dependencies.iter().all(is_sound)
    });
    let root = tree::peek_toml(file.text());
    let table = root.as_ref().and_then(|root| root.get("dependencies"));
    let has_bad_table = table.is_some_and(|table| table.as_table().is_none());
    match (manifest, report.diagnostics().iter().find(|found| found.is_error())) {
        (Some(manifest), _) if !has_bad_table => {
            Ok(Loaded { folder: folder.to_owned(), file: file.clone(), manifest })
        }
        (_, error) => Err(unusable(&format!(
            "in its manifest, {}",
            error.map_or("a value is missing", |it| &it.message)
        ))),
    }
}

/// The folder of `files` whose manifest has this name.
fn folder_of(name: &str, files: &Memory) -> Option<String> {
    let mut manifests = files.iter().filter(|(path, _)| name_of(path) == MANIFEST_FILE);
    let (path, _) = manifests.find(|(_, bytes)| {
        let root = str::from_utf8(bytes).ok().and_then(tree::peek_toml);
        root.is_some_and(|root| {
            root.get("package").and_then(|it| it.get("name")?.as_str()) == Some(name)
        })
    })?;
    Some(relative(parent_of(path), Path::new("")))
}

fn is_sound(dependency: &Dependency) -> bool {
    let has_source = match dependency.origin {
        Some(Origin::PathOrRegistry(_)) => dependency.requirement.is_some(),
        ref origin => origin.is_some(),
    };
    has_source && names::PACKAGE.check(&dependency.name).is_ok()
}
