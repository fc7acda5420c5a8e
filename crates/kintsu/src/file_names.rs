//! The names that Kintsu gives the parts of a package.

pub(crate) const MANIFEST_FILE: &str = "schema.toml";
pub(crate) const SCHEMA_FOLDER: &str = "schema";
pub(crate) const LIB_FILE: &str = "lib.ks";

/// The name of the lockfile, which stands beside the manifest.
pub const LOCKFILE: &str = "schema.lock.toml";

/// The name of the format.
pub(crate) const FORMAT: &str = "kintsu";
