//! Which files are Crosspack's.
//!
//! Beside manifests, a target can be a registry's root (for the rules about it as a whole), a
//! sidecar without its manifest, a package's folder, or `registry.pub`, which stands for every
//! file that it vouches for.

use std::path::{Path, PathBuf};

use manifest_core::files::{Entry, Files, name_of, parent_of};
use manifest_core::tree::{Node, peek_toml};
use manifest_core::{Folder, Reading, Source};
use rustc_hash::FxHashSet;

use crate::Dialect;
use crate::layout::{self, Home, INDEX, KEY_FILE, PACKAGES, RELEASES, Role, holder_root};

/// Finds registries on one tree of files.
#[derive(Clone, Copy)]
pub(crate) struct Detector<'d> {
    pub(crate) files: &'d dyn Files,
    /// The root that the user named, which counts as one even without a key.
    pub(crate) named_root: Option<&'d Path>,
}

impl Detector<'_> {
    pub(crate) fn targets(self, folder: &Folder<'_>) -> Vec<PathBuf> {
        let root = holder_root(folder.path);
        let mut targets = if root.is_some_and(|root| self.is_root(root)) {
            // Nothing is read here, so that a large registry is read once.
            members(folder.path, folder.entries)
        } else {
            let is_ours = |path: &&Path| match folder.reading {
                Reading::Strict => self.is_surely_ours(path),
                _ => self.reads_as_ours(path, Reading::Strict) || self.fits_its_place(path),
            };
            layout::manifests(folder.entries).filter(is_ours).map(Path::to_owned).collect()
        };
        if folder.has_file(KEY_FILE) && self.has_sections(folder.path) {
            targets.push(folder.path.to_owned());
        }
        targets
    }

    /// The target that a named path is, or belongs to.
    pub(crate) fn owner(self, path: &Path, reading: Reading) -> Option<PathBuf> {
        if self.files.has_folder(path) {
            let is_root = reading > Reading::Strict && self.files.has_file(&path.join(KEY_FILE));
            return is_root.then(|| path.to_owned());
        }
        let folder = parent_of(path);
        if name_of(path) == KEY_FILE {
            return (reading > Reading::Strict || self.has_sections(folder))
                .then(|| path.to_owned());
        }
        let signed = layout::signed_by(path);
        let manifest = signed.as_deref().filter(|file| self.files.has_file(file)).unwrap_or(path);
        let root = holder_root(folder);
        if root.is_some_and(|root| self.is_root(root)) {
            if signed.is_some() || layout::stem_of(path).is_some() {
                return Some(manifest.to_owned());
            }
            return Home::of_folder(folder).map(|_| folder.to_owned());
        }
        let is_ours = match reading {
            Reading::Forced => signed.is_none() || manifest != path,
            _ if layout::stem_of(manifest).is_none() => false,
            Reading::Named => self.reads_as_ours(manifest, reading),
            Reading::Strict => self.is_surely_ours(manifest),
        };
        is_ours.then(|| manifest.to_owned())
    }

    fn is_root(self, folder: &Path) -> bool {
        self.files.has_file(&folder.join(KEY_FILE))
            // The named root may be another format's, with a `packages` folder of its own.
            || (self.named_root == Some(folder) && self.has_versions(folder))
    }

    fn has_versions(self, root: &Path) -> bool {
        [INDEX, RELEASES].iter().any(|section| self.files.has_folder(&root.join(section)))
    }

    /// Other tools have a `packages` folder too, but not with TOML files directly in it.
    fn has_sections(self, root: &Path) -> bool {
        let templates = || self.files.list(&root.join(PACKAGES)).unwrap_or_default();
        self.has_versions(root) || layout::manifests(&templates()).next().is_some()
    }

    /// Whether a walk takes a TOML file that no key vouches for.
    fn is_surely_ours(self, path: &Path) -> bool {
        match self.reads_as_ours(path, Reading::Strict) {
            true => !self.is_too_deep(path),
            false => self.fits_its_place(path),
        }
    }

    /// Whether `path` lies in a registry, below the folders that the client reads.
    fn is_too_deep(self, path: &Path) -> bool {
        if Home::of_file(path).is_some() {
            return false;
        }
        let Some(root) = path.ancestors().skip(1).find(|up| self.is_root(up)) else { return false };
        let mut below = path.strip_prefix(root).into_iter().flatten();
        let section = below.next().and_then(|name| name.to_str());
        matches!(section, Some(INDEX | PACKAGES | RELEASES))
            && below.count() > 1
            && self.has_sections(root)
    }

    /// Whether a file with unsound `artifacts` is a manifest all the same. Its position alone does
    /// not show that: other tools have a `packages` folder and a key of that name too.
    fn fits_its_place(self, path: &Path) -> bool {
        let Some((home, role)) = Home::of_file(path) else { return false };
        self.reads_as_ours(path, Reading::Named)
            && (self.files.has_file(&layout::sidecar_of(path))
                || self.files.peek(path).is_some_and(|file| has_our_marks(&file, home, role))
                || self.has_sure_neighbour(home))
    }

    fn has_sure_neighbour(self, home: Home<'_>) -> bool {
        /// Asking every file about each doubtful one would be quadratic.
        const MOST: usize = 64;
        let others = [Dialect::Index, Dialect::Split]
            .into_iter()
            .flat_map(|dialect| layout::package_folders(self.files, home.root, dialect));
        let folders = [home.folder(), home.root.join(PACKAGES)].into_iter().chain(others);
        let entries = folders.take(MOST).flat_map(|at| self.files.list(&at).unwrap_or_default());
        let files = entries.filter(|entry| layout::stem_of(&entry.path).is_some());
        files.take(MOST).any(|entry| self.reads_as_ours(&entry.path, Reading::Strict))
    }

    fn reads_as_ours(self, path: &Path, reading: Reading) -> bool {
        let Some(file) = self.files.peek(path).filter(|file| file.text().contains("artifacts"))
        else {
            return false;
        };
        let (text, is_wide) = (file.text(), reading > Reading::Strict);
        let Some(root) = peek_toml(text) else {
            return text.contains("[[artifacts") || is_wide && text.contains("artifacts =");
        };
        let is_artifact = |table: &Node<'_>| {
            ["target", "url", "asset"].iter().any(|key| table.get(key).is_some())
        };
        root.get("artifacts").is_some_and(|node| is_wide || node.tables().any(is_artifact))
    }
}

