//! The names that typy gives the parts of a package.

pub(crate) const MANIFEST_FILE: &str = "manifest.json";
pub(crate) const PYTHON_FILE: &str = "template.py";
pub(crate) const TEMPLATES_FOLDER: &str = "templates";

/// The name of the format.
pub(crate) const FORMAT: &str = "typy";
