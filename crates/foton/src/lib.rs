//! Reads and checks the package manifests of foton, a font package manager for Windows.
//!
//! Both [dialects](Dialect) are read into one [`Manifest`].
//!
//! ```
//! let parsed = manifest_foton::parse(r#"
//!     name = "example-sans"
//!     version = "v2.1"
//!
//!     [[sources]]
//!     url = "https://example.com/2.1/ExampleSans.ttf"
//!     hash = "sha256:ca978112ca1bbdcafac231b39a23dc4da786eff8147c4e72b9807785afee48bb"
//!     contents.type = "font-file"
//! "#);
//!
//! let error = parsed.report.diagnostics().iter().find(|found| found.is_error()).unwrap();
//! assert_eq!(error.rule.code, "foton/invalid-version");
//! assert_eq!(error.hint.as_deref(), Some("write `2.1`"));
//! assert_eq!(*parsed.value.unwrap().name.unwrap(), "example-sans");
//! ```

mod consistency;

mod file_names;
mod format;
mod install;
mod keys;
mod loaded;
mod locate;
mod migrate;
mod model;
mod pattern;
mod read;
mod registry;
mod releases;
mod scaffold;
mod version;

use std::path::Path;

pub use format::Foton;
pub use install::Trial;
#[doc(hidden)]
pub use manifest_core;
pub use manifest_core::{Diagnostic, Parsed, Report, Severity, Spanned};
#[doc(hidden)]
pub use manifest_download;
pub use migrate::{Migration, migrate};
pub use model::{Contents, Dialect, FileRule, Manifest, Source};
pub use pattern::Pattern;
pub use scaffold::{ScaffoldError, scaffold_from};
pub use version::Version;

pub use crate::file_names::{MANIFEST_FILE, MARKER, PACKAGES};

/// Reads the text of one manifest, with every check that needs nothing else.
pub fn parse(text: &str) -> Parsed<Manifest> {
    Parsed::new(|report| read::manifest(&manifest_core::Source::new(MANIFEST_FILE, text), report))
}

/// Checks a manifest or a registry on disk, without its downloads. [`Foton`] has the options.
pub fn check(path: impl AsRef<Path>) -> Report {
    manifest_core::check_on_disk(&Foton::default(), path.as_ref())
}
