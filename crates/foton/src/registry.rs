//! Where a manifest stands in a registry, and the folders around it.

use std::path::Path;

use manifest_core::files::{name_of, parent_of, relative};
use manifest_core::values::Invalid;
use manifest_core::words::quote;
use manifest_core::{Files, Fix, Location, Report, Severity, Spanned, Target, declare_rules};

use crate::file_names::{MANIFEST_FILE, MARKER, PACKAGES};
use crate::loaded::Loaded;
use crate::locate::is_version;
use crate::{Version, read};

declare_rules! {
    WRONG_PATH = Rule::error("foton/wrong-path", "A manifest's name or version differs from its folders.")
        .why("foton looks for `packages/<name>/<version>/manifest.toml`, compares exact text, and \
              fails to load the registry otherwise. Outside `packages` this is a warning, since \
              nothing proves that the folder is a registry.");
    INVALID_FOLDER = Rule::error("foton/invalid-folder", "A folder in a registry is not a package name or a version.")
        .why("foton fails to load the registry. Only folders whose name starts with a dot are passed over.");
    MISSING_MANIFEST = Rule::error("foton/missing-manifest", "A version folder has no `manifest.toml`.")
        .why("foton fails to load the registry.");
    UNREACHABLE_MANIFEST = Rule::warning("foton/unreachable-manifest", "A manifest in a registry is where foton never looks.")
        .why("Nobody can install it by name.");
    MISSING_MARKER = Rule::warning("foton/missing-marker", "A registry has no `.foton-registry-root` file.")
        .why("Without it, foton's own check of one manifest does not compare that with its folders.");
}

/// Reports a folder on which foton would fail, in the registry at `root`.
pub(crate) fn check_stray(folder: &Path, root: &Path, report: &mut Report) {
    let name = name_of(folder);
    if parent_of(folder).parent() == Some(root) {
        if let Err(fault) = read::NAME.check(name) {
            report_folder(folder, "a package name", &fault, report);
        }
    } else if let Err(fault) = name.parse::<Version>() {
        report_folder(folder, "a version", &fault, report);
    } else {
        let message = format!("version {} has no `{MANIFEST_FILE}`", quote(name));
        report
            .add(&MISSING_MANIFEST, Location::file(folder), message)
            .hint("add one under exactly that name, or remove the folder");
    }
}

/// Whether foton will try to read the manifest `target` when it loads its registry.
pub(crate) fn is_in_place(target: &Target) -> bool {
    let packages = target.path.ancestors().nth(3).filter(|folder| name_of(folder) == PACKAGES);
    name_of(&target.path) == MANIFEST_FILE
        && packages.is_some_and(|it| it.parent() == target.registry.as_deref())
}

pub(crate) fn check_place(
    files: &dyn Files,
    target: &Target,
    loaded: &Loaded,
    report: &mut Report,
) {
    let path = &target.path;
    let Some(root) = &target.registry else {
        // The name of a repository's own folder proves nothing.
        let is_top = |folder: &Path| files.kind(&folder.join(".git")).is_some();
        if name_of(path) == MANIFEST_FILE
            && is_version(name_of(parent_of(path)))
            && !path.ancestors().skip(1).take(2).any(is_top)
        {
            compare_with_folders(loaded, Severity::Warning, report);
        }
        return;
    };
    let inside = relative(path, root);
    let rule = match inside.split('/').collect::<Vec<_>>()[..] {
        [PACKAGES, _, _, MANIFEST_FILE] => {
            return compare_with_folders(loaded, Severity::Error, report);
        }
        [PACKAGES, MANIFEST_FILE] | [PACKAGES, _, MANIFEST_FILE] => &WRONG_PATH,
        [PACKAGES, name, version, .., MANIFEST_FILE] => {
            let real = root.join(PACKAGES).join(name).join(version).join(MANIFEST_FILE);
            if files.has_file(&real) { &UNREACHABLE_MANIFEST } else { &WRONG_PATH }
        }
        _ => &UNREACHABLE_MANIFEST,
    };
    let name = loaded.manifest.name.as_ref().map_or("<name>", |name| name);
    let version = loaded.manifest.version.as_ref().map_or("<version>", |version| version.as_str());
    report
        .add(
            rule,
            loaded.file.whole(),
            format!("foton never looks for a manifest at {}", quote(inside)),
        )
        .hint(format!("move it to `{PACKAGES}/{name}/{version}/{MANIFEST_FILE}`"));
}

pub(crate) fn check_marker(files: &dyn Files, root: &Path, report: &mut Report) {
    let path = root.join(MARKER);
    if !files.has_file(&path) {
        let message = format!("this registry has no `{MARKER}`");
        report
            .add(&MISSING_MARKER, Location::file(&path), message)
            .hint(format!("create it, empty, beside `{PACKAGES}`"))
            .safe_fix(format!("Create `{MARKER}`"), Fix::Write { path, content: Vec::new() });
    }
}

fn report_folder(folder: &Path, what: &str, fault: &Invalid, report: &mut Report) {
    let message = format!("the folder {} is not {what}: {}", quote(name_of(folder)), fault.reason);
    let hint = format!("rename it ({}), or start its name with a dot to hide it", fault.hint);
    report.add(&INVALID_FOLDER, Location::file(folder), message).hint(hint);
}

fn compare_with_folders(
    Loaded { file, manifest }: &Loaded,
    severity: Severity,
    report: &mut Report,
) {
    let version_folder = parent_of(file.path());
    let version = manifest.version.as_ref().map(|version| version.span.with(version.as_str()));
    let pairs = [
        ("name", manifest.name.as_ref().map(Spanned::borrowed), name_of(parent_of(version_folder))),
        ("version", version, name_of(version_folder)),
    ];
    for (key, written, folder) in pairs {
        if let Some(written) = written.filter(|written| written.value != folder) {
            let message =
                format!("`{key}` is {}, but its folder is {}", quote(*written), quote(folder));
            report
                .add(&WRONG_PATH, file.at(written.span), message)
                .severity(severity)
                .hint(format!("rename the folder, or write `{key} = \"{folder}\"`"));
        }
    }
}