/// Whether a file in a registry's position has more of a manifest than the key `artifacts`.
fn has_our_marks(file: &Source, home: Home<'_>, role: Role) -> bool {
    const MARKS: [&str; 3] = ["sha256", "binaries", "asset"];
    let Some(root) = peek_toml(file.text()) else {
        return MARKS.iter().any(|key| file.text().contains(&format!("{key} =")));
    };
    let text = |key| root.get(key).and_then(Node::as_str);
    let has_mark = |table: &Node<'_>| MARKS.iter().any(|key| table.get(key).is_some());
    let is_begun = |artifacts: &Node<'_>| {
        artifacts.as_list().is_some_and(<[_]>::is_empty) || artifacts.tables().any(has_mark)
    };
    root.get("artifacts").is_some_and(is_begun)
        || text("name") == Some(home.name)
            && match role {
                Role::Template => root.get("source").and_then(Node::as_table).is_some(),
                _ => text("version") == layout::stem_of(file.path()),
            }
}

/// The targets in a folder of a registry: its manifests and stray sidecars, and a package's
/// folder itself if it has no manifest.
fn members(folder: &Path, entries: &[Entry]) -> Vec<PathBuf> {
    let mut targets: Vec<_> = layout::manifests(entries).map(Path::to_owned).collect();
    if targets.is_empty() && Home::of_folder(folder).is_some() {
        targets.push(folder.to_owned());
    }
    let names: FxHashSet<_> = entries.iter().map(Entry::name).collect();
    let is_stray = |entry: &&Entry| {
        let signed = entry.name().strip_suffix(".sig").filter(|name| name.ends_with(".toml"));
        signed.is_some_and(|name| !names.contains(name))
    };
    targets.extend(entries.iter().filter(is_stray).map(|entry| entry.path.clone()));
    targets
}

/// Replaces each target that stands for others by those.
pub(crate) fn expand(files: &dyn Files, targets: &[PathBuf]) -> Vec<PathBuf> {
    let inside = |folder: &Path| members(folder, &files.list(folder).unwrap_or_default());
    let mut expanded = Vec::with_capacity(targets.len());
    for target in targets {
        if name_of(target) == KEY_FILE {
            let root = parent_of(target);
            let layouts = [Dialect::Index, Dialect::Split].into_iter();
            let folders = layouts.flat_map(|dialect| layout::package_folders(files, root, dialect));
            expanded.extend(folders.chain([root.join(PACKAGES)]).flat_map(|at| inside(&at)));
            expanded.push(root.to_owned());
        } else if Home::of_file(target).is_none() && is_package_folder(files, target) {
            expanded.extend(inside(target));
        } else {
            expanded.push(target.clone());
        }
    }
    if expanded != targets {
        expanded.sort();
        expanded.dedup();
    }
    expanded
}

/// A registry may itself lie in a folder called `index` or `releases`, so the key decides.
pub(crate) fn is_package_folder(files: &dyn Files, path: &Path) -> bool {
    Home::of_folder(path).is_some()
        && files.has_folder(path)
        && !files.has_file(&path.join(KEY_FILE))
}
