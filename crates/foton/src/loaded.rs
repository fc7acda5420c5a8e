use std::path::Path;

use manifest_core::{Files, Report};

use crate::{Manifest, read};

/// A manifest and the text that its spans point into.
pub(crate) struct Loaded {
    pub(crate) file: manifest_core::Source,
    pub(crate) manifest: Manifest,
}

impl Loaded {
    pub(crate) fn read(files: &dyn Files, path: &Path, report: &mut Report) -> Option<Self> {
        let file = report.read_text(files, path)?;
        let manifest = read::manifest(&file, report)?;
        Some(Self { file, manifest })
    }
}
