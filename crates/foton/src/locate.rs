//! Which files are foton manifests, and which registry each stands in.

use std::path::Path;

use manifest_core::files::{Entry, name_of, parent_of};
use manifest_core::tree::{Node, peek_toml};
use manifest_core::values::version::without_v;
use manifest_core::words::nearest;
use manifest_core::{Place, Reading, Survey, Target, TargetKind};

use crate::file_names::{FORMAT, MANIFEST_FILE, MARKER, PACKAGES};
use crate::{Version, keys, read};

/// Finds manifests and registries in one search.
#[derive(Clone, Copy)]
pub(crate) struct Locator<'l> {
    pub(crate) survey: &'l Survey<'l>,
    /// The root that the user named, which counts as marked.
    pub(crate) named_root: Option<&'l Path>,
    pub(crate) enters_invalid_folders: bool,
}

impl Locator<'_> {
    pub(crate) fn identify(self, place: &Place<'_>) -> Option<Target> {
        if place.is_folder() {
            return self.registry_folder(place).or_else(|| empty_registry(place));
        }
        if !self.is_manifest(place.path, place.reading) {
            return None;
        }
        let root = self.root_of(place.path);
        // An invalid folder is the only finding for all that is in it.
        let is_hidden = root.is_some_and(|root| is_in_invalid_folder(place.path, root));
        (!is_hidden || self.enters_invalid_folders)
            .then(|| Target::package(FORMAT, place.path).in_registry(root))
    }

    /// The manifest in the named folder, or beside the named file.
    pub(crate) fn stands_for(self, place: &Place<'_>) -> Option<Target> {
        let manifest = place.folder().join(MANIFEST_FILE);
        let reading = if place.is_folder() { place.reading } else { Reading::Strict };
        let manifest = self.survey.place(&manifest, reading);
        if manifest.kind.is_none() || manifest.is_folder() {
            None
        } else {
            self.identify(&manifest)
        }
    }

    /// `packages` itself, or a folder in it on which foton would fail.
    fn registry_folder(self, place: &Place<'_>) -> Option<Target> {
        let folders = std::iter::once(place.path).chain(place.folders_above());
        let (depth, packages) =
            folders.take(3).enumerate().find(|(_, folder)| self.is_packages_folder(folder))?;
        let name = place.path.ancestors().nth(depth.saturating_sub(1))?;
        if [name, place.path].iter().any(|folder| name_of(folder).starts_with('.')) {
            return None;
        }
        let kind = match (depth, read::NAME.check(name_of(name)).is_ok()) {
            (0, _) => TargetKind::Registry,
            (1, false) => TargetKind::Stray,
            (2, true) if !is_version(place.name()) || self.lacks_manifest(place.path) => {
                TargetKind::Stray
            }
            _ => return None,
        };
        Some(Target::new(FORMAT, kind, place.path).in_registry(packages.parent()))
    }

    /// One that is merely too deep is reported where it is.
    fn lacks_manifest(self, version: &Path) -> bool {
        let files = self.survey.files();
        let below = || files.descendants(version, &|_| true).unwrap_or_default();
        !files.has_file(&version.join(MANIFEST_FILE))
            && below().iter().all(|entry| entry.name() != MANIFEST_FILE)
    }

    /// The named root if it holds `path`, else the nearest marked one, else one with `packages`.
    pub(crate) fn root_of(self, path: &Path) -> Option<&Path> {
        let above = || self.survey.folders_above(path);
        (path.ancestors().skip(1).find(|folder| Some(*folder) == self.named_root))
            .or_else(|| above().find(|folder| self.is_marked(folder)))
            .or_else(|| above().find(|folder| self.is_packages_folder(folder))?.parent())
    }

    fn is_marked(self, folder: &Path) -> bool {
        let has_marker = || self.survey.files().has_file(&folder.join(MARKER));
        self.named_root == Some(folder)
            || self.survey.remember("foton: is marked", folder, has_marker)
    }

    fn is_packages_folder(self, folder: &Path) -> bool {
        let has_package =
            || visible_folders(&self.survey.entries(folder)).any(|it| self.is_package(&it.path));
        name_of(folder) == PACKAGES
            && self.survey.remember("foton: holds packages", folder, || {
                let root = self.survey.folders_above(folder).next();
                self.named_root.is_some() && folder.parent() == self.named_root
                    || root.is_some_and(|root| self.is_marked(root) || has_package())
            })
    }

    /// Whether a folder below `packages` has a sure manifest in what is meant as a version folder.
    /// A project's own font, as in `packages/website/fonts/manifest.toml`, makes no registry.
    fn is_package(self, package: &Path) -> bool {
        visible_folders(&self.survey.entries(package)).any(|version| {
            let path = version.path.join(MANIFEST_FILE);
            let is_named_for_package = || {
                let file = self.survey.files().peek(&path);
                let root = file.as_ref().and_then(|file| peek_toml(file.text()));
                root.is_some_and(|root| says(&root, "name", package))
            };
            self.reads_as_ours(&path, Reading::Strict)
                && (without_v(version.name()).starts_with(|c: char| c.is_ascii_digit())
                    || is_named_for_package())
        })
    }

    /// Whether some `<version>/manifest.toml` in `package` is surely foton's.
    fn has_sure_version(self, package: &Path) -> bool {
        self.survey.remember("foton: has a sure version", package, || {
            let entries = self.survey.entries(package);
            let mut versions = visible_folders(&entries).filter(|entry| is_version(entry.name()));
            versions.any(|it| self.reads_as_ours(&it.path.join(MANIFEST_FILE), Reading::Strict))
        })
    }

    /// Whether the place of a `<name>/<version>/manifest.toml` shows it to be foton's, although it
    /// is too broken to show that itself.
    fn is_broken_version(self, path: &Path) -> bool {
        let mut above = self.survey.folders_above(path);
        let Some((version, package)) =
            above.next().filter(|it| is_version(name_of(it))).zip(above.next())
        else {
            return false;
        };
        let holds_packages = |folder| {
            self.survey.remember("foton: holds versions", folder, || {
                visible_folders(&self.survey.entries(folder))
                    .any(|it| self.has_sure_version(&it.path))
            })
        };
        let file = self.survey.files().peek(path);
        let root = file.as_ref().and_then(|file| peek_toml(file.text())).filter(has_our_keys);
        root.is_some_and(|root| {
            says(&root, "name", package) && says(&root, "version", version)
                || above.next().is_some_and(holds_packages)
        }) || self.has_sure_version(package)
    }

    fn is_manifest(self, path: &Path, reading: Reading) -> bool {
        // The folders from one to three levels up, where `packages` stands in a registry.
        let in_registry =
            || self.survey.folders_above(path).take(3).any(|up| self.is_packages_folder(up));
        match (reading, name_of(path)) {
            (Reading::Forced, _) => true,
            (_, name) if !name.ends_with(".toml") => false,
            (_, MANIFEST_FILE) => {
                in_registry() || self.reads_as_ours(path, reading) || self.is_broken_version(path)
            }
            (Reading::Named, _) => self.reads_as_ours(path, reading),
            (Reading::Strict, _) => self.reads_as_ours(path, reading) && !in_registry(),
        }
    }

    fn reads_as_ours(self, path: &Path, reading: Reading) -> bool {
        let is_standard = name_of(path) == MANIFEST_FILE;
        let is_wide = reading > Reading::Strict;
        let Some(file) = self.survey.files().peek(path) else {
            // Claimed so that the reason is reported, as the content cannot say whose it is.
            return is_standard && self.survey.files().has_file(path);
        };
        let text = file.text();
        if !(text.contains("sources") || is_standard && is_wide) {
            return false;
        }
        let Some(root) = peek_toml(text) else {
            let has = |key: &str| {
                text.lines().any(|line| line.trim_start_matches(['[', ' ', '\t']).starts_with(key))
            };
            return text.contains("[[sources")
                || ["sources", "url", "hash"].into_iter().all(has)
                || is_standard && is_wide;
        };
        let has = |key: &&str| root.get(key).is_some();
        let sources = root.get("sources");
        let is_source = |table: &Node<'_>| table.get("hash").or(table.get("contents")).is_some();
        sources.is_some_and(|sources| sources.tables().any(is_source))
            || match (is_standard, is_wide) {
                (true, false) => ["name", "version", "sources"].iter().all(has),
                (true, true) => ["name", "version", "sources", "package"].iter().any(has),
                (false, true) => sources.is_some_and(|sources| sources.as_list().is_some()),
                (false, false) => false,
            }
    }
}

