//! Reads and checks the packages of Kintsu, a schema language.
//!
//! Both the specification's and the compiler's spelling of `schema.toml` are read into one
//! [`Manifest`]. A check is offline and follows path dependencies; with the `fetch` feature, the
//! `resolve` module also gets those from git and registries.
//!
//! ```
//! let parsed = manifest_kintsu::parse(r#"
//!     version = "v1"
//!
//!     [package]
//!     name = "shop-orders"
//!     version = "1.4.0"
//!
//!     [dependencies]
//!     money = ">=1.2 <2"
//! "#);
//!
//! let error = &parsed.report.diagnostics()[0];
//! assert_eq!(error.rule.code, "kintsu/invalid-requirement");
//! assert_eq!(error.hint.as_deref(), Some("write `>=1.2, <2`"));
//! assert_eq!(parsed.value.unwrap().namespace().unwrap(), "shop_orders");
//! ```

mod compiler;
mod editing;
mod file_names;
mod format;
mod git_source;
mod git_syntax;
mod graph;
mod keys;
mod loaded;
mod locate;
mod lockfile;
mod model;
mod names;
mod package;
mod publish;
mod read;
mod releases;
mod requirement;
#[cfg(feature = "fetch")]
pub mod resolve;
mod scaffold;
mod schema;
mod shape;
mod texts;

use std::path::Path;

pub use file_names::LOCKFILE;
pub use format::Kintsu;
#[doc(hidden)]
pub use manifest_core;
pub use manifest_core::{Diagnostic, Parsed, Report, Severity, Spanned};
pub use model::{Author, Dependency, FileSettings, Manifest, Origin, Package, Reference, Text};
pub use requirement::{Fit, Requirement};
pub use schema::sources;

use crate::file_names::MANIFEST_FILE;

/// Reads the text of one `schema.toml`, with every check that needs nothing else.
pub fn parse(text: &str) -> Parsed<Manifest> {
    let file = manifest_core::Source::new(MANIFEST_FILE, text);
    Parsed::new(|report| read::manifest(&file, report).ok())
}

/// Checks the packages at or below `path`, and their path dependencies. [`Kintsu`] has the options.
pub fn check(path: impl AsRef<Path>) -> Report {
    manifest_core::check_on_disk(&Kintsu::default(), path.as_ref())
}
