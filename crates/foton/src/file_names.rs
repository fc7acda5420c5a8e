//! The names that foton gives the parts of a registry.

/// The name of a manifest inside a registry.
pub const MANIFEST_FILE: &str = "manifest.toml";
/// The file at the root of a registry.
pub const MARKER: &str = ".foton-registry-root";
/// The folder beside it that holds `<name>/<version>/`.
pub const PACKAGES: &str = "packages";

/// The name of the format.
pub(crate) const FORMAT: &str = "foton";