/// A marked root that has no package yet. In any other, `packages` stands for the registry.
fn empty_registry(place: &Place<'_>) -> Option<Target> {
    let is_empty = place.has_file(MARKER)
        && !place.has_file(MANIFEST_FILE)
        && visible_folders(&place.entries()).next().is_none();
    is_empty.then(|| Target::new(FORMAT, TargetKind::Registry, place.path).in_registry(place.path))
}

/// Whether `manifest` lies below a `packages/<name>/<version>` of which either part is not valid.
fn is_in_invalid_folder(manifest: &Path, root: &Path) -> bool {
    let Ok(inside) = parent_of(manifest).strip_prefix(root.join(PACKAGES)) else { return false };
    let mut folders =
        inside.iter().map(|name| name.to_string_lossy()).take_while(|it| !it.starts_with('.'));
    folders.next().is_some_and(|name| read::NAME.check(&name).is_err())
        || folders.next().is_some_and(|version| !is_version(&version))
}

/// Whether a file without a sound `sources` is still one of foton's. It is if it has a download under
/// a misspelt header such as `[[source]]`, or if it has a `name` and only keys like foton's.
fn has_our_keys(root: &Node<'_>) -> bool {
    let entries = root.as_table().unwrap_or_default();
    let is_source = |table: &Node<'_>| {
        let hash = table.get("hash").and_then(Node::as_str);
        table.get("url").is_some() && hash.is_some_and(|hash| hash.starts_with("sha256:"))
    };
    // Another tool's `source` is one slip away from ours, so there the content must decide.
    let metadata = || keys::TOP.names().filter(|key| keys::is_metadata(key));
    let is_known = |key: &str| {
        keys::TOP.has(key) || keys::SOURCE.has(key) || nearest(key, metadata()).is_some()
    };
    let mut near = entries.iter().filter(|entry| nearest(entry.name(), ["sources"]).is_some());
    near.any(|entry| entry.value.tables().any(is_source))
        || root.get("name").is_some() && entries.iter().all(|entry| is_known(entry.name()))
}

/// Whether the value of `key` is the name of `folder`.
fn says(root: &Node<'_>, key: &str, folder: &Path) -> bool {
    root.get(key).and_then(Node::as_str) == Some(name_of(folder))
}

pub(crate) fn is_version(name: &str) -> bool {
    name.parse::<Version>().is_ok()
}

/// The entries that foton takes for package or version folders.
pub(crate) fn visible_folders(entries: &[Entry]) -> impl Iterator<Item = &Entry> {
    entries.iter().filter(|entry| entry.is_folder() && !entry.name().starts_with('.'))
}
