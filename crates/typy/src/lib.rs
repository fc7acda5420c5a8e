//! Reads, checks and packs the template packages of typy, which renders PDFs from Python models
//! and Typst files.
//!
//! A package is a `.typy` archive or a folder. Its Python and Typst are parsed, and a check never
//! runs them. With the `render` feature, `PdfRenderer` has an installed typy do that.
//!
//! ```
//! let parsed = manifest_typy::parse(r#"{
//!     "manifest_version": 1,
//!     "name": "price-list",
//!     "version": "v2.1.0",
//!     "description": "A price list on one page.",
//!     "author": "Example Author",
//!     "typy_compatibility": ">=0.7"
//! }"#);
//!
//! let error = &parsed.report.diagnostics()[0];
//! assert_eq!(error.rule.code, "PKG_E009");
//! assert_eq!(error.hint.as_deref(), Some("write `2.1.0`"));
//! assert_eq!(*parsed.value.unwrap().name.unwrap(), "price-list");
//! ```

mod archive;
mod contents;
mod dependencies;
mod entry;
mod file_names;
mod folder;
mod format;
mod interface;
mod json;
mod keys;
mod limits;
mod locate;
mod model;
mod names;
mod pack;
mod package;
mod pep440;
mod policy;
mod python;
mod read;
mod releases;
mod render;
mod scaffold;
mod typst;

use std::path::Path;

pub use format::Typy;
#[doc(hidden)]
pub use manifest_core;
pub use manifest_core::{Diagnostic, Parsed, Report, Severity, Spanned};
pub use model::{Dependency, Manifest};
pub use pack::{Packed, PackedFile, Packer, pack, pack_under};
pub use pep440::{InvalidTypyVersion, TypyVersion};
#[cfg(feature = "render")]
pub use render::{PdfRenderer, Rendered};

use crate::file_names::MANIFEST_FILE;

/// Reads the text of one `manifest.json`, with every check that needs nothing else.
pub fn parse(text: &str) -> Parsed<Manifest> {
    let source = manifest_core::Source::new(MANIFEST_FILE, text);
    Parsed::new(|report| read::manifest(&source, None, report).into_manifest())
}

/// Checks an archive, a folder or a lone manifest on disk. [`Typy`] has the options.
pub fn check(path: impl AsRef<Path>) -> Report {
    manifest_core::check_on_disk(&Typy::default(), path.as_ref())
}
