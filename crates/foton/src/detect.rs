//! Which files are foton manifests, and which folders are parts of a registry.

use std::path::{Path, PathBuf};

use manifest_core::files::{Entry, Files, name_of, parent_of};
use manifest_core::tree::{Node, peek_toml};
use manifest_core::values::version::without_v;
use manifest_core::words::nearest;
use manifest_core::{Folder, Reading};

use crate::read::TOP_LEVEL_KEYS;
use crate::{MANIFEST_FILE, Version};

pub(crate) const MARKER: &str = ".foton-registry-root";
pub(crate) const PACKAGES: &str = "packages";

/// Asking every neighbour about each doubtful file would be quadratic.
const MOST_NEIGHBOURS: usize = 64;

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

    /// The manifest that `path` is or lies beside, or else the package whose version lacks one.
    pub(crate) fn owner(self, path: &Path, reading: Reading) -> Option<PathBuf> {
        let is_folder = self.files.has_folder(path);
        if !is_folder && self.is_manifest(path, reading) {
            return Some(path.to_owned());
        }
        let beside = if is_folder { path } else { parent_of(path) }.join(MANIFEST_FILE);
        let reading = if is_folder { reading } else { Reading::Strict };
        if self.files.has_file(&beside) {
            return self.is_manifest(&beside, reading).then_some(beside);
        }
        let (version, package) = (parent_of(&beside), parent_of(parent_of(&beside)));
        let is_hidden = [version, package].iter().any(|folder| name_of(folder).starts_with('.'));
        (!is_hidden && self.is_packages_folder(parent_of(package))).then(|| package.to_owned())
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
                || visible_folders(&self.list(folder)).any(|entry| self.is_package(&entry.path)))
    }

    fn list(self, folder: &Path) -> Vec<Entry> {
        self.files.list(folder).unwrap_or_default()
    }

    /// Whether a folder below `packages` has a sure manifest in what is meant as a version folder.
    /// A project's own font, as in `packages/website/fonts/manifest.toml`, makes no registry.
    fn is_package(self, package: &Path) -> bool {
        visible_folders(&self.list(package)).any(|version| {
            let path = version.path.join(MANIFEST_FILE);
            let is_named_for_package = || {
                let file = self.files.peek(&path);
                let root = file.as_ref().and_then(|file| peek_toml(file.text()));
                root.is_some_and(|root| says(&root, "name", package))
            };
            self.reads_as_ours(&path, Reading::Strict)
                && (without_v(version.name()).starts_with(|c: char| c.is_ascii_digit())
                    || is_named_for_package())
        })
    }

    /// Whether some `<name>/<version>/manifest.toml` among `entries` is surely foton's.
    fn holds_versions(self, entries: &[Entry]) -> bool {
        visible_folders(entries).any(|package| self.has_sure_version(&package.path, usize::MAX))
    }

    /// Whether one of the first `most` versions of `package` is surely foton's.
    fn has_sure_version(self, package: &Path, most: usize) -> bool {
        let entries = self.list(package);
        let versions = visible_folders(&entries).filter(|entry| is_version(entry.name()));
        versions
            .take(most)
            .any(|version| self.reads_as_ours(&version.path.join(MANIFEST_FILE), Reading::Strict))
    }

    /// Whether the place of a `<name>/<version>/manifest.toml` shows it to be foton's, although it
    /// is too broken to show that itself.
    fn is_broken_version(self, path: &Path) -> bool {
        let (version, package) = (parent_of(path), parent_of(parent_of(path)));
        if !is_version(name_of(version)) {
            return false;
        }
        let has_sure_version = |package: &Path| self.has_sure_version(package, MOST_NEIGHBOURS);
        let is_among_packages = || {
            let entries = self.list(parent_of(package));
            visible_folders(&entries)
                .take(MOST_NEIGHBOURS)
                .any(|other| has_sure_version(&other.path))
        };
        let file = self.files.peek(path);
        let root = file.as_ref().and_then(|file| peek_toml(file.text())).filter(has_our_keys);
        root.is_some_and(|root| {
            says(&root, "name", package) && says(&root, "version", version) || is_among_packages()
        }) || has_sure_version(package)
    }

    fn is_manifest(self, path: &Path, reading: Reading) -> bool {
        let is_standard = name_of(path) == MANIFEST_FILE;
        // The folders from one to three levels up, where `packages` stands in a registry.
        let in_registry = || path.ancestors().skip(1).take(3).any(|up| self.is_packages_folder(up));
        match reading {
            Reading::Forced => true,
            _ if !name_of(path).ends_with(".toml") => false,
            _ if is_standard => {
                self.reads_as_ours(path, reading) || in_registry() || self.is_broken_version(path)
            }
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

/// Whether the value of `key` is the name of `folder`.
fn says(root: &Node<'_>, key: &str, folder: &Path) -> bool {
    root.get(key).and_then(Node::as_str) == Some(name_of(folder))
}

/// Whether a manifest has a source under another header, or else no key that foton's would not.
fn has_our_keys(root: &Node<'_>) -> bool {
    const OF_SOURCES: [&str; 6] = ["sources", "url", "hash", "include", "exclude", "contents"];
    let entries = root.as_table().unwrap_or_default();
    let is_source = |table: &Node<'_>| {
        let hash = table.get("hash").and_then(Node::as_str);
        table.get("url").is_some() && hash.is_some_and(|hash| hash.starts_with("sha256:"))
    };
    // Another tool's `source` is one slip away from ours, so there the content must decide.
    let is_known = |key: &str| OF_SOURCES.contains(&key) || nearest(key, TOP_LEVEL_KEYS).is_some();
    let mut near = entries.iter().filter(|entry| nearest(entry.name(), ["sources"]).is_some());
    near.any(|entry| entry.value.tables().any(is_source))
        || root.get("name").is_some() && entries.iter().all(|entry| is_known(entry.name()))
}

pub(crate) fn is_version(name: &str) -> bool {
    name.parse::<Version>().is_ok()
}

/// The entries that foton takes for package or version folders.
pub(crate) fn visible_folders(entries: &[Entry]) -> impl Iterator<Item = &Entry> {
    entries.iter().filter(|entry| entry.is_folder() && !entry.name().starts_with('.'))
}
