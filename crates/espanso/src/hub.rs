//! Whether the hub's own validator takes a version, which is what makes it a published one.

use manifest_core::files::{Entry, name_of, parent_of};
use manifest_core::release::State;
use manifest_core::tree::Node;
use manifest_core::{Files, Report};

use crate::file_names::{INSTALL_RECORD, MAIN_FILE, MANIFEST_FILE, README_FILE, is_yaml};
use crate::keys::PACKAGE;
use crate::locate::Layout;
use crate::package_folder::PackageFolder;
use crate::read::is_three_numbers;
use crate::yaml::{self, scalar};

/// The validator looks only at the layout, the manifest's keys, and the syntax of the files directly
/// in the folder. So it takes a version with an undefined variable, for example.
pub(crate) fn takes(version: &State<'_>) -> bool {
    let (files, folder) = (version.files, version.target.path());
    let layout = Layout::of(files, version.target);
    // A folder that cannot be listed may well be published.
    let Some(package) = PackageFolder::list(files, folder, layout, &mut Report::default()) else {
        return true;
    };
    let is_read = |entry: &&Entry| {
        is_yaml(entry.name()) && !entry.name().starts_with('.') && entry.name() != INSTALL_RECORD
    };
    layout == Layout::Hub
        && is_three_numbers(name_of(folder))
        && [MANIFEST_FILE, MAIN_FILE, README_FILE].iter().all(|it| package.top_file(it).is_some())
        && package.top_files().filter(is_read).all(|entry| takes_file(files, entry))
}

fn takes_file(files: &dyn Files, entry: &Entry) -> bool {
    if entry.name().ends_with(".yaml") {
        return false;
    }
    let Some(source) = files.peek(&entry.path) else { return true };
    let has_right_keys =
        |root: &Node<'_>| entry.name() != MANIFEST_FILE || is_manifest_of(root, entry);
    source.encoding().is_utf8() && yaml::passes_on_the_hub(source.text(), has_right_keys)
}

/// Whether `root` has every required key, and the name and version of the folders that `entry` is in.
fn is_manifest_of(root: &Node<'_>, entry: &Entry) -> bool {
    let version_folder = parent_of(&entry.path);
    let has = |key| root.get(key).is_some_and(|value| !scalar::is_null(value));
    let text_of = |key| root.get(key).and_then(Node::as_str);
    PACKAGE.keys.iter().filter(|key| key.is_required).all(|key| has(key.name))
        && text_of("name") == Some(name_of(parent_of(version_folder)))
        && text_of("version") == Some(name_of(version_folder))
}
