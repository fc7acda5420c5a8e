//! What the registries have of one name.

use std::collections::{BTreeMap, HashMap};

use semver::Version;

use crate::resolve::registry::{ListedRelease, Registry};

/// One registry's releases of one name.
pub(in crate::resolve) struct Listing {
    pub(in crate::resolve) registry: Registry,
    pub(in crate::resolve) releases: BTreeMap<Version, ListedRelease>,
    /// The member for each release that has been downloaded.
    pub(super) loaded: HashMap<Version, usize>,
    /// Whether a solution took a copy from here although none of its packages asked this registry.
    pub(super) is_unwanted: bool,
}

impl Listing {
    pub(super) fn new(registry: Registry, releases: BTreeMap<Version, ListedRelease>) -> Self {
        Self { registry, releases, loaded: HashMap::new(), is_unwanted: false }
    }
}
