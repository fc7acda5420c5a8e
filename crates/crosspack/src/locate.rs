//! Which files are Crosspack's, and which registry each stands in.

use std::path::{Path, PathBuf};

use manifest_core::files::{Files, parent_of};
use manifest_core::tree::{Node, peek_toml};
use manifest_core::{Place, Reading, Source, Survey, Target, TargetKind};

use crate::Dialect;
use crate::layout::{self, FORMAT, Home, INDEX, KEY_FILE, PACKAGES, RELEASES, Role};
use crate::registry::stray::private_keys_in;

/// `named_root` is the root that the user named, which counts as one even without a key.
pub(crate) fn identify(place: &Place<'_>, named_root: Option<&Path>) -> Option<Target> {
    let locator = Locator { survey: place.survey, named_root };
    match place.is_folder() {
        true => locator.folder(place),
        false => locator.file(place.path, place.reading),
    }
}

/// The manifest of a sidecar; all that a `registry.pub` vouches for; and for any other file of a
/// package, a deleted one too, each of its versions.
pub(crate) fn stands_for(place: &Place<'_>, named_root: Option<&Path>) -> Vec<Target> {
    let (locator, path) = (Locator { survey: place.survey, named_root }, place.path);
    let existing =
        |path: &Path| place.files().has_file(path).then(|| locator.file(path, place.reading))?;
    if place.is_folder() {
        // A walk passes over manifests that lie too deep in a registry, but the user named these.
        let entries =
            if place.reading > Reading::Strict { place.entries() } else { Vec::new().into() };
        let ours =
            layout::manifests(&entries).filter(|it| locator.reads_as_ours(it, Reading::Strict));
        return ours.map(|manifest| locator.manifest(manifest)).collect();
    }
    if place.name() == KEY_FILE {
        let root = parent_of(path);
        let is_ours = place.reading > Reading::Strict || locator.has_sections(root);
        return if is_ours { locator.whole_registry(root) } else { Vec::new() };
    }
    if let Some(manifest) = layout::signed_by(path) {
        return Vec::from_iter(existing(&manifest));
    }
    let folder = match locator.home_of(path) {
        Some((home, Role::Template)) => home.folder(),
        _ => parent_of(path).to_owned(),
    };
    let is_package_folder =
        Home::of_folder(&folder).is_some() && locator.keyed_root_of(&folder).is_some();
    if is_package_folder { locator.members(&folder) } else { Vec::new() }
}

/// The target for a file that is known to be a manifest.
pub(crate) fn manifest_at(files: &dyn Files, path: &Path) -> Target {
    Locator { survey: &Survey::new(files), named_root: None }.manifest(path)
}

/// The root of the registry with a key that `path` lies in, at any depth.
pub(crate) fn root_above(files: &dyn Files, path: &Path) -> Option<PathBuf> {
    Locator { survey: &Survey::new(files), named_root: None }.root_above(path)
}

#[derive(Clone, Copy)]
struct Locator<'l> {
    survey: &'l Survey<'l>,
    named_root: Option<&'l Path>,
}

