//! Which files are foton manifests, and which folders are parts of a registry.

use std::path::{Path, PathBuf};

use manifest_core::files::{Entry, Files, name_of, parent_of};
use manifest_core::tree::{Node, peek_toml};
use manifest_core::{Folder, Reading};

use crate::{MANIFEST_FILE, Version};

pub(crate) const MARKER: &str = ".foton-registry-root";
pub(crate) const PACKAGES: &str = "packages";

/// Finds registries on one tree of files.
#[derive(Clone, Copy)]
pub(crate) struct Detector<'d> {
    pub(crate) files: &'d dyn Files,
    /// The root that the user named, which counts as marked.
    pub(crate) named_root: Option<&'d Path>,
}

impl Detector<'_> {
    /// The manifests in `folder`, and the folders whose entries have rules.
    pub(crate) fn targets(self, folder: &Folder<'_>) -> Vec<PathBuf> {
        let manifests = folder.files_ending_in(".toml").map(|entry| &entry.path);
        let mut targets: Vec<_> =
            manifests.filter(|path| self.is_manifest(path, Reading::Strict)).cloned().collect();
        if self.is_packages_folder(folder.path) {
            targets.push(folder.path.to_owned());
            targets.extend(visible_folders(folder.entries).map(|entry| entry.path.clone()));
        } else if folder.reading > Reading::Strict {
            let parent = parent_of(folder.path);
            let is_package = name_of(parent) == PACKAGES && self.is_marked(parent_of(parent));
            if is_package || self.holds_versions(folder.entries) {
                targets.push(folder.path.to_owned());
            }
        }
        targets
    }

    /// The manifest that `path` is or lies beside.
    pub(crate) fn owner(self, path: &Path, reading: Reading) -> Option<PathBuf> {
        let is_folder = self.files.has_folder(path);
        if !is_folder && self.is_manifest(path, reading) {
            return Some(path.to_owned());
        }
        let beside = if is_folder { path } else { parent_of(path) }.join(MANIFEST_FILE);
        let reading = if is_folder { reading } else { Reading::Strict };
        (self.files.has_file(&beside) && self.is_manifest(&beside, reading)).then_some(beside)
    }

    /// The nearest marked folder above `path`.
    pub(crate) fn marked_root(self, path: &Path) -> Option<&Path> {
        let mut above = path.ancestors().skip(1);
        let named = above.clone().find(|folder| Some(*folder) == self.named_root);
        named.or_else(|| above.find(|folder| self.is_marked(folder)))
    }

    pub(crate) fn is_marked(self, folder: &Path) -> bool {
        self.named_root == Some(folder) || self.files.has_file(&folder.join(MARKER))
    }

    pub(crate) fn is_packages_folder(self, folder: &Path) -> bool {
        name_of(folder) == PACKAGES
            && (self.is_marked(parent_of(folder))
                || self.holds_versions(&self.files.list(folder).unwrap_or_default()))
    }

    /// Whether some `<name>/<version>/manifest.toml` among `entries` is surely foton's.
    fn holds_versions(self, entries: &[Entry]) -> bool {
        visible_folders(entries).any(|package| {
            let versions = self.files.list(&package.path).unwrap_or_default();
            let mut versions = visible_folders(&versions).filter(|entry| is_version(entry.name()));
            versions.any(|version| {
                self.reads_as_ours(&version.path.join(MANIFEST_FILE), Reading::Strict)
            })
        })
    }

    fn is_manifest(self, path: &Path, reading: Reading) -> bool {
        let is_standard = name_of(path) == MANIFEST_FILE;
        // The folders from one to three levels up, where `packages` stands in a registry.
        let in_registry = || path.ancestors().skip(1).take(3).any(|up| self.is_packages_folder(up));
        match reading {
            Reading::Forced => true,
            _ if !name_of(path).ends_with(".toml") => false,
            _ if is_standard => self.reads_as_ours(path, reading) || in_registry(),
            Reading::Named => self.reads_as_ours(path, reading),
            Reading::Strict => self.reads_as_ours(path, reading) && !in_registry(),
        }
    }

    fn reads_as_ours(self, path: &Path, reading: Reading) -> bool {
        let is_standard = name_of(path) == MANIFEST_FILE;
        let is_wide = reading > Reading::Strict;
        let Some(file) = self.files.peek(path) else {
            // Claimed so that the reason is reported, as the content cannot say whose it is.
            return is_standard && self.files.has_file(path);
        };
        let text = file.text();
        if !(text.contains("sources") || is_standard && is_wide) {
            return false;
        }
        let Some(root) = peek_toml(text) else {
            return text.contains("[[sources") || is_standard && is_wide;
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

pub(crate) fn is_version(name: &str) -> bool {
    name.parse::<Version>().is_ok()
}

/// The entries that foton takes for package or version folders.
pub(crate) fn visible_folders(entries: &[Entry]) -> impl Iterator<Item = &Entry> {
    entries.iter().filter(|entry| entry.is_folder() && !entry.name().starts_with('.'))
}
