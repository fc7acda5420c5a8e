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
mod format;
mod git_syntax;
mod graph;
mod lockfile;
mod model;
mod names;
mod package;
mod publish;
mod read;
mod requirement;
#[cfg(feature = "fetch")]
pub mod resolve;
mod scaffold;
mod schema;
mod texts;

use std::path::Path;

pub use format::Kintsu;
use manifest_core::Files;
pub use manifest_core::{self, Diagnostic, Parsed, Report, Severity, Spanned};
pub use model::{Author, Dependency, FileSettings, Manifest, Origin, Package, Reference, Text};
pub use requirement::{Fit, Requirement};

const MANIFEST_FILE: &str = "schema.toml";
const SCHEMA_FOLDER: &str = "schema";
const LIB_FILE: &str = "lib.ks";

/// The name of the lockfile, which stands beside the manifest.
pub const LOCKFILE: &str = "schema.lock.toml";

/// Reads the text of one `schema.toml`, with every check that needs nothing else.
pub fn parse(text: &str) -> Parsed<Manifest> {
    let file = manifest_core::Source::new(MANIFEST_FILE, text);
    Parsed::new(|report| read::manifest(&file, report).ok())
}

/// Checks the packages at or below `path`, and their path dependencies. [`Kintsu`] has the options.
pub fn check(path: impl AsRef<Path>) -> Report {
    manifest_core::check_on_disk(&Kintsu::default(), path.as_ref())
}

/// The files that the package in `folder` compiles: sorted, relative to `schema/`, and less those
/// that `manifest` excludes.
///
/// ```
/// use manifest_kintsu::manifest_core::files::Memory;
///
/// let manifest = manifest_kintsu::parse("files.exclude = ['*.old.ks']").value.unwrap();
/// let files = Memory::from_iter([("a/schema/lib.ks", ""), ("a/schema/api/cart.old.ks", "")]);
/// assert_eq!(manifest_kintsu::sources(&files, "a".as_ref(), &manifest), ["lib.ks"]);
/// ```
pub fn sources(files: &dyn Files, folder: &Path, manifest: &Manifest) -> Vec<String> {
    let exclusion = schema::Exclusion::as_specified(&manifest.files.exclude);
    let mut names = schema::list(files, folder, &mut Report::default());
    names.retain(|name| !exclusion.excludes(name));
    names
}