impl Locator<'_> {
    /// A registry's root, or a package's folder that has no manifest.
    fn folder(self, place: &Place<'_>) -> Option<Target> {
        if place.has_file(KEY_FILE) {
            let is_ours = place.reading > Reading::Strict || self.has_sections(place.path);
            return is_ours.then(|| registry(place.path));
        }
        let home = Home::of_folder(place.path).filter(|home| home.is_seen_by_client());
        let is_hidden = place.name().starts_with('.');
        let Some((home, root)) =
            home.and_then(|home| Some((home, self.keyed_root_of(place.path)?)))
        else {
            // A walk does not go into a hidden folder, but a key in it is published all the same.
            return if is_hidden { self.private_key(place.path) } else { None };
        };
        let is_stray = match is_hidden {
            true => !place.files().has_file(&home.template()),
            false => layout::manifests(&place.entries()).next().is_none(),
        };
        // A link is not entered, and what it leads to is reached by its own name.
        (is_stray && !place.files().is_link(place.path)).then(|| stray(place.path, root))
    }

    /// The stray that `path` is if it holds the private key of the registry around it.
    fn private_key(self, path: &Path) -> Option<Target> {
        let root = self.root_above(path)?;
        let keys = private_keys_in(self.survey.files(), &root, path);
        (!keys.is_empty()).then(|| stray(path, &root))
    }

    /// The nearest root above `path`, in the same repository.
    fn root_above(self, path: &Path) -> Option<PathBuf> {
        let folder = path.parent()?;
        self.survey.remember("crosspack: root at or above", folder, || {
            if self.is_root(folder) {
                Some(folder.to_owned())
            } else if self.survey.is_repository(folder) {
                None
            } else {
                self.root_above(folder)
            }
        })
    }

    fn file(self, path: &Path, reading: Reading) -> Option<Target> {
        if let Some(manifest) = layout::signed_by(path) {
            let root = self.keyed_root_of(parent_of(path))?;
            let is_stray = !self.survey.files().has_file(&manifest);
            return is_stray.then(|| stray(path, root));
        }
        let is_ours = match reading {
            Reading::Forced => !path.ends_with(KEY_FILE),
            _ if path.ends_with(KEY_FILE) => false,
            _ if layout::stem_of(path).is_none() => return self.private_key(path),
            // Nothing is read here, so that a large registry is read once.
            _ if self.keyed_root_of(parent_of(path)).is_some() => true,
            Reading::Named => self.reads_as_ours(path, reading),
            Reading::Strict if self.reads_as_ours(path, reading) => !self.is_too_deep(path),
            Reading::Strict => self.fits_its_place(path),
        };
        is_ours.then(|| self.manifest(path))
    }

    fn manifest(self, path: &Path) -> Target {
        Target::package(FORMAT, path).in_registry(self.home_of(path).map(|(home, _)| home.root))
    }

    fn whole_registry(self, root: &Path) -> Vec<Target> {
        let layouts = [Dialect::Index, Dialect::Split].into_iter();
        let folders = layouts.flat_map(|it| layout::package_folders(self.survey.files(), root, it));
        let members = folders.chain([root.join(PACKAGES)]).flat_map(|folder| self.members(&folder));
        members.chain([registry(root)]).collect()
    }

    /// The targets in one folder of a registry, and the folder itself if it is one.
    fn members(self, folder: &Path) -> Vec<Target> {
        let entries = self.survey.entries(folder).into_iter().filter(|entry| !entry.is_folder());
        let files = entries.filter_map(|entry| self.file(&entry.path, Reading::Strict));
        let own = self.survey.place(folder, Reading::Strict);
        files.chain(own.is_folder().then(|| self.folder(&own)).flatten()).collect()
    }

    /// The package in whose place `file` stands, with or without a key at the root.
    fn home_of(self, file: &Path) -> Option<(Home<'_>, Role)> {
        Home::of_file(file).filter(|(home, _)| self.is_in_reach(home.root, parent_of(file)))
    }

    /// The root, if `folder` stands where a registry with a key keeps its manifests.
    fn keyed_root_of(self, folder: &Path) -> Option<&Path> {
        layout::holder_root(folder)
            .filter(|root| self.is_root(root) && self.is_in_reach(root, folder))
    }

    /// Whether `root` lies in the same repository as `folder`, or was named by the user.
    fn is_in_reach(self, root: &Path, folder: &Path) -> bool {
        self.named_root == Some(root)
            || self.survey.folders_above(folder).any(|up| up.as_os_str() == root)
    }

    fn is_root(self, folder: &Path) -> bool {
        self.survey.remember("crosspack: is a root", folder, || {
            self.survey.files().has_file(&folder.join(KEY_FILE))
                // The named root may be another format's, with a `packages` folder of its own.
                || (self.named_root == Some(folder) && self.has_versions(folder))
        })
    }

    fn has_versions(self, root: &Path) -> bool {
        [INDEX, RELEASES].iter().any(|section| self.survey.files().has_folder(&root.join(section)))
    }

    /// Other tools have a `packages` folder too, but not with TOML files directly in it.
    fn has_sections(self, root: &Path) -> bool {
        let templates = || self.survey.entries(&root.join(PACKAGES));
        self.has_versions(root) || layout::manifests(&templates()).next().is_some()
    }

    /// Whether `path` lies in a registry, below the folders that the client reads.
    fn is_too_deep(self, path: &Path) -> bool {
        if self.home_of(path).is_some() {
            return false;
        }
        let Some(root) = self.root_above(path) else { return false };
        let mut below = path.strip_prefix(&root).into_iter().flatten();
        let section = below.next().and_then(|name| name.to_str());
        matches!(section, Some(INDEX | PACKAGES | RELEASES))
            && below.count() > 1
            && self.has_sections(&root)
    }

    /// Whether a file with unsound `artifacts` is a manifest all the same. Its position alone does
    /// not show that: other tools have a `packages` folder and a key of that name too.
    fn fits_its_place(self, path: &Path) -> bool {
        let Some((home, role)) = self.home_of(path) else { return false };
        let files = self.survey.files();
        self.reads_as_ours(path, Reading::Named)
            && (files.has_file(&layout::sidecar_of(path))
                || files.peek(path).is_some_and(|file| has_our_marks(&file, home, role))
                || self.has_sure_manifest(home.root))
    }

    fn has_sure_manifest(self, root: &Path) -> bool {
        self.survey.remember("crosspack: has a sure manifest", root, || {
            let layouts = [Dialect::Index, Dialect::Split].into_iter();
            let folders =
                layouts.flat_map(|it| layout::package_folders(self.survey.files(), root, it));
            let mut entries =
                folders.chain([root.join(PACKAGES)]).flat_map(|at| self.survey.entries(&at));
            entries.any(|it| {
                layout::stem_of(&it.path).is_some() && self.reads_as_ours(&it.path, Reading::Strict)
            })
        })
    }

    fn reads_as_ours(self, path: &Path, reading: Reading) -> bool {
        let Some(file) =
            self.survey.files().peek(path).filter(|file| file.text().contains("artifacts"))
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

fn registry(root: &Path) -> Target {
    Target::new(FORMAT, TargetKind::Registry, root).in_registry(root)
}

fn stray(path: &Path, root: &Path) -> Target {
    Target::new(FORMAT, TargetKind::Stray, path).in_registry(root)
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
