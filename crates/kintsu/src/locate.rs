//! Which folders are Kintsu packages.

use std::path::Path;

use manifest_core::{Files, Place, Reading, Report, Target, tree};

use crate::file_names::{FORMAT, LIB_FILE, LOCKFILE, MANIFEST_FILE, SCHEMA_FOLDER};
use crate::{read, schema};

pub(crate) fn identify(place: &Place<'_>) -> Option<Target> {
    let may_be = place.has_file(MANIFEST_FILE) || place.has_folder(SCHEMA_FOLDER);
    let is_forced = place.reading == Reading::Forced && !is_at_root(place);
    (is_forced || may_be && is_package(place.files(), place.path))
        .then(|| Target::package(FORMAT, place.path))
}

/// The folder of a manifest or lockfile that the user named, whatever is in it.
pub(crate) fn stands_for(place: &Place<'_>) -> Option<Target> {
    (place.reading > Reading::Strict && is_at_root(place))
        .then(|| Target::package(FORMAT, place.folder()))
}

fn is_at_root(place: &Place<'_>) -> bool {
    matches!(place.name(), MANIFEST_FILE | LOCKFILE)
}

/// Many tools have a `schema.toml`, so the name alone says nothing.
fn is_package(files: &dyn Files, folder: &Path) -> bool {
    let manifest = folder.join(MANIFEST_FILE);
    files.has_file(&folder.join(SCHEMA_FOLDER).join(LIB_FILE))
        || files.has_file(&manifest)
            && (files
                .peek(&manifest)
                .is_some_and(|file| tree::peek_toml(file.text()).is_some_and(is_manifest))
                || !schema::list(files, folder, &mut Report::default()).is_empty())
}

fn is_manifest(root: tree::Node<'_>) -> bool {
    let envelope = root.get("version").and_then(tree::Node::as_str);
    root.get("resolver").is_some()
        || root.get("package").is_some() && envelope.is_some_and(read::is_envelope)
}
