//! The names that Espanso gives the parts of a package.

pub(crate) const MANIFEST_FILE: &str = "_manifest.yml";
pub(crate) const MAIN_FILE: &str = "package.yml";
pub(crate) const README_FILE: &str = "README.md";

/// The name of the format.
pub(crate) const FORMAT: &str = "espanso";

/// Whether Espanso takes a file of this name for YAML.
pub(crate) fn is_yaml(name: &str) -> bool {
    name.ends_with(".yml") || name.ends_with(".yaml")
}

/// Whether Espanso loads a match file of this name without being told to.
pub(crate) fn loads_by_name(name: &str) -> bool {
    is_yaml(name) && !name.starts_with('_')
}
