//! Which folders are packages, and what their place demands of them.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use manifest_core::files::{Entry, Files, Kind, enclosing, name_of, parent_of};
use manifest_core::values::version;
use manifest_core::words::quote;
use manifest_core::{Folder, Location, Reading, Report, Severity, Source, declare_rules};

use crate::read::is_three_numbers;
use crate::{MAIN_FILE, MANIFEST_FILE, Manifest};

declare_rules! {
    NAME_MISMATCH = Rule::error("espanso/name-mismatch", "`name` differs from the package's folder.")
        .why("The specification and the hub demand that they be equal. For a flat package at the root of a repository, \
              whose folder can have any name, this is a warning.")
        .example("_manifest.yml", "name: other", "name: demo");
    VERSION_MISMATCH = Rule::error("espanso/version-mismatch", "`version` differs from its version folder.")
        .why("Usually the folder was copied for a new version. The hub refuses the package.")
        .example("packages/demo/0.2.0/_manifest.yml", "version: 0.1.0", "version: 0.2.0");
    VERSION_FORMAT = Rule::warning("espanso/version-format", "`version` is not three numbers.")
        .why("Espanso takes any text, but the hub takes only MAJOR.MINOR.PATCH.")
        .example("_manifest.yml", "version: 1.0", "version: 1.0.0");
    HUB_LAYOUT = Rule::error("espanso/hub-layout", "A package of a hub holds something other than version folders.")
        .why("The hub accepts only `packages/<name>/<MAJOR.MINOR.PATCH>/`, and files whose name starts with a dot.");
}

const PACKAGES: &str = "packages";

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Layout {
    /// `<name>/`
    Flat,
    /// `<name>/<version>/`
    Versioned,
    /// `packages/<name>/<version>/`
    Hub,
}

/// The packages among a folder's surroundings, and the folders of a hub that hold versions.
pub(crate) fn detect(files: &dyn Files, folder: &Folder<'_>) -> Vec<PathBuf> {
    let is_named = folder.reading > Reading::Strict;
    let is_package = folder.has_file(MANIFEST_FILE)
        || folder.has_file(MAIN_FILE)
            && (has_hub_shape(folder.path) || is_named && around(files, folder.path).is_none());
    if is_package || (is_named && is_hub(files, parent_of(folder.path))) {
        return vec![folder.path.to_owned()];
    }
    match is_hub(files, folder.path) {
        true => visible(folder.entries)
            .filter(|entry| entry.kind != Kind::File)
            .map(|entry| entry.path.clone())
            .collect(),
        false => Vec::new(),
    }
}

/// The package that `path` is or lies in, or else the folder of a hub in which it is astray.
pub(crate) fn owner(files: &dyn Files, path: &Path, reading: Reading) -> Option<PathBuf> {
    let home = if files.has_folder(path) { path } else { parent_of(path) };
    let is_taken = match reading {
        Reading::Strict => false,
        Reading::Named => name_of(path) == MAIN_FILE,
        Reading::Forced => true,
    };
    let is_astray = || !name_of(path).starts_with('.') && is_hub(files, parent_of(home));
    // Files one level too deep in a hub must not pass for a flat package.
    let version = || enclosing(files, home, |folder| is_hub_version(files, folder));
    let found = match is_package(files, home) {
        true => Some(version().unwrap_or(home)),
        false => around(files, home).or_else(|| (is_taken || is_astray()).then_some(home)),
    };
    found.map(Path::to_owned)
}

fn is_hub_version(files: &dyn Files, folder: &Path) -> bool {
    has_hub_shape(folder) && is_hub(files, parent_of(parent_of(folder)))
}

fn is_package(files: &dyn Files, folder: &Path) -> bool {
    files.has_file(&folder.join(MANIFEST_FILE)) || is_hub_version(files, folder)
}

/// The package that holds `folder`.
fn around<'f>(files: &dyn Files, folder: &'f Path) -> Option<&'f Path> {
    let is_repository = files.kind(&folder.join(".git")).is_some();
    enclosing(files, folder, |up| is_package(files, up)).filter(|_| !is_repository)
}

fn visible(entries: &[Entry]) -> impl Iterator<Item = &Entry> {
    entries.iter().filter(|entry| !entry.name().starts_with('.'))
}

fn looks_like_version(name: &str) -> bool {
    name.strip_prefix('v').unwrap_or(name).starts_with(|c: char| c.is_ascii_digit())
        && name.contains('.')
}

fn has_hub_shape(folder: &Path) -> bool {
    looks_like_version(name_of(folder)) && name_of(parent_of(parent_of(folder))) == PACKAGES
}

fn holds_package(files: &dyn Files, folder: &Path) -> bool {
    [MANIFEST_FILE, MAIN_FILE].iter().any(|name| files.has_file(&folder.join(name)))
}

/// Other tools have a `packages` folder of the same shape, so one version must be Espanso's.
fn is_hub(files: &dyn Files, folder: &Path) -> bool {
    let list = |folder: &Path| files.list(folder).unwrap_or_default();
    name_of(folder) == PACKAGES
        && list(folder).iter().filter(|entry| entry.is_folder()).any(|package| {
            list(&package.path)
                .iter()
                .any(|entry| looks_like_version(entry.name()) && holds_package(files, &entry.path))
        })
}

