//! The names that Espanso gives the parts of a package.

pub(crate) const MANIFEST_FILE: &str = "_manifest.yml";
pub(crate) const MAIN_FILE: &str = "package.yml";
pub(crate) const README_FILE: &str = "README.md";

/// What Espanso adds to a package when it installs it.
pub(crate) const INSTALL_RECORD: &str = "_pkgsource.yml";

// The parts of a user's own folder. Of the default configs, the first that exists counts.
pub(crate) const CONFIG: &str = "config";
pub(crate) const MATCH: &str = "match";
pub(crate) const PACKAGES: &str = "packages";
pub(crate) const DEFAULT_CONFIGS: [&str; 2] = ["default.yml", "default.yaml"];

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
