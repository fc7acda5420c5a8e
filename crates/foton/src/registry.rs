//! Where a manifest stands in a registry, and the folders around it.

use std::collections::BTreeSet;
use std::path::Path;

use manifest_core::files::{name_of, parent_of, relative};
use manifest_core::values::Invalid;
use manifest_core::words::quote;
use manifest_core::{Fix, Location, Report, Severity, Spanned, declare_rules};

use crate::detect::{Detector, MARKER, PACKAGES, is_version, visible_folders};
use crate::format::Loaded;
use crate::{Dialect, MANIFEST_FILE, Version, read};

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
        .why("Without it, a manifest that is checked alone is not compared with its folders.");
}

/// The folders of a run that have rules of their own.
pub(crate) struct Registries<'r> {
    pub(crate) detector: Detector<'r>,
    pub(crate) folders: BTreeSet<&'r Path>,
}

impl Registries<'_> {
    pub(crate) fn check_folders(&self, report: &mut Report) {
        for &folder in &self.folders {
            if self.detector.is_packages_folder(folder) {
                self.check_marker(parent_of(folder), report);
            } else if name_of(parent_of(folder)) == PACKAGES {
                self.check_package_folder(folder, report);
            }
        }
    }

    /// Whether a folder above `manifest` is reported as invalid, which is then the only finding.
    pub(crate) fn is_in_invalid_folder(&self, manifest: &Path) -> bool {
        let is_package =
            |up: &&Path| name_of(parent_of(up)) == PACKAGES && self.folders.contains(up);
        let Some(package) = manifest.ancestors().find(is_package) else { return false };
        let version = parent_of(manifest).ancestors().find(|up| up.parent() == Some(package));
        read::NAME.check(name_of(package)).is_err()
            || version.is_some_and(|up| !is_version(name_of(up)))
    }

    pub(crate) fn check_place(&self, loaded: &Loaded, report: &mut Report) {
        let path = loaded.file.path();
        let is_packages = |up: &&Path| name_of(up) == PACKAGES && self.folders.contains(up);
        let unmarked = || path.ancestors().find(is_packages).map(parent_of);
        let Some(root) = self.detector.marked_root(path).or_else(unmarked) else {
            let in_flat_registry =
                path.ancestors().nth(3).is_some_and(|up| self.folders.contains(up));
            if in_flat_registry
                && name_of(path) == MANIFEST_FILE
                && is_version(name_of(parent_of(path)))
            {
                compare_with_folders(loaded, Severity::Warning, report);
            }
            return;
        };

        let inside = relative(path, root);
        let rule = match inside.split('/').collect::<Vec<_>>()[..] {
            [PACKAGES, _, _, MANIFEST_FILE] => {
                compare_with_folders(loaded, Severity::Error, report);
                if loaded.manifest.dialect == Dialect::Spec {
                    report
                        .findings_of(&read::SPEC_DIALECT)
                        .for_each(|note| note.severity = Severity::Warning);
                }
                return;
            }
            [PACKAGES, MANIFEST_FILE] | [PACKAGES, _, MANIFEST_FILE] => &WRONG_PATH,
            [PACKAGES, name, version, .., MANIFEST_FILE] => {
                let real = root.join(PACKAGES).join(name).join(version).join(MANIFEST_FILE);
                if self.detector.files.has_file(&real) {
                    &UNREACHABLE_MANIFEST
                } else {
                    &WRONG_PATH
                }
            }
            _ => &UNREACHABLE_MANIFEST,
        };
        let name = loaded.manifest.name.as_ref().map_or("<name>", |name| name);
        let version =
            loaded.manifest.version.as_ref().map_or("<version>", |version| version.as_str());
        report
            .add(
                rule,
                loaded.file.whole(),
                format!("foton never looks for a manifest at {}", quote(inside)),
            )
            .hint(format!("move it to `{PACKAGES}/{name}/{version}/{MANIFEST_FILE}`"));
    }

    fn check_marker(&self, root: &Path, report: &mut Report) {
        if !self.detector.is_marked(root) {
            let path = root.join(MARKER);
            report
                .add(
                    &MISSING_MARKER,
                    Location::file(&path),
                    format!("this registry has no `{MARKER}`"),
                )
                .hint(format!("create it, empty, beside `{PACKAGES}`"))
                .fix(Fix::Write { path, content: Vec::new() });
        }
    }

    fn check_package_folder(&self, package: &Path, report: &mut Report) {
        let files = self.detector.files;
        if let Err(fault) = read::NAME.check(name_of(package)) {
            return report_folder(package, "a package name", &fault, report);
        }
        // The walk reports a folder that cannot be listed.
        let entries = files.list(package).unwrap_or_default();
        for folder in visible_folders(&entries) {
            if let Err(fault) = folder.name().parse::<Version>() {
                report_folder(&folder.path, "a version", &fault, report);
            } else if !files.has_file(&folder.path.join(MANIFEST_FILE)) {
                let below = files.descendants(&folder.path, &|_| true).unwrap_or_default();
                // One that is merely too deep is reported where it is.
                if below.iter().all(|entry| entry.name() != MANIFEST_FILE) {
                    let message =
                        format!("version {} has no `{MANIFEST_FILE}`", quote(folder.name()));
                    report
                        .add(&MISSING_MANIFEST, Location::file(&folder.path), message)
                        .hint("add one under exactly that name, or remove the folder");
                }
            }
        }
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
