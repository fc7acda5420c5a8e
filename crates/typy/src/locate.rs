//! Which files and folders are typy packages.

use manifest_core::{Place, Reading, Target};

use crate::file_names::{FORMAT, MANIFEST_FILE, PYTHON_FILE};
use crate::{json, names};

pub(crate) fn identify(place: &Place<'_>) -> Option<Target> {
    let is_named = place.reading > Reading::Strict;
    let is_ours = match place.name() {
        _ if place.is_folder() => is_package(place) || is_named && has_template(place),
        name if name.ends_with(names::EXTENSION) => true,
        // Beside `template.py` it is part of the folder's package.
        MANIFEST_FILE => is_named && !place.files().has_file(&place.folder().join(PYTHON_FILE)),
        _ => false,
    };
    let is_forced = place.reading == Reading::Forced && place.name() != PYTHON_FILE;
    (is_ours || is_forced).then(|| Target::package(FORMAT, place.path))
}

/// The folder of a named `template.py`, or of a deleted manifest, which then lacks its manifest.
pub(crate) fn stands_for(place: &Place<'_>) -> Option<Target> {
    let is_ours = match (place.name(), place.reading) {
        (PYTHON_FILE, Reading::Forced) => true,
        (PYTHON_FILE, Reading::Named) => has_template(place),
        (MANIFEST_FILE, _) => place.kind.is_none() && has_template(place),
        _ => false,
    };
    is_ours.then(|| Target::package(FORMAT, place.folder()))
}

fn is_package(folder: &Place<'_>) -> bool {
    // Web apps and browser extensions have a `manifest.json` too, but never this key.
    let has_our_key = || {
        let manifest = folder.files().peek(&folder.path.join(MANIFEST_FILE));
        manifest.is_some_and(|file| json::has_key(file.text(), "typy_compatibility"))
    };
    folder.has_file(MANIFEST_FILE) && (folder.has_file(PYTHON_FILE) || has_our_key())
}

fn has_template(place: &Place<'_>) -> bool {
    let python = place.files().peek(&place.folder().join(PYTHON_FILE));
    python.is_some_and(|file| file.text().contains("typy"))
}
