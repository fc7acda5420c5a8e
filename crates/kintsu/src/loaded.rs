//! A package whose manifest has been read.

use std::path::PathBuf;

use manifest_core::Source;

use crate::{Manifest, names};

/// A package whose manifest is valid TOML.
pub(crate) struct Loaded {
    pub(crate) folder: PathBuf,
    pub(crate) file: Source,
    pub(crate) manifest: Manifest,
}

impl Loaded {
    /// What to call it in a message.
    pub(crate) fn name(&self) -> &str {
        let name = self.manifest.package.name.as_ref();
        name.map_or_else(|| manifest_core::files::name_of(&self.folder), |name| name.as_str())
    }

    /// Whether a `use` that starts with `word` means this package as a whole.
    pub(crate) fn is_called(&self, word: &str) -> bool {
        word == "schema" || names::is_namespace_of(self.name(), word)
    }
}
