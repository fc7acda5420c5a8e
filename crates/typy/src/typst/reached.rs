//! A Typst file that the entry leads to.

use manifest_core::Source;

use super::scan::Scan;

/// A file that a render loads, or may load.
pub(super) struct Reached {
    pub(super) name: String,
    pub(super) source: Source,
    pub(super) scan: Scan,
    pub(super) is_certain: bool,
}
