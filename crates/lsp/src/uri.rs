//! Between `file:` URIs and paths.

use std::path::{Path, PathBuf};

use gen_lsp_types::Uri;
use manifest_core::files::as_stored;
use url::Url;

/// Gives `None` for what is no file, such as a new tab or a side of a diff.
pub(crate) fn to_path(uri: &Uri) -> Option<PathBuf> {
    let url = Url::parse(uri.as_ref()).ok().filter(|url| url.scheme() == "file")?;
    Some(as_stored(&url.to_file_path().ok()?))
}

pub(crate) fn from_path(path: &Path) -> Option<Uri> {
    Some(Url::from_file_path(path).ok()?.as_str().into())
}
