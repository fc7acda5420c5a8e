use std::path::Path;

use crate::{Files, Folder};

/// Decides which folders a walk enters and which targets it keeps.
pub trait Filter: Clone + Sync {
    /// The filter for what is inside `folder`.
    fn enter(&self, files: &dyn Files, folder: &Folder<'_>) -> Self;

    /// Whether to pass over `path`.
    fn skips(&self, path: &Path, is_folder: bool) -> bool;
}

/// The filter that skips nothing.
#[derive(Clone, Copy, Debug)]
pub struct Everything;

impl Filter for Everything {
    fn enter(&self, _: &dyn Files, _: &Folder<'_>) -> Self {
        Self
    }

    fn skips(&self, _: &Path, _: bool) -> bool {
        false
    }
}
