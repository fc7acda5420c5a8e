//! A Typst file that the entry leads to.

use manifest_core::{Severity, Source};

use super::scan::Scan;

/// A file that a render loads, or may load.
pub(super) struct Reached {
    pub(super) name: String,
    pub(super) source: Source,
    pub(super) scan: Scan,
    pub(super) is_certain: bool,
}

impl Reached {
    /// The severity of a fault in this file that fails the render if it runs.
    pub(super) fn severity(&self, is_guarded: bool) -> Severity {
        if self.is_certain && !is_guarded { Severity::Error } else { Severity::Warning }
    }
}
