//! What a package's place demands of it.

use std::path::Path;

use manifest_core::files::{Files, ReadError, name_of, parent_of};
use manifest_core::values::version;
use manifest_core::words::quote;
use manifest_core::{Location, Report, Severity, Source, Target, declare_rules};

use crate::Manifest;
use crate::locate::{Layout, looks_like_version};
use crate::read::is_three_numbers;

declare_rules! {
    NAME_MISMATCH = Rule::error("espanso/name-mismatch", "`name` differs from the package's folder.")
        .why("The specification and the hub demand that they be equal. Espanso itself goes by `name` alone, so at the root \
              of a repository, or in a folder that ends in `-main` or `-master`, this is a note.")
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

/// Reports an entry of a hub that is no package.
pub(crate) fn check_stray(files: &dyn Files, stray: &Target, report: &mut Report) {
    // Directly in `packages` that is only ever a link which cannot be followed.
    match Layout::of(files, stray) {
        Layout::Hub => report_version_folder(&stray.path, report),
        _ => {
            let why = files.list(&stray.path).err().unwrap_or(ReadError::LeavesTree);
            report.unreadable(Location::file(&stray.path), &why);
        }
    }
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
    if layout == Layout::WithoutVersion {
        report
            .add(
                &HUB_LAYOUT,
                Location::file(folder),
                format!("{} is not in a version folder", quote(own)),
            )
            .hint("move its files into a folder such as `0.1.0`");
    }
    let Some((source, manifest)) = manifest else { return };

    let home = if layout.has_version_folder() { parent_of(folder) } else { folder };
    if let Some(name) = manifest
        .name
        .as_ref()
        .filter(|name| name.value != name_of(home) && !name_of(home).is_empty())
        .filter(|name| layout != Layout::Flat || !is_link_to(files, folder, name))
    {
        // A clone, or the unpacked download of a branch, has a name that the author did not choose.
        let is_clone = matches!(layout, Layout::Flat | Layout::Versioned)
            && (files.kind(&home.join(".git")).is_some()
                || ["-main", "-master"].iter().any(|branch| name_of(home).ends_with(branch)));
        let message =
            format!("`name` is {}, but its folder is {}", quote(&**name), quote(name_of(home)));
        report
            .add(&NAME_MISMATCH, source.at(name.span), message)
            .severity(if is_clone { Severity::Note } else { Severity::Error })
            .hint(format!("rename the folder to {}, or change `name`", quote(&**name)));
    }

    let Some(version) = &manifest.version else { return };
    if is_misnamed {
        return;
    }
    if layout.has_version_folder() && version.value != own {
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
