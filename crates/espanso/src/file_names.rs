//! The names that Espanso gives the parts of a package.

pub(crate) const MANIFEST_FILE: &str = "_manifest.yml";
pub(crate) const MAIN_FILE: &str = "package.yml";
pub(crate) const README_FILE: &str = "README.md";

/// The name of the format.
pub(crate) const FORMAT: &str = "espanso";
