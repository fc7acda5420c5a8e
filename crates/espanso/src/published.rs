//! What the hub has uploaded, and so cannot be changed.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use manifest_core::files::{TEXT_LIMIT, name_of, relative};
use manifest_core::release::State;
use manifest_core::words::quote;
use manifest_core::{Location, Report, Source, Span, declare_rules};

use crate::commands::is_script;
use crate::file_names::{MANIFEST_FILE, is_yaml};
use crate::locate::Layout;
use crate::package_folder::PackageFolder;

declare_rules! {
    EDITED_RELEASE = Rule::warning("espanso/edited-release", "A match file, script or image of a published version was changed.")
        .why("The hub uploads each version once, and Espanso updates only when the version differs, so \
              the change reaches nobody. The manifest, documents and licence may be edited. The rule \
              needs `--since`.")
        .judges_change();
}

pub(crate) fn compare(before: &State<'_>, after: &State<'_>, report: &mut Report) {
    let [old, new] = [before, after].map(installed_files);
    let names = BTreeSet::from_iter(old.keys().chain(new.keys()));
    let mut changed: Vec<_> =
        names.into_iter().filter(|name| old.get(*name) != new.get(*name)).collect();
    if changed.iter().any(|name| needs_import(name)) {
        let loaded = [before, after].map(loaded_files).concat();
        changed.retain(|name| !needs_import(name) || loaded.contains(name));
    }
    for name in changed {
        let path = after.target.path.join(name);
        let (what, place) = match (old.get(name), new.get(name)) {
            (Some(old), Some(new)) => ("edited in", first_difference(after, &path, old, new)),
            (None, _) => ("added to", Location::file(path)),
            (_, None) => ("removed from", Location::file(path)),
        };
        let (package, version) = (quote(&after.release.name), quote(&after.release.version));
        let message = format!(
            "{} was {what} {package} {version}, which is published, so the change reaches no user",
            quote(name)
        );
        (report.add(&EDITED_RELEASE, place, message))
            .hint("undo it here, and make it in a new version, which `manifest bump` starts");
    }
}

/// The content of the files that do something once installed, by their paths in the package. A
/// checkout may have changed their line ends, so those do not count.
fn installed_files(version: &State<'_>) -> BTreeMap<String, Vec<u8>> {
    let (files, folder) = (version.files, version.target.path());
    let entries = files.descendants(folder, &|it| !it.name().starts_with('.')).unwrap_or_default();
    let entries = entries
        .into_iter()
        .filter(|it| !is_about_the_package(it.name()) && it.path != folder.join(MANIFEST_FILE));
    let read = |path: PathBuf| {
        let mut content = files.read(&path, TEXT_LIMIT).unwrap_or_default();
        content.retain(|byte| *byte != b'\r');
        (relative(&path, folder), content)
    };
    entries.map(|entry| read(entry.path)).collect()
}

fn is_about_the_package(name: &str) -> bool {
    let name = name.to_ascii_lowercase();
    let is_legal = ["license", "licence", "copying", "unlicense", "readme"]
        .iter()
        .any(|it| name.starts_with(it));
    let is_run = is_yaml(&name) || is_script(&name);
    !is_run && (is_legal || name.starts_with('.') || name.ends_with(".md"))
}

fn needs_import(path: &str) -> bool {
    name_of(Path::new(path)).starts_with('_') && (path.ends_with(".yml") || path.ends_with(".yaml"))
}

fn loaded_files(version: &State<'_>) -> Vec<String> {
    let folder = version.target.path();
    let report = &mut Report::default();
    let Some(mut package) = PackageFolder::list(version.files, folder, Layout::Hub, report) else {
        return Vec::new();
    };
    let library = package.load(&package.starts(), report);
    library.loaded().map(|file| relative(file.source.path(), folder)).collect()
}

/// The first line of the text at `path` that differs, or the whole file if it is no text.
fn first_difference(after: &State<'_>, path: &Path, old: &[u8], new: &[u8]) -> Location {
    let same = old.iter().zip(new).take_while(|(a, b)| a == b);
    let line = same.filter(|(byte, _)| **byte == b'\n').count();
    let at_line = |file: Source| {
        let span = file.line(line).unwrap_or_else(|| Span::point(file.text().len()));
        file.at(span)
    };
    let file = after.files.peek(path).filter(|file| file.encoding().is_utf8() && !new.contains(&0));
    file.map_or_else(|| Location::file(path), at_line)
}