/// Checks the folders of hubs among `targets`, and gives every package with its layout.
pub(crate) fn packages(
    files: &dyn Files,
    targets: &[PathBuf],
    report: &mut Report,
) -> Vec<(PathBuf, Layout)> {
    let near = targets.iter().flat_map(|target| target.ancestors().skip(1).take(2));
    let mut hubs: BTreeSet<_> = near.filter(|folder| name_of(folder) == PACKAGES).collect();
    hubs.retain(|folder| is_hub(files, folder));
    let in_hub = |path: &Path| path.parent().is_some_and(|parent| hubs.contains(parent));

    let mut packages = BTreeSet::new();
    for target in targets {
        if !in_hub(target) {
            packages.insert(target.clone());
        } else if holds_package(files, target) {
            let message = format!("{} is not in a version folder", quote(name_of(target)));
            report
                .add(&HUB_LAYOUT, Location::file(target), message)
                .hint("move its files into a folder such as `0.1.0`");
            packages.insert(target.clone());
        } else {
            packages.extend(check_versions(files, target, report));
        }
    }
    let with_layout = |folder: PathBuf| match (
        in_hub(parent_of(&folder)),
        looks_like_version(name_of(&folder)),
    ) {
        (true, _) => (folder, Layout::Hub),
        (false, true) => (folder, Layout::Versioned),
        (false, false) => (folder, Layout::Flat),
    };
    packages.into_iter().map(with_layout).collect()
}

/// Checks the entries of `packages/<name>`, and gives the versions that a walk cannot recognise.
fn check_versions(files: &dyn Files, folder: &Path, report: &mut Report) -> Vec<PathBuf> {
    let entries = files.list(folder).unwrap_or_else(|why| {
        report.unreadable(Location::file(folder), &why);
        Vec::new()
    });
    let mut unrecognised = Vec::new();
    for entry in visible(&entries) {
        if entry.kind == Kind::File || !is_three_numbers(entry.name()) {
            report_version_folder(&entry.path, report);
        } else if entry.is_link || !holds_package(files, &entry.path) {
            unrecognised.push(entry.path.clone());
        }
    }
    unrecognised
}

fn report_version_folder(path: &Path, report: &mut Report) {
    let message = format!("{} is not a folder named with three numbers", quote(name_of(path)));
    let hint = match three_numbers(name_of(path)) {
        Some(name) => format!("rename it to `{name}`, and give `version` the same value"),
        None => {
            "the hub allows only version folders here; move it into one, or remove it".to_owned()
        }
    };
    report.add(&HUB_LAYOUT, Location::file(path), message).hint(hint);
}

/// The three numbers that `text` was probably meant to be.
fn three_numbers(text: &str) -> Option<String> {
    let numbers = version::without_v(text).split(['-', '+']).next()?;
    [numbers.to_owned(), format!("{numbers}.0"), format!("{numbers}.0.0")]
        .into_iter()
        .find(|new| is_three_numbers(new))
}

/// Compares a package's name and version with its folders.
pub(crate) fn check_place(
    files: &dyn Files,
    folder: &Path,
    layout: Layout,
    manifest: Option<&(Source, Manifest)>,
    report: &mut Report,
) {
    let own = name_of(folder);
    let is_misnamed = layout == Layout::Hub && !is_three_numbers(own);
    if is_misnamed {
        report_version_folder(folder, report);
    }
    let Some((source, manifest)) = manifest else { return };

    let home = if layout == Layout::Flat { folder } else { parent_of(folder) };
    if let Some(name) = manifest
        .name
        .as_ref()
        .filter(|name| name.value != name_of(home) && !name_of(home).is_empty())
        .filter(|name| layout != Layout::Flat || !is_link_to(files, folder, name))
    {
        let is_clone = layout == Layout::Flat && files.kind(&home.join(".git")).is_some();
        let message =
            format!("`name` is {}, but its folder is {}", quote(&**name), quote(name_of(home)));
        report
            .add(&NAME_MISMATCH, source.at(name.span), message)
            .severity(if is_clone { Severity::Warning } else { Severity::Error })
            .hint(format!("rename the folder to {}, or change `name`", quote(&**name)));
    }

    let Some(version) = manifest.version.as_ref().filter(|_| !is_misnamed) else { return };
    if layout != Layout::Flat && version.value != own {
        let message =
            format!("`version` is {}, but its folder is {}", quote(&**version), quote(own));
        report
            .add(&VERSION_MISMATCH, source.at(version.span), message)
            .hint(format!("write `version: {own}`, or rename the folder"));
    } else if !is_three_numbers(version) {
        let better = three_numbers(version).unwrap_or_else(|| "0.1.0".to_owned());
        let message = format!("`version` is {}, which is not MAJOR.MINOR.PATCH", quote(&**version));
        report
            .add(&VERSION_FORMAT, source.at(version.span), message)
            .hint(format!("write a version such as `{better}`"));
    }
}

/// Whether `folder` is only another name, such as `latest`, for a package that lies under `name`.
fn is_link_to(files: &dyn Files, folder: &Path, name: &str) -> bool {
    files.canonical(folder).is_some_and(|real| {
        let home = if looks_like_version(name_of(&real)) { parent_of(&real) } else { &real };
        name_of(home) == name
    })
}
