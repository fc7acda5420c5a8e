//! Which keys a file has.

use manifest_core::Subject;
use manifest_core::editing::Draft;
use manifest_core::files::relative;
use manifest_core::keys::Document;

use crate::config::options;
use crate::file_names::{CONFIG, MANIFEST_FILE, is_yaml};
use crate::folder::lone::is_config;
use crate::keys;
use crate::locate::subject_of;

pub(crate) fn document_of(draft: &Draft<'_>) -> Option<&'static Document> {
    let (root, name) = (&draft.target.path, draft.source.name());
    match subject_of(draft.files, draft.target) {
        _ if !is_yaml(name) => None,
        Subject::File if is_config(draft.source.text()) => Some(&options::DOCUMENT),
        Subject::File => Some(&keys::MATCHES),
        // What lies in `.github` is another tool's.
        _ if relative(draft.path(), root).starts_with('.') => None,
        _ if name == MANIFEST_FILE => Some(&keys::MANIFEST),
        Subject::Folder if draft.path().starts_with(root.join(CONFIG)) => Some(&options::DOCUMENT),
        _ => Some(&keys::MATCHES),
    }
}
