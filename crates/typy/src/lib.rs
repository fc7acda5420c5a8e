//! Reads, checks and packs the template packages of typy, which renders PDFs from Python models
//! and Typst files.
//!
//! A package is a `.typy` archive or a folder. Its Python and Typst are parsed and never run.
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
mod entry;
mod folder;
mod format;
mod json;
mod limits;
mod model;
mod names;
mod pack;
mod package;
mod pep440;
mod python;
mod read;
mod scaffold;
mod typst;

use std::path::Path;

pub use format::Typy;
pub use manifest_core::{self, Diagnostic, Parsed, Report, Severity, Spanned};
pub use model::{Dependency, Manifest};
pub use pack::{Packed, pack};
pub use pep440::{InvalidTypyVersion, TypyVersion};

const MANIFEST_FILE: &str = "manifest.json";
const PYTHON_FILE: &str = "template.py";
const TEMPLATES_FOLDER: &str = "templates";

/// Reads the text of one `manifest.json`, with every check that needs nothing else.
pub fn parse(text: &str) -> Parsed<Manifest> {
    let source = manifest_core::Source::new(MANIFEST_FILE, text);
    Parsed::new(|report| read::manifest(&source, None, report).into_manifest())
}

/// Checks an archive, a folder or a lone manifest on disk. [`Typy`] has the options.
pub fn check(path: impl AsRef<Path>) -> Report {
    manifest_core::check_on_disk(&Typy::default(), path.as_ref())
}
